const FORMULA = /^(?:[\t\r]|\s*[=+\-@])/;
/** A signed number or a lone dash starts like a formula, but is none. */
const HARMLESS = /^ *(?:[+-](?:\d[\d.,]*|\.\d+)(?:e[+-]?\d+)?|-+) *$/i;

/** Puts an apostrophe before a cell that a spreadsheet would run. */
export function escapeFormula(cell: string): string {
  return FORMULA.test(cell) && !HARMLESS.test(cell) ? `'${cell}` : cell;
}

/** An id without what writing and saving may add to it: our apostrophe, padding, or decomposed accents. */
export function plainId(id: string): string {
  const trimmed = id.trim();
  const unescaped = trimmed.startsWith("'") && FORMULA.test(trimmed.slice(1)) ? trimmed.slice(1).trim() : trimmed;
  return unescaped.normalize("NFC");
}
