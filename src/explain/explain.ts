import { InputError } from "../errors.ts";
import { resolveLabels } from "../labels/row-labels.ts";
import type { Model } from "../model/model.ts";
import { openFor, type PredictInput, predictDataset } from "../predict/predict.ts";
import { checkExtensions } from "../schema/extensions.ts";
import type { Runner } from "../stage.ts";
import type { Dataset } from "../table/dataset.ts";
import { RowFinder, recordName } from "../table/id-pairs.ts";
import { Explainer } from "./explainer.ts";
import type { Explanation } from "./explanation.ts";

/** What `predict` takes, since a decision depends on all the records, and the pair to explain. */
export interface ExplainInput extends PredictInput {
  /** Two ids. In linking, the left one comes first. Among several tables, write `source:id` where an id is not enough. */
  pair: readonly [string, string];
}

function rowsOfPair(dataset: Dataset, pair: ExplainInput["pair"]): number[] {
  if (!Array.isArray(pair) || pair.length !== 2) throw new InputError("A pair is two ids.\nGive both, as --pair A B.");
  const finder = new RowFinder(dataset);
  const [left, right] = pair.map(String).map((text, place) => {
    // An id may have a colon of its own.
    const isBare = dataset.linking ? finder.inSource(place, text) >= 0 : finder.anywhere(text).length === 1;
    const readings = dataset.sources
      .filter(({ name }) => !isBare && text.startsWith(recordName("", name)))
      .map(({ name }) => ({ source: name, id: text.slice(name.length + 1) }));
    const found = readings.find(({ source, id }) => finder.inSource(finder.source(source), id) >= 0);
    return found ?? readings.at(0) ?? { source: undefined, id: text };
  });
  return finder.pair({ left: left.id, leftSource: left.source, right: right.id, rightSource: right.source });
}

export async function explain(model: Model, input: ExplainInput, runner: Runner): Promise<Explanation> {
  checkExtensions(model.plan, runner.extensions);
  const dataset = openFor(model, input);
  const [first, second] = rowsOfPair(dataset, input.pair);
  const truth = input.labels && resolveLabels(dataset, { labels: input.labels }, runner.run);
  const outcome = await predictDataset(model, dataset, { ...input, truth }, runner);
  return new Explainer({ ...outcome, extensions: runner.extensions }).explain(first, second);
}
