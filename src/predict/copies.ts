import type { Joins } from "../cluster/joins.ts";
import { MUST } from "../cluster/linkage.ts";
import { TOUCHED } from "../collections/memory.ts";
import { sortByKey } from "../collections/sorting.ts";
import { fingerprint, valueText } from "../store/records.ts";
import type { Store } from "../store/store.ts";
import { compareText } from "../types/profile.ts";

/** Which rows each record stands for. */
export interface Copies {
  recordOf: Int32Array;
  /** A record's rows are `rows[rowStarts[record] .. rowStarts[record + 1]]`, in order of id. */
  rowStarts: Int32Array;
  rows: Int32Array;
}

/** The rows by fingerprint: `keys` are the fingerprints, and `payloads` the rows. */
export function orderRows(hashes: Int32Array, cells: Int32Array, fieldCount: number) {
  const [prints, rows] = [new Int32Array(cells.length / fieldCount), new Int32Array(cells.length / fieldCount)];
  for (let row = 0; row < rows.length; row++) {
    prints[row] = fingerprint(hashes, cells, row * fieldCount, fieldCount) ^ (1 << 31);
    rows[row] = row;
  }
  return sortByKey(prints, rows);
}

/** So many rows' cells, values and words stay in the processor's cache between being touched and being read. */
export const ROWS_TOUCHED = 64;

export function touchRows(cells: Int32Array, fieldCount: number, rows: Int32Array, from: number, to: number): void {
  let read = 0;
  for (let at = from, end = Math.min(to, rows.length); at < end; at++) {
    read ^= cells[rows[at] * fieldCount] ^ cells[(rows[at] + 1) * fieldCount - 1];
  }
  TOUCHED[0] = read;
}

/**
 * Fills an empty store with the rows, given as the values of each source's cells. Identical informative rows of a source
 * become one record, but for those to keep `apart`. Records are in order of source, fingerprint and id. Every later
 * stage breaks ties by record number, which is why row order never shows in a result.
 */
export function addRows(
  store: Store,
  sources: Int32Array[],
  idOf: (row: number) => string,
  apart?: Set<number>,
  orders = sources.map((cells) => orderRows(store.records.valueHashes, cells, store.fieldCount)),
): Copies {
  const { fieldCount, records } = store;
  const total = sources.reduce((sum, cells) => sum + cells.length / fieldCount, 0);
  const [rows, recordOf, rowStarts] = [new Int32Array(total), new Int32Array(total), new Int32Array(total + 1)];
  store.reserve({ records: total });
  let first = 0;
  for (const [source, cells] of sources.entries()) {
    const folds = (row: number) => store.isInformative(source, cells, row * fieldCount) && !apart?.has(first + row);
    const byValues = (a: number, b: number) => {
      for (let field = 0; field < fieldCount; field++) {
        const [x, y] = [cells[a * fieldCount + field], cells[b * fieldCount + field]];
        if (x !== y) return compareText(valueText(records, x), valueText(records, y)) || x - y;
      }
      return 0;
    };
    const inOrder = (a: number, b: number) =>
      byValues(a, b) || Number(folds(b)) - Number(folds(a)) || compareText(idOf(first + a), idOf(first + b));

    const { keys, payloads } = orders[source];
    for (let from = 0, to = 1; from < keys.length; from = to++) {
      if (from % ROWS_TOUCHED === 0) touchRows(cells, fieldCount, payloads, from, from + 2 * ROWS_TOUCHED);
      while (to < keys.length && keys[to] === keys[from]) to++;
      if (to - from > 1) payloads.subarray(from, to).sort(inOrder);
      for (let at = from; at < to; at++) {
        const row = payloads[at];
        const isCopy = at > from && byValues(row, payloads[at - 1]) === 0 && folds(row);
        if (!isCopy) store.addCells(source, cells, row * fieldCount);
        rows[first + at] = first + row;
        recordOf[first + row] = store.size - 1;
        rowStarts[store.size] = first + at + 1;
      }
    }
    first += keys.length;
  }
  return { recordOf, rowStarts: rowStarts.subarray(0, store.size + 1), rows };
}

export function firstRow({ rows, rowStarts }: Copies, record: number): number {
  return rows[rowStarts[record]];
}

export function copyCount({ rowStarts }: Copies, record: number): number {
  return rowStarts[record + 1] - rowStarts[record];
}
/** The same joins between rows, after those that put identical rows together. */
export function joinsOfRows(joins: Joins, copies: Copies): Joins {
  const { rows, rowStarts, recordOf } = copies;
  const twins = rows.length - (rowStarts.length - 1);
  const total = twins + joins.a.length;
  const [a, b, levels] = [new Int32Array(total), new Int32Array(total), new Float32Array(total).fill(MUST)];
  let count = 0;
  for (const row of rows) {
    a[count] = firstRow(copies, recordOf[row]);
    if (a[count] !== row && count < twins) b[count++] = row;
  }
  for (let join = 0; join < joins.a.length; join++) {
    a[twins + join] = firstRow(copies, joins.a[join]);
    b[twins + join] = firstRow(copies, joins.b[join]);
  }
  levels.set(joins.levels, twins);
  return { a, b, levels };
}
