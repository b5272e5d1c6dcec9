/** Looks a file of labels up in tables that no task holds whole. */
import { joined } from "../../../collections/memory.ts";
import { where } from "../../../collections/sorting.ts";
import { readLabels } from "../../../labels/labels.ts";
import { resolveLabels } from "../../../labels/row-labels.ts";
import type { Copies } from "../../../predict/copies.ts";
import { type LabelledPair, listedPairs } from "../../../predict/obey.ts";
import { rowsApart } from "../../../predict/predict.ts";
import { plainId } from "../../../table/formula.ts";
import { countBelow, distinct, pick } from "../numbering.ts";
import { datasetOfRows, idsOf, joinRows, pickRows, placedBlocks } from "../tables.ts";
import type { Task } from "../task.ts";

/** The command has read them before, and given their warnings. */
export function labelsOf({ files, job }: Task) {
  return files.labels === undefined
    ? undefined
    : readLabels(files.labels, { ...job.labelOptions, onWarning: () => {} });
}

/** The same for any two ids that a label could take for one. */
const looseId = (id: string) => plainId(id).replace(/\.0$/, "");

/** Sends the rows that a label may name to one partition. */
export async function spot(task: Task): Promise<void> {
  const labels = await labelsOf(task);
  const named = new Set(labels?.left.concat(labels.right).map(looseId));
  const [{ idColumns }] = task.notices("survey");
  for (const block of placedBlocks(task)) {
    const idColumn = idColumns[block.source];
    const ids = idsOf(block, idColumn);
    const rows = where(ids.length, (row) => named.has(looseId(ids[row])));
    if (rows.length > 0) task.send("named", 0, pickRows(block, rows));
  }
}

/** Checks the labels as one machine does, among those rows alone. */
export async function resolve(task: Task): Promise<void> {
  const tables = joinRows(task, task.receive("named"));
  const truth = resolveLabels(datasetOfRows(task, tables), { labels: await labelsOf(task) }, task.run);
  task.announce("labelled", {
    rows: joined(
      Int32Array,
      tables.map(({ rows }) => rows),
    ),
    truth,
  });
}

/** Of the rows with these numbers, the positions of those that must not be folded into an identical one. */
export function positionsApart(task: Task, rows: Int32Array): Set<number> | undefined {
  const [labelled] = task.notices("labelled");
  if (!labelled) return undefined;
  const apart = new Set([...rowsApart(labelled.truth)].map((i) => labelled.rows[i]));
  return new Set(where(rows.length, (i) => apart.has(rows[i])));
}

/** Says which records the labelled ones among these rows became. */
export function announceLabelled(task: Task, rows: Int32Array, { recordOf }: Copies): void {
  const [labelled] = task.notices("labelled");
  if (!labelled) return;
  const found = rows.map((row) => countBelow(labelled.rows, row));
  const own = where(rows.length, (i) => labelled.rows[found[i]] === rows[i]);
  task.announce("labelledRecords", { labelled: pick(found, own), places: pick(recordOf, own) });
}

/** The labelled pairs whose first records pass the test, by their numbers in all the tables. */
export function labelledPairs(task: Task, test: (record: number) => boolean): LabelledPair[] {
  const [labelled] = task.notices("labelled");
  if (!labelled?.truth.pairs) return [];
  const numbers = new Int32Array(labelled.rows.length);
  for (const [partition, own] of task.notices("labelledRecords").entries()) {
    for (const [i, at] of own.labelled.entries()) numbers[at] = task.numbering.numberOf(partition, own.places[i]);
  }
  const records = distinct(numbers);
  const copies = { recordOf: numbers.map((record) => countBelow(records, record)) };
  return listedPairs({ copies, records: { size: records.length } }, labelled.truth.pairs)
    .map(({ a, b, match }) => ({ a: records[a], b: records[b], match }))
    .filter(({ a }) => test(a));
}
