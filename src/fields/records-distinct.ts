import { pace, type RunOptions } from "../run.ts";
import { groupBy } from "../sorting.ts";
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

const BUCKET_BITS = 16;

/**
 * Folds identical informative rows of a side into one record, and orders records by side, fingerprint and id.
 * Every later stage breaks ties by record number, which is why row order never shows in a result.
 */
export async function distinctRecords(
  { batches, leftRows, idOf, apart }: DistinctInput,
  run: RunOptions,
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
  const bucketOf = (row: number) =>
    (row < leftRows ? 0 : 1 << BUCKET_BITS) + ((prints[2 * row] ^ (1 << 31)) >>> (32 - BUCKET_BITS));
  const byPrint = (a: number, b: number) => prints[2 * a] - prints[2 * b] || prints[2 * a + 1] - prints[2 * b + 1];
  const byId = (a: number, b: number) => (idOf(a) < idOf(b) ? -1 : 1);
  const inOrder = (a: number, b: number) => byPrint(a, b) || Number(folds(b)) - Number(folds(a)) || byId(a, b);

  const step = pace(run, "ordering records", 2 * total);
  const { starts, items: rows } = groupBy(total, 2 << BUCKET_BITS, bucketOf);
  const recordOf = new Int32Array(total);
  const rowStarts = new Int32Array(total + 1);
  let size = 0;
  let leftSize = 0;
  for (let bucket = 0; bucket < starts.length - 1; bucket++) {
    if (starts[bucket + 1] - starts[bucket] > 1) rows.subarray(starts[bucket], starts[bucket + 1]).sort(inOrder);
    for (let at = starts[bucket]; at < starts[bucket + 1]; at++) {
      const twin = at > starts[bucket] && byPrint(rows[at], rows[at - 1]) === 0 && folds(rows[at]);
      if (!twin) size++;
      if (rows[at] < leftRows) leftSize = size;
      recordOf[rows[at]] = size - 1;
      rowStarts[size] = at + 1;
    }
    if (bucket % 2048 === 0) await step(starts[bucket]);
  }

  const room = (part: "chars" | "words") => batches.reduce((sum, batch) => sum + batch[part].length, 0);
  const records = allocateRecords(size, batches[0]?.fieldCount ?? 0, room("chars"), room("words"));
  for (let record = 0; record < size; record++) {
    const row = rows[rowStarts[record]];
    copyRecord(batches[batchOf[row]], place(row), records, record);
    if (record % 8192 === 0) await step(total + rowStarts[record]);
  }
  records.words = records.words.subarray(0, records.wordStarts[size * records.fieldCount]);
  return { records, leftSize, copies: { recordOf, rowStarts: rowStarts.subarray(0, size + 1), rows } };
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
