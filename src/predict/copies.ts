import type { Joins } from "../cluster/joins.ts";
import { MUST } from "../cluster/linkage.ts";
import { sortByKey } from "../collections/sorting.ts";
import { isInformative, type SourceLayout, valueText } from "../store/records.ts";
import { compareText } from "../types/profile.ts";
import type { ParsedRows } from "./parse.ts";

/** Which rows each record stands for. */
export interface Copies {
  recordOf: Int32Array;
  /** A record's rows are `rows[rowStarts[record] .. rowStarts[record + 1]]`, in order of id. */
  rowStarts: Int32Array;
  rows: Int32Array;
}

/** The rows from..to by fingerprint: `keys` are the fingerprints, and `payloads` the rows. */
function byFingerprint(prints: Int32Array, from: number, to: number) {
  const [keys, rows] = [new Int32Array(to - from), new Int32Array(to - from)];
  for (let i = 0; i < rows.length; i++) {
    keys[i] = prints[from + i] ^ (1 << 31);
    rows[i] = from + i;
  }
  return sortByKey(keys, rows);
}

/**
 * Makes records of the rows. Identical informative rows of a source become one, but for those to keep `apart`. Records
 * are in order of source, fingerprint and id. Every later stage breaks ties by record number, which is why row order
 * never shows in a result.
 */
export function findCopies(
  { values, cells, prints, starts }: Omit<ParsedRows, "unparsed" | "counts">,
  layouts: SourceLayout[],
  idOf: (row: number) => string,
  apart?: Set<number>,
): Copies {
  const total = prints.length;
  const [rows, recordOf, rowStarts] = [new Int32Array(total), new Int32Array(total), new Int32Array(total + 1)];
  let size = 0;
  for (const [source, layout] of layouts.entries()) {
    const fieldCount = layout.telling.length;
    const folds = (row: number) =>
      isInformative(layout, values.wordStarts, cells, row * fieldCount) && !apart?.has(row);
    const byValues = (a: number, b: number) => {
      for (let field = 0; field < fieldCount; field++) {
        const [x, y] = [cells[a * fieldCount + field], cells[b * fieldCount + field]];
        if (x !== y) return compareText(valueText(values, x), valueText(values, y)) || x - y;
      }
      return 0;
    };
    const inOrder = (a: number, b: number) =>
      byValues(a, b) || Number(folds(b)) - Number(folds(a)) || compareText(idOf(a), idOf(b));

    const first = starts[source];
    const { keys, payloads } = byFingerprint(prints, first, starts[source + 1]);
    for (let from = 0, to = 1; from < keys.length; from = to++) {
      while (to < keys.length && keys[to] === keys[from]) to++;
      if (to - from > 1) payloads.subarray(from, to).sort(inOrder);
      for (let at = from; at < to; at++) {
        const row = payloads[at];
        if (at === from || byValues(row, payloads[at - 1]) !== 0 || !folds(row)) size++;
        rows[first + at] = row;
        recordOf[row] = size - 1;
        rowStarts[size] = first + at + 1;
      }
    }
  }
  return { recordOf, rowStarts: rowStarts.subarray(0, size + 1), rows };
}

export function firstRow({ rows, rowStarts }: Copies, record: number): number {
  return rows[rowStarts[record]];
}

export function copyCount({ rowStarts }: Copies, record: number): number {
  return rowStarts[record + 1] - rowStarts[record];
}
/** The same joins between rows, after those that put identical rows together. */
export function joinsOfRows(joins: Joins, copies: Copies): Joins {
  const { rows, rowStarts } = copies;
  const twins = rows.length - (rowStarts.length - 1);
  const total = twins + joins.a.length;
  const [a, b, levels] = [new Int32Array(total), new Int32Array(total), new Float32Array(total).fill(MUST)];
  let count = 0;
  for (let record = 0; count < twins; record++) {
    for (let at = rowStarts[record] + 1; at < rowStarts[record + 1]; at++) {
      a[count] = firstRow(copies, record);
      b[count++] = rows[at];
    }
  }
  for (let join = 0; join < joins.a.length; join++) {
    a[twins + join] = firstRow(copies, joins.a[join]);
    b[twins + join] = firstRow(copies, joins.b[join]);
  }
  levels.set(joins.levels, twins);
  return { a, b, levels };
}
