import { InputError } from "../errors.ts";
import { resolveTruth } from "../labels/truth.ts";
import type { Model } from "../model/model.ts";
import { openFor, type PredictInput, predictDataset } from "../predict/predict.ts";
import { checkExtensions } from "../schema/extensions.ts";
import type { Runner } from "../stage.ts";
import { type Dataset, rowFinder } from "../table/dataset.ts";
import { quoted } from "../wording.ts";
import { Explainer } from "./explainer.ts";
import type { Explanation } from "./explanation.ts";

/** What `predict` takes, since a decision depends on all the records, and the pair to explain. */
export interface ExplainInput extends PredictInput {
  /** Two ids. In linking, the left one comes first. */
  pair: readonly [string, string];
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

export async function explain(model: Model, input: ExplainInput, runner: Runner): Promise<Explanation> {
  checkExtensions(model.plan, runner.extensions);
  const dataset = openFor(model, input);
  const [first, second] = rowsOfPair(dataset, input.pair);
  const truth = input.labels && resolveTruth(dataset, { labels: input.labels }, runner.run);
  const outcome = await predictDataset(model, dataset, { ...input, truth }, runner);
  return new Explainer({ ...outcome, extensions: runner.extensions }).explain(first, second);
}
