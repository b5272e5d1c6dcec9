import { sortByKey } from "../collections/sorting.ts";
import type { RowLabels } from "../labels/row-labels.ts";
import { isInformative, type SourceLayout, valueText } from "../records/records.ts";
import { type Dataset, sourceOfRow } from "../table/dataset.ts";
import { compareText } from "../types/profile.ts";
import type { ParsedRows } from "./parse.ts";

/** Which rows each record stands for. */
export interface Copies {
  recordOf: Int32Array;
  /** A record's rows are `rows[rowStarts[record] .. rowStarts[record + 1]]`, in order of id. */
  rowStarts: Int32Array;
  rows: Int32Array;
}

/** What labels say of a row that has copies: `ALONE`, or the entity that they put it in. Other rows are left out. */
export type Partings = ReadonlyMap<number, number>;

/** A row that is labelled a non-match may have to part from any copy. */
export const ALONE = -1;
const UNLABELLED = -2;

/** Copies in a source whose records may match each other would be joined again, so there only a non-match parts them. */
export function partingsOf(dataset: Pick<Dataset, "starts" | "within">, truth?: RowLabels): Partings {
  const partings = new Map<number, number>();
  const { a = [], b = [], match = [] } = truth?.pairs ?? {};
  for (let i = 0; truth && i < match.length; i++) {
    for (const row of [a[i], b[i]]) {
      if (!match[i]) partings.set(row, ALONE);
      else if (!partings.has(row) && !dataset.within[sourceOfRow(dataset, row)]) partings.set(row, truth.entityOf[row]);
    }
  }
  return partings;
}

/** Training parts copies for a non-match alone. Parted by their matches, they would teach that equal pairs differ. */
export const forTraining = (partings: Partings): Partings =>
  new Map([...partings].filter(([, parting]) => parting === ALONE));

/** Whether some record stands for rows that the partings put in different entities. */
export function partsCopies(partings: Partings, { recordOf }: Copies): boolean {
  const entityOf = new Map([...partings].map(([row, entity]) => [recordOf[row], entity]));
  return [...partings].some(([row, entity]) => entityOf.get(recordOf[row]) !== entity);
}

/** Splits identical rows, which are in order of id, into records. They part only if labels give them several entities. */
function split(rows: Int32Array, partings: Partings): number[][] {
  const entities = new Set(Array.from(rows, (row) => partings.get(row) ?? ALONE).filter((entity) => entity !== ALONE));
  const groups = new Map<number, number[]>();
  const alone: number[][] = [];
  for (const row of rows) {
    const parting = partings.get(row) ?? UNLABELLED;
    const key = entities.size > 1 ? parting : UNLABELLED;
    if (parting === ALONE) alone.push([row]);
    else groups.get(key)?.push(row) ?? groups.set(key, [row]);
  }
  return [...groups.values(), ...alone];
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
 * Makes records of the rows. Identical informative rows of a source become one, unless labels part them. Records
 * are in order of source, fingerprint and id. Every later stage breaks ties by record number, which is why row order
 * never shows in a result.
 */
export function findCopies(
  { values, cells, prints, starts }: Omit<ParsedRows, "unparsed">,
  layouts: SourceLayout[],
  idOf: (row: number) => string,
  partings: Partings = new Map(),
): Copies {
  const total = prints.length;
  const [rows, recordOf, rowStarts] = [new Int32Array(total), new Int32Array(total), new Int32Array(total + 1)];
  let [size, placed] = [0, 0];
  const place = (row: number) => {
    rows[placed++] = row;
    recordOf[row] = size;
  };
  for (const [source, layout] of layouts.entries()) {
    const fieldCount = layout.telling.length;
    const folds = (row: number) => isInformative(layout, values.wordStarts, cells, row * fieldCount);
    const byValues = (a: number, b: number) => {
      for (let field = 0; field < fieldCount; field++) {
        const [x, y] = [cells[a * fieldCount + field], cells[b * fieldCount + field]];
        if (x !== y) return compareText(valueText(values, x), valueText(values, y)) || x - y;
      }
      return 0;
    };
    const inOrder = (a: number, b: number) => byValues(a, b) || compareText(idOf(a), idOf(b));

    const { keys, payloads } = byFingerprint(prints, starts[source], starts[source + 1]);
    for (let from = 0, to = 1; from < keys.length; from = to++) {
      while (to < keys.length && keys[to] === keys[from]) to++;
      if (to - from > 1) payloads.subarray(from, to).sort(inOrder);
      for (let start = from, end = from + 1; start < to; start = end++) {
        while (end < to && byValues(payloads[start], payloads[end]) === 0 && folds(payloads[end])) end++;
        if (end - start === 1) {
          place(payloads[start]);
          rowStarts[++size] = placed;
          continue;
        }
        for (const copies of split(payloads.subarray(start, end), partings)) {
          for (const row of copies) place(row);
          rowStarts[++size] = placed;
        }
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
