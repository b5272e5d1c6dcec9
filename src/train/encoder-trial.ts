import { InputError } from "../errors.ts";
import type { Model } from "../model/model.ts";
import { SVM } from "../parameters.ts";
import { warn } from "../run.ts";
import { quietly, type Runner } from "../stage.ts";
import type { Prepared } from "../store/prepare.ts";
import { percent } from "../wording.ts";

function withoutEncoders({ plan, records, ...rest }: Prepared): Prepared {
  const fields = plan.fields.map(({ encoder: _, ...field }) => field);
  return { ...rest, plan: { ...plan, fields }, records: { ...records, embeddings: [] } };
}

/**
 * Trains again on words alone, and keeps that fit unless the encoders clearly beat it. A model that gives them no weight needs no runtime.
 */
export async function tryWithoutEncoders<Training extends { model: Model; prepared: Prepared }>(
  encoded: Training,
  train: (prepared: Prepared, runner: Runner) => Promise<Training>,
  runner: Runner,
): Promise<Training> {
  const { plan, encoders, summary } = encoded.model;
  if (encoders.length === 0 || summary.f1 === undefined) return encoded;

  // What is odd about the input was said the first time. What words alone cannot learn from is no fault of it.
  const plain = await train(withoutEncoders(encoded.prepared), quietly(runner)).catch((error) => {
    if (!(error instanceof InputError)) throw error;
  });
  if (plain?.model.summary.f1 === undefined || summary.f1 - plain.model.summary.f1 >= SVM.encoderGain) return encoded;

  const [withIt, without] = [summary.f1, plain.model.summary.f1].map(percent);
  warn(
    runner.run,
    `The encoder brings no clear gain: the cross-validated F1 is ${withIt} with it and ${without} without. ` +
      "The model gives it no weight, and needs no encoder to predict.",
  );
  return { ...plain, model: { ...plain.model, plan, encoders } };
}
