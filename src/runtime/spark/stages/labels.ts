/** Looks a file of labels up in tables that no task holds whole. */

import { listedPairs } from "../../../cluster/obey.ts";
import type { LabelledPair } from "../../../cluster/ruled-pairs.ts";
import { joined } from "../../../collections/memory.ts";
import { countBelow, where } from "../../../collections/sorting.ts";
import { distinctSources } from "../../../labels/cardinality.ts";
import { warnOfConflicts } from "../../../labels/conflicts.ts";
import { readLabels } from "../../../labels/read.ts";
import { resolveLabels, truePairCount } from "../../../labels/row-labels.ts";
import { wasTrainedOn } from "../../../predict/whole-labels.ts";
import { type Copies, type Partings, partingsOf } from "../../../store/copies.ts";
import { cellReader } from "../../../table/column.ts";
import { fingerprintOf } from "../../../table/directory.ts";
import { looseId } from "../../../table/mangled-ids.ts";
import { distinct, pick } from "../numbering.ts";
import { datasetOfRows, idsOf, joinRows, outlines, pickRows, placedBlocks } from "../tables.ts";
import type { Task } from "../task.ts";

/** The command has read them before, and given their warnings. */
export function labelsOf({ files, job }: Task) {
  return files.labels === undefined
    ? undefined
    : readLabels(files.labels, { ...job.labelOptions, onWarning: () => {} });
}

/** Sends the rows that a label may name to one partition. */
export async function spot(task: Task): Promise<void> {
  const labels = await labelsOf(task);
  const named = new Set(labels?.left.concat(labels.right).map(looseId));
  const fingerprints = new Set(labels?.fingerprints.flat());
  const [{ idColumns }] = task.notices("survey");
  for (const block of placedBlocks(task)) {
    const idColumn = idColumns[block.source];
    const ids = idsOf(block, idColumn);
    const readers = fingerprints.size > 0 ? block.sheet.columns.map(cellReader) : [];
    const hasMoved = (row: number) =>
      readers.length > 0 && fingerprints.has(fingerprintOf(readers.map((read) => read(row))));
    const rows = where(ids.length, (row) => named.has(looseId(ids[row])) || hasMoved(row));
    if (rows.length > 0) task.send("named", 0, pickRows(block, rows));
  }
}

/** Checks the labels as one machine does, among those rows alone. */
export async function resolve(task: Task): Promise<void> {
  const tables = joinRows(task, task.receive("named"));
  const dataset = datasetOfRows(task, tables);
  const truth = resolveLabels(dataset, { labels: await labelsOf(task) }, task.run);
  const { cardinality } = task.job;
  warnOfConflicts(dataset, truth, cardinality ? distinctSources(cardinality) : [], (a, b) => a === b, task.run);
  task.announce("labelled", {
    truePairs: truePairCount(dataset, truth),
    partings: [...partingsOf(dataset, truth)],
    rows: joined(
      Int32Array,
      tables.map(({ rows }) => rows),
    ),
    truth,
  });
}

/** What labels say of the copies among the rows with these numbers, by their positions. */
export function partingsAt(task: Task, rows: Int32Array): Partings {
  const [labelled] = task.notices("labelled");
  const byRow = new Map(labelled?.partings.map(([i, parting]) => [labelled.rows[i], parting]));
  return new Map(
    Array.from(
      where(rows.length, (i) => byRow.has(rows[i])),
      (i) => [i, byRow.get(rows[i]) as number],
    ),
  );
}

/** Whether the labels hold all the true matches, by the rule of one machine. */
export function labelsAreWhole(task: Task): boolean {
  const [labelled] = task.notices("labelled");
  if (!labelled?.truth.complete) return false;
  if (task.job.training) return !task.job.training.partialLabels;
  const size = outlines(task).reduce((sum, table) => sum + table.size, 0);
  return wasTrainedOn(task.model, size, labelled.truePairs);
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
