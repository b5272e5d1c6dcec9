import { InputError } from "../errors.ts";
import { Labels } from "../labels/labels.ts";
import { type RowLabels, subsetLabels } from "../labels/row-labels.ts";
import type { Tables } from "../open.ts";
import { type Dataset, subset } from "../table/dataset.ts";
import { pairReader } from "../table/id-pairs.ts";
import { mappingOf } from "../table/open-dataset.ts";
import { Table } from "../table/table.ts";
import { counted } from "../wording.ts";
import { holdOut } from "./holdout.ts";
import { type Judge, judgeOf } from "./judge.ts";
import { inIdOrder } from "./order.ts";

/** Half of the records, with each entity wholly in it or out of it. */
export interface Half {
  /** Its records, under their own ids. */
  dataset: Dataset;
  judge: Judge;
  /** The same rows in the same order, as the matcher takes them. */
  tables: Tables;
  /** The labels of `tables`. None where an entity column holds them. */
  known: { labels?: Labels };
}

function labelsOf({ complete, pairs }: RowLabels, dataset: Dataset): Labels | undefined {
  if (!pairs) return undefined;
  const pairOf = pairReader(dataset);
  const labels = new Labels("the training half of the labels", complete);
  labels.header = ["left_id", "right_id"];
  for (let i = 0; i < pairs.a.length; i++) labels.add(pairOf(pairs.a[i], pairs.b[i]), pairs.match[i] === 1);
  return labels;
}

function halfOf(whole: Dataset, wholeTruth: RowLabels, rows: Int32Array, partialLabels?: boolean): Half {
  const { dataset, reorder } = inIdOrder(subset(whole, rows));
  const truth = reorder(subsetLabels(wholeTruth, rows));
  // A table without an id column is numbered afresh when it is opened again.
  const sources = dataset.sources.map((source, i) =>
    whole.sources[i].idColumn ? source : { ...source, idColumn: undefined },
  );
  const tables = new Map(sources.map(({ name, sheet }) => [name, new Table(sheet)]));
  const id = mappingOf(
    [...tables.keys()],
    sources.map(({ idColumn }) => idColumn?.name),
  );
  const within = whole.namesSources && whole.within[0];
  return {
    dataset,
    judge: judgeOf(dataset, truth, partialLabels),
    tables: { left: undefined, right: undefined, tables, within, id, rowIds: true },
    known: { labels: labelsOf(truth, { ...dataset, sources }) },
  };
}

/** A half to tune on and a half to measure on. */
export function halve(dataset: Dataset, truth: RowLabels, { partialLabels }: { partialLabels?: boolean }) {
  const rows = holdOut(dataset, truth);
  const [training, heldOut] = [rows.training, rows.heldOut].map((half) => halfOf(dataset, truth, half, partialLabels));
  if (training.judge.truePairs > 0 && heldOut.judge.truePairs > 0) return { training, heldOut };
  const matches = counted(training.judge.truePairs + heldOut.judge.truePairs, "true pair");
  throw new InputError(
    `The labels give ${matches}, in too few entities to hold some out and train on the rest.\nLabel more matches.`,
  );
}
