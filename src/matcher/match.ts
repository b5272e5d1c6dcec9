import { isDeepStrictEqual } from "node:util";
import { effortFor, MOST_LOOK_ALIKES } from "../blocking/effort.ts";
import type { RunOptions } from "../run.ts";
import { findCandidates } from "../runtime/threads/block.ts";
import { Engine } from "../runtime/threads/engine.ts";
import { checkThreshold } from "./checks.ts";
import { predictCandidates } from "./predict.ts";
import { type TrainInput, trainTables } from "./train.ts";

/** Trains on tables and predicts on the same, with the result of doing one after the other and none of the work twice. */
export function matchTables(input: TrainInput, threshold: number | undefined, run: RunOptions) {
  checkThreshold(threshold);
  return Engine.with(run, input.extensions, async (engine) => {
    const training = await trainTables(input, engine);
    const { model, prepared } = training;
    const [trained, needed] = [MOST_LOOK_ALIKES, model.blocking.lookAlikes].map((lookAlikes) =>
      effortFor(prepared.corpus.population, { ...model.blocking, lookAlikes }),
    );
    const candidates = isDeepStrictEqual(trained, needed)
      ? training.candidates
      : await findCandidates(prepared, model.blocking, engine);
    return { training, outcome: await predictCandidates(model, prepared, candidates, { threshold }, engine) };
  });
}
