import { isDeepStrictEqual } from "node:util";
import { effortFor, MOST_LOOK_ALIKES } from "../blocking/effort.ts";
import { findCandidates } from "../predict/block.ts";
import { checkThreshold } from "../predict/checks.ts";
import { embed, weighsEncoders } from "../predict/embed.ts";
import { predictCandidates } from "../predict/predict.ts";
import type { Runner } from "../stage.ts";
import { type TrainInput, train } from "./train.ts";

/** Trains on tables and predicts on the same, with the result of doing one after the other and none of the work twice. */
export async function matchTables(input: TrainInput & { threshold?: number }, runner: Runner) {
  const { threshold, cardinality } = input;
  checkThreshold(threshold);
  const training = await train(input, runner);
  const { model, whole, truth } = training;
  const prepared = whole ? { ...whole, plan: model.plan } : training.prepared;
  if (whole && weighsEncoders(model)) await embed(prepared, runner.run, model.encoders);
  const { population } = prepared.records.counts;
  const trained = effortFor(population, { entitySize: training.entitySize, lookAlikes: MOST_LOOK_ALIKES }, "to learn");
  const needed = effortFor(population, model.blocking);
  const candidates =
    !whole && isDeepStrictEqual(trained, needed)
      ? training.candidates
      : await findCandidates(prepared, model.blocking, runner, "to score");
  return {
    training,
    outcome: await predictCandidates(model, prepared, candidates, { threshold, truth, cardinality }, runner),
  };
}
