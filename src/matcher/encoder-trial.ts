import { InputError } from "../errors.ts";
import { SENTENCE_COSINE } from "../features/offered.ts";
import { warn } from "../run.ts";
import { Engine } from "../runtime/threads/engine.ts";
import type { Prepared } from "../runtime/threads/prepare.ts";
import { percent } from "../wording.ts";
import type { Model } from "./model.ts";
import type { Training } from "./train.ts";

/** Any change to the features moves a cross-validated F1 by about this much, by chance alone. */
const CLEAR_GAIN = 0.01;

/** Whether sentence vectors play a part in the model's decisions. */
export function weighsEncoders({ pair }: Model): boolean {
  return pair.features.some(({ name }) => name === SENTENCE_COSINE);
}

function withoutEncoders({ plan, corpus, ...rest }: Prepared): Prepared {
  const fields = plan.fields.map(({ encoder: _, ...field }) => field);
  return { ...rest, plan: { ...plan, fields }, corpus: { ...corpus, embeddings: [] } };
}

/**
 * Trains again on words alone, and keeps that fit unless the encoders clearly beat it. The model names them either way,
 * so that what `predict` needs follows from how it was asked for, and not from this month's labels.
 */
export async function tryWithoutEncoders(
  encoded: Training,
  train: (prepared: Prepared, engine: Engine) => Promise<Training>,
  engine: Engine,
): Promise<Training> {
  const { plan, encoders, summary } = encoded.model;
  if (encoders.length === 0 || summary.f1 === undefined) return encoded;
  await engine.rest();
  // What is odd about the input was said the first time. What words alone cannot learn from is no fault of it.
  const plain = await Engine.with({ ...engine.run, onWarning() {} }, engine.extensions, (quiet) =>
    train(withoutEncoders(encoded.prepared), quiet),
  ).catch((error) => {
    if (!(error instanceof InputError)) throw error;
  });
  if (plain?.model.summary.f1 === undefined || summary.f1 - plain.model.summary.f1 >= CLEAR_GAIN) return encoded;

  const [withIt, without] = [summary.f1, plain.model.summary.f1].map(percent);
  warn(
    engine.run,
    `The encoder brings no clear gain: the cross-validated F1 is ${withIt} with it and ${without} without. ` +
      "The model gives it no weight.\nTrain without an encoder for the same matches from a model that needs none.",
  );
  return { ...plain, model: { ...plain.model, plan, encoders } };
}
