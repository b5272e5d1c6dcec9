import { shared } from "../collections/memory.ts";
import { sortByKey } from "../collections/sorting.ts";
import { pace, type RunOptions } from "../run.ts";
import { allocateRecords, copyRecord, type Records } from "./records.ts";

/** Which rows each record stands for. */
export interface Copies {
  recordOf: Int32Array;
  /** A record's rows are `rows[rowStarts[record] .. rowStarts[record + 1]]`, in order of id. */
  rowStarts: Int32Array;
  rows: Int32Array;
}

export interface DistinctInput {
  /** Every row, encoded, in order. */
  batches: Records[];
  leftRows: number;
  idOf: (row: number) => string;
  /** Rows that stay a record of their own even if they have a twin. */
  apart?: Set<number>;
}

/**
 * Folds identical informative rows of a side into one record, and orders records by side, fingerprint and id.
 * Every later stage breaks ties by record number, which is why row order never shows in a result.
 */
export async function distinctRecords(
  { batches, leftRows, idOf, apart }: DistinctInput,
  run: RunOptions,
  placeAll = async (job: Placing): Promise<unknown> => batches.map((_, batch) => placeBatch(job, batch)),
): Promise<{ records: Records; leftSize: number; copies: Copies }> {
  const total = batches.reduce((sum, batch) => sum + batch.size, 0);
  const prints = new Int32Array(total * 2);
  const batchOf = new Int32Array(total);
  const firstRows: number[] = [];
  let first = 0;
  for (const [index, batch] of batches.entries()) {
    prints.set(batch.prints, first * 2);
    batchOf.fill(index, first, first + batch.size);
    firstRows.push(first);
    first += batch.size;
  }
  const place = (row: number) => row - firstRows[batchOf[row]];
  const folds = (row: number) => batches[batchOf[row]].informative[place(row)] === 1 && !apart?.has(row);
  const byPrint = (a: number, b: number) => prints[2 * a] - prints[2 * b] || prints[2 * a + 1] - prints[2 * b + 1];
  const byId = (a: number, b: number) => (idOf(a) < idOf(b) ? -1 : 1);
  const inOrder = (a: number, b: number) => byPrint(a, b) || Number(folds(b)) - Number(folds(a)) || byId(a, b);

  const step = pace(run, "ordering records", total);
  const rows = new Int32Array(total);
  const recordOf = new Int32Array(total);
  const rowStarts = new Int32Array(total + 1);
  let size = 0;
  let leftSize = 0;
  for (const [first, end] of [
    [0, leftRows],
    [leftRows, total],
  ]) {
    const sideRows = new Int32Array(end - first).map((_, i) => first + i);
    const { keys, payloads } = sortByKey(
      sideRows.map((row) => prints[2 * row] ^ (1 << 31)),
      sideRows,
    );
    for (let from = 0, to = 1; from < keys.length; from = to++) {
      while (to < keys.length && keys[to] === keys[from]) to++;
      if (to - from > 1) payloads.subarray(from, to).sort(inOrder);
      for (let at = from; at < to; at++) {
        const row = payloads[at];
        if (at === from || byPrint(row, payloads[at - 1]) !== 0 || !folds(row)) size++;
        recordOf[row] = size - 1;
        rowStarts[size] = first + at + 1;
      }
    }
    rows.set(payloads, first);
    if (end === leftRows) leftSize = size;
    await step(end);
  }
  const copies = { recordOf, rowStarts: rowStarts.subarray(0, size + 1), rows };
  const placing = { batches, firstRows, ...makeRoom(batches, copies) };
  await placeAll(placing);
  return { records: placing.records, leftSize, copies };
}

/** Encoded rows, the record that each becomes or else -1, and the room for those records. */
export interface Placing {
  batches: Records[];
  firstRows: number[];
  targets: Int32Array;
  records: Records;
}

/** Copies one batch into place. Reading in order and writing at random is much the faster way round. */
export function placeBatch({ batches, firstRows, targets, records }: Placing, batch: number): void {
  for (let i = 0, row = firstRows[batch]; i < batches[batch].size; i++, row++) {
    if (targets[row] >= 0) copyRecord(batches[batch], i, records, targets[row]);
  }
}

function makeRoom(batches: Records[], copies: Copies): Pick<Placing, "targets" | "records"> {
  const size = copies.rowStarts.length - 1;
  const fieldCount = batches[0]?.fieldCount ?? 0;
  const targets = shared(Int32Array, copies.rows.length).fill(-1);
  for (let record = 0; record < size; record++) targets[firstRow(copies, record)] = record;
  const startsOf = (part: "textStarts" | "wordStarts") => {
    const starts = new Uint32Array(size + 1);
    let row = 0;
    for (const batch of batches) {
      const own = batch[part];
      for (let i = 0; i < batch.size; i++, row++) {
        if (targets[row] >= 0) starts[targets[row] + 1] = own[(i + 1) * fieldCount] - own[i * fieldCount];
      }
    }
    for (let record = 0; record < size; record++) starts[record + 1] += starts[record];
    return starts;
  };
  const [textStarts, wordStarts] = [startsOf("textStarts"), startsOf("wordStarts")];
  const records = allocateRecords(size, fieldCount, textStarts[size], wordStarts[size]);
  for (let record = 0; record < size; record++) {
    records.textStarts[record * fieldCount] = textStarts[record];
    records.wordStarts[record * fieldCount] = wordStarts[record];
  }
  return { targets, records };
}

export function rowsOf({ rows, rowStarts }: Copies, record: number): Int32Array {
  return rows.subarray(rowStarts[record], rowStarts[record + 1]);
}

export function firstRow({ rows, rowStarts }: Copies, record: number): number {
  return rows[rowStarts[record]];
}

export function copyCount({ rowStarts }: Copies, record: number): number {
  return rowStarts[record + 1] - rowStarts[record];
}
