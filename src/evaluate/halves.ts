import { InputError } from "../errors.ts";
import { Labels } from "../labels/labels.ts";
import { subsetTruth, type Truth } from "../labels/truth.ts";
import { type Dataset, idReader, subset } from "../table/dataset.ts";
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
  tables: { left: Table; right?: Table; id: { left?: string; right?: string }; rowIds: true };
  /** The labels of `tables`. None where an entity column holds them. */
  known: { labels?: Labels };
}

function labelsOf({ complete, pairs }: Truth, dataset: Dataset): Labels | undefined {
  if (!pairs) return undefined;
  const idOf = idReader(dataset);
  const labels = new Labels("the training half of the labels", complete);
  labels.header = ["left_id", "right_id"];
  for (let i = 0; i < pairs.a.length; i++) labels.add(idOf(pairs.a[i]), idOf(pairs.b[i]), pairs.match[i] === 1);
  return labels;
}

function halfOf(whole: Dataset, wholeTruth: Truth, rows: Int32Array, partialLabels?: boolean): Half {
  const { dataset, reorder } = inIdOrder(subset(whole, rows));
  const truth = reorder(subsetTruth(wholeTruth, rows));
  // A table without an id column is numbered afresh when it is opened again.
  const sides = dataset.sides.map((side, i) => (whole.sides[i].idColumn ? side : { ...side, idColumn: undefined }));
  const [left, right] = sides.map(({ sheet }) => new Table(sheet));
  const id = { left: sides[0].idColumn?.name, right: sides.at(1)?.idColumn?.name };
  return {
    dataset,
    judge: judgeOf(dataset, truth, partialLabels),
    tables: { left, right, id, rowIds: true },
    known: { labels: labelsOf(truth, { ...dataset, sides }) },
  };
}

/** A half to tune on and a half to measure on. */
export function halve(dataset: Dataset, truth: Truth, { partialLabels }: { partialLabels?: boolean }) {
  const rows = holdOut(dataset, truth);
  const [training, heldOut] = [rows.training, rows.heldOut].map((half) => halfOf(dataset, truth, half, partialLabels));
  if (training.judge.truePairs > 0 && heldOut.judge.truePairs > 0) return { training, heldOut };
  const matches = counted(training.judge.truePairs + heldOut.judge.truePairs, "true pair");
  throw new InputError(
    `The labels give ${matches}, in too few entities to hold some out and train on the rest.\nLabel more matches.`,
  );
}
