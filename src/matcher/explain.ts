import { InputError } from "../errors.ts";
import { resolveTruth } from "../labels/truth.ts";
import type { RunOptions } from "../run.ts";
import { Engine } from "../runtime/threads/engine.ts";
import { checkExtensions, type Extensions } from "../schema/extensions.ts";
import { type Dataset, rowFinder } from "../table/dataset.ts";
import { quoted } from "../wording.ts";
import { Explainer } from "./explain-pair.ts";
import { listedPairs } from "./known.ts";
import type { Model } from "./model.ts";
import { openFor, type PredictInput, predictDataset } from "./predict.ts";

/** What `predict` takes, since a decision depends on all the records, and the pair to explain. */
export interface ExplainInput extends PredictInput {
  /** Two ids. In linking, the left one comes first. */
  pair: readonly [string, string];
}

/** Why two records match, or do not. */
export interface Explanation {
  pair: [string, string];
  /** Both records' values, as they stand in the tables and as they were compared. A missing one is empty. */
  fields: { name: string; written: [string, string]; normalised: [string, string] }[];
  /**
   * What moved the log-odds of a match, in order. The steps of the kinds from "typical" to "size" add up to
   * `decisionValue`, and the later ones lead from there to the score. Names are for people, and may change.
   */
  steps: {
    kind: "typical" | "field" | "record" | "words" | "size" | "held-out" | "calibration" | "rivals" | "clustering";
    name: string;
    logOdds: number;
    /** The features or words that it adds up, from the strongest down. A feature's value is from 0 to 1. */
    parts: { name: string; value?: number; logOdds: number }[];
  }[];
  /** The log-odds that the first SVM gives the pair, seeing nothing else. */
  decisionValue: number;
  /** The best other pairs that either record is in. */
  rivals: { pair: [string, string]; decisionValue: number }[];
  /** How the pair went through matching. One that was skipped, or no candidate, is scored only to be explained. */
  status: "scored" | "identical" | "labelled" | "hopeless" | "skipped" | "no-candidate";
  /** What the pair scores among its rivals before clustering, or would have scored. 0 if it is hopeless. */
  pairScore: number;
  /** The score that `predict` gives the pair, or 0 if clustering never brings the two together. */
  score: number;
  threshold: number;
  match: boolean;
  /** The decision's reason, in a sentence or two. */
  reason: string;
}

function rowsOfPair(dataset: Dataset, pair: ExplainInput["pair"]): number[] {
  if (!Array.isArray(pair) || pair.length !== 2) throw new InputError("A pair is two ids.\nGive both, as --pair A B.");
  const { sides, linking, leftSize } = dataset;
  const finders = sides.map(rowFinder);
  const rows = pair.map(String).map((id, place) => {
    const side = linking ? place : 0;
    const row = finders[side](id);
    if (row !== undefined) return row + side * leftSize;
    const { sheet, idColumn } = sides[side];
    const ids = idColumn ? `Its ids are in the column ${quoted(idColumn.name)}.` : "Its ids are row numbers, from 1.";
    const swapped = linking && finders[1 - side](id) !== undefined;
    const remedy = swapped ? "The other table has it. Give the left table's id first." : ids;
    throw new InputError(`There is no id ${quoted(id)} in ${sheet.name}.\n${remedy}`);
  });
  if (rows[0] === rows[1]) throw new InputError("The pair names one record twice.\nGive two different ids.");
  return rows;
}

export function explainWith(model: Model, input: ExplainInput & { extensions?: Extensions }, run: RunOptions) {
  return Engine.with(run, input.extensions, async (engine): Promise<Explanation> => {
    checkExtensions(model.plan, input.extensions);
    const dataset = openFor(model, input);
    const [first, second] = rowsOfPair(dataset, input.pair);
    const truth = input.labels && resolveTruth(dataset, { labels: input.labels }, run);
    const outcome = await predictDataset(model, dataset, { ...input, truth }, engine);
    const obeyed = truth?.pairs && listedPairs(outcome.prepared, truth.pairs);
    return new Explainer({ ...outcome, obeyed, extensions: input.extensions }).explain(first, second);
  });
}
