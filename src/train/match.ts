import { isDeepStrictEqual } from "node:util";
import { effortFor } from "../block/effort.ts";
import { type Joined, joinDataset, joinWith } from "../join/join.ts";
import { type Model, weighsEncoders } from "../model/model.ts";
import { BLOCKING } from "../parameters.ts";
import { checkThreshold } from "../predict/checks.ts";
import { predictDataset } from "../predict/predict.ts";
import { quietly, type Runner } from "../stage.ts";
import { partingsOf, partsCopies } from "../store/copies.ts";
import { embed } from "../store/embed.ts";
import { prepare } from "../store/prepare.ts";
import { type TrainInput, type Training, train } from "./train.ts";

/** Training's own records, unless it saw only a sample or the labels give identical rows different partners. */
async function preparedToPredict({ model, sample, truth, dataset, prepared }: Training, runner: Runner) {
  if (sample) return { ...sample.whole, plan: model.plan };
  const partings = partingsOf(dataset, truth);
  return partsCopies(partings, prepared.copies) ? prepare(dataset, model.plan, quietly(runner), partings) : prepared;
}

/** Trains on tables and predicts on the same, with the result of doing one after the other and none of the work twice. */
export async function matchTables(input: TrainInput & { threshold?: number }, runner: Runner) {
  const { threshold, cardinality } = input;
  checkThreshold(threshold);
  const training = await train(input, runner);
  const { model, truth } = training;
  const prepared = await preparedToPredict(training, runner);
  const isAsTrained = prepared === training.prepared;
  if (!isAsTrained && weighsEncoders(model)) await embed(prepared, runner.run, model.encoders);
  const { population } = prepared.records.counts;
  const trained = effortFor(
    population,
    { entitySize: training.entitySize, lookAlikes: BLOCKING.mostLookAlikes },
    "to learn",
  );
  const needed = effortFor(population, model.blocking);
  const candidates = isAsTrained && isDeepStrictEqual(trained, needed) ? training.candidates : undefined;
  const settings = { threshold, truth, cardinality };
  return {
    training,
    outcome: await predictDataset(model, prepared.dataset, settings, runner, { prepared, candidates }),
  };
}

/** Joins a table to its reference, with the model that is given or else one learned from them. */
export async function joinTables(
  given: Model | undefined,
  input: TrainInput & { threshold?: number },
  runner: Runner,
): Promise<Joined> {
  if (given) return joinWith(given, input, runner);
  const { threshold, cardinality } = input;
  checkThreshold(threshold);
  const training = await train({ ...input, isJoin: true }, runner);
  const { model, truth, prepared, found = training.candidates } = training;
  const settings = { threshold, truth, cardinality };
  return joinDataset(model, prepared.dataset, settings, runner, { prepared, found });
}
