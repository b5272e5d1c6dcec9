import { FIELD_TYPES } from "../../src/types/index.ts";
import { DEFAULT_FORMAT } from "../../src/types/type.ts";
import { wordOf } from "../../src/types/words/roles.ts";

export const textOf = (type, cell, part?) => FIELD_TYPES[type].parse(cell, { ...DEFAULT_FORMAT, part }).text;

/**
 * A record is a cell, a list of cells in fields of their own, or cells by part. Every word is as rare as any other,
 * and `times` says how many records have the values.
 */
function valuesOf(type, record) {
  const cells = typeof record === "string" ? [record] : record;
  return Object.entries(cells)
    .filter(([key]) => key !== "times")
    .flatMap(([key, cell], field) => {
      const part = Array.isArray(cells) ? undefined : key || undefined;
      const { text, number } = FIELD_TYPES[type].parse(cell, { ...DEFAULT_FORMAT, part });
      const words = text.split(/[ -]/).map((word) => wordOf(word, 0.5));
      return text === "" ? [] : [{ field, part, text, number, words, rarity: 0.5, count: cells.times ?? 1 }];
    });
}

/** The measures that are not 0 for two records. */
export function findings(type, a, b) {
  const { read, compare } = FIELD_TYPES[type].evidence;
  const [first, second] = [a, b].map((record) => valuesOf(type, record)).map((v) => (v.length ? read(v) : undefined));
  return first === undefined || second === undefined ? {} : compare(first, second);
}

export function shareKey(type, a, b, part?) {
  const [first, second] = [a, b].map((cell) => FIELD_TYPES[type].keys(textOf(type, cell, part), part));
  return first.some((key) => second.includes(key));
}
