/** Tells, column by column, real values from the markers and fillers that stand in for them. */

import { type Column, valueReader } from "../table/column.ts";
import { FIELD_TYPES, type FieldType } from "../types/index.ts";
import { mayStartMarker } from "../types/parsing/markers.ts";
import { compareText, countValues, nearlyAll, profileColumn, share } from "../types/profile.ts";
import { quoted } from "../wording.ts";

/** Missing markers that are also somebody's name, or a code. */
const ALSO_REAL = /^(?:null|na|nan|nat|nil|blank)$/i;
const LONGEST_PADDED = 8;
/** A name is rare. A marker in the same case as the names around it gives itself away by being common. */
const RARE_SHARE = 0.005;
const RARE_COUNT = 3;

function caseOf(cell: string): "lower" | "upper" | "mixed" {
  if (cell === cell.toLowerCase()) return "lower";
  return cell === cell.toUpperCase() ? "upper" : "mixed";
}

/** The spellings of missing markers that are real values in this column, as the surname Null or the country NA. */
export function realMarkers(column: Column, type: FieldType): string[] {
  const { kind } = FIELD_TYPES[type];
  if (kind === "number" || kind === "date" || type === "phone" || type === "email") return [];
  const read = valueReader(column);
  const found = new Map<string, number>();
  const { starts, bytes } = column;
  let counts: Int32Array | undefined;
  for (let code = 0; code + 1 < starts.length; code++) {
    // Most values are ruled out by their length or first letters, without being decoded.
    const start = starts[code];
    const length = starts[code + 1] - start;
    if (length < 2 || length > LONGEST_PADDED || !mayStartMarker(bytes[start], bytes[start + 1])) continue;
    const cell = read(code).trim();
    if (!ALSO_REAL.test(cell)) continue;
    counts ??= countValues(column);
    if (counts[code] > 0) found.set(cell, (found.get(cell) ?? 0) + counts[code]);
  }
  if (found.size === 0) return [];
  const profile = profileColumn(column);
  const isReal = (marker: string, count: number) => {
    const inStyle = (cell: string) => caseOf(cell) === caseOf(marker);
    if (marker.length === 2 && share(profile, (cell) => /^[a-z]{2}$/i.test(cell) && inStyle(cell)) >= 0.7) return true;
    const rare = count <= Math.max(RARE_COUNT, column.codes.length * RARE_SHARE);
    if (/^[A-Z][a-z]+$/.test(marker)) return kind === "name" || rare;
    return kind === "name" && rare && nearlyAll(profile, inStyle);
  };
  return [...found].flatMap(([marker, count]) => (isReal(marker, count) ? [marker] : [])).sort(compareText);
}

/** What to warn of, if a spreadsheet has rounded some of a column's codes. */
export function damageIn(column: Column, type: FieldType): string | undefined {
  const { damaged } = FIELD_TYPES[type];
  if (!damaged) return undefined;
  const read = valueReader(column);
  let rows = 0;
  let example = "";
  const { starts, bytes } = column;
  let counts: Int32Array | undefined;
  for (let code = 0; code + 1 < starts.length; code++) {
    // Only values with a "+" before their last two digits are decoded.
    if (starts[code + 1] < 3 || bytes[starts[code + 1] - 3] !== PLUS) continue;
    const cell = read(code).trim();
    if (!damaged.test(cell)) continue;
    counts ??= countValues(column);
    rows += counts[code];
    if (counts[code] > 0 && cell > example) example = cell;
  }
  if (rows === 0) return undefined;
  return `numbers that a spreadsheet has rounded, such as ${quoted(example)} (${rows} in all). They are read as missing`;
}

const PLUS = "+".charCodeAt(0);
const FILLER_SHARE = 0.02;
const FILLER_ROWS = 20;
/** A filler is this many times as common as the value of this rank. */
const OUTLIER = 10;

/** Whether the rows that share a value differ in another column, and so are not copies of one record. */
function sharedByMany(column: Column, code: number, count: number, others: Column[]): boolean {
  const enough = Math.min(count / 2, 1000);
  return others.some((other) => {
    const seen = new Set<number>();
    for (let row = 0; row < column.codes.length && seen.size < enough; row++) {
      if (column.codes[row] === code) seen.add(other.codes[row]);
    }
    return seen.size >= enough;
  });
}

/** The cells that far more unlike rows share than any real value of the column. `others` feed the other fields. */
export function findFillers(column: Column, others: Column[]): string[] {
  const counts = countValues(column);
  const least = Math.max(FILLER_ROWS, column.codes.length * FILLER_SHARE);
  const read = valueReader(column);
  const fillers: string[] = [];
  for (let code = 0; code < counts.length; code++) {
    const count = counts[code];
    if (count < least) continue;
    let rivals = 0;
    for (let other = 0; other < counts.length; other++) if (counts[other] * OUTLIER > count) rivals++;
    const standsOut = rivals < OUTLIER && counts.length >= 2 * OUTLIER;
    if (standsOut && sharedByMany(column, code, count, others)) fillers.push(read(code).trim());
  }
  return fillers.sort(compareText);
}
