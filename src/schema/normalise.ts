import type { Growing } from "../collections/memory.ts";
import type { Extensions } from "../extensions.ts";
import { MOST_CHARS } from "../records/records.ts";
import { type Column, distinctCount, valueReader } from "../table/column.ts";
import type { Sheet } from "../table/sheet.ts";
import { fold } from "../text/fold.ts";
import { MOST_ALTERNATIVES, OR } from "../text/lists.ts";
import { phraseFinder } from "../text/phrases.ts";
import { FIELD_TYPES } from "../types/index.ts";
import { DECLINED } from "../types/parsing/bytes.ts";
import { isMissingMarker, mayStartMarker } from "../types/parsing/markers.ts";
import { MISSING, textValue, type Value } from "../types/value.ts";
import { itemsIn } from "./alternatives.ts";
import { cellReader } from "./cells.ts";
import { compilePattern, type Field, type Plan } from "./field.ts";
import { configuredFormat } from "./formats.ts";
import type { FieldReading, Reading } from "./reading.ts";
import { neededColumn } from "./sources.ts";

export type { Extensions } from "../extensions.ts";
export type { Value } from "../types/value.ts";
export { checkExtensions } from "./extensions.ts";

type RowReader = (row: number) => Value;

/** Values are numbered as they first appear, so the common ones have low numbers and only those are remembered. */
const MOST_REMEMBERED = 1 << 16;

function columnReader(column: Column, normalise: (cell: string) => Value): RowReader {
  const { codes } = column;
  const cellOf = valueReader(column);
  const distinct = distinctCount(column);
  const repeats = distinct < codes.length * 0.7;
  const remembered = new Array<Value | undefined>(repeats ? Math.min(distinct, MOST_REMEMBERED) : 0).fill(undefined);
  return (row) => {
    const code = codes[row];
    if (code >= remembered.length) return normalise(cellOf(code).trim());
    remembered[code] ??= normalise(cellOf(code).trim());
    return remembered[code];
  };
}

/** The first value that parsed, or else the first that is not missing. */
function firstOf(readers: RowReader[]): RowReader {
  if (readers.length === 1) return readers[0];
  return (row) => {
    let fallback = MISSING;
    for (const reader of readers) {
      const value = reader(row);
      if (value.text !== "" && !value.unparsed) return value;
      if (fallback === MISSING) fallback = value;
    }
    return fallback;
  };
}

/** The values of all the columns, separated by spaces. Alternatives stand once each. */
function allOf(readers: RowReader[], alternatives: boolean): RowReader {
  if (readers.length === 1) return readers[0];
  return (row) => {
    let all = MISSING;
    for (const reader of readers) {
      const value = reader(row);
      if (value.text === "" || (alternatives && all.text.split(" ").includes(value.text))) continue;
      const unparsed = all.unparsed || value.unparsed;
      all = all === MISSING ? value : { text: `${all.text} ${value.text}`, number: Number.NaN, unparsed };
    }
    return all;
  };
}

/** One value that lists those of these that parsed, each once, as far as they would be compared. */
function eitherOf(values: Value[]): Value {
  const parsed = values.filter(({ text, unparsed }) => text !== "" && !unparsed);
  if (parsed.length < 2) return parsed[0] ?? values.find(({ unparsed }) => unparsed) ?? MISSING;
  const texts = [...new Set(parsed.flatMap(({ text }) => text.split(OR)))].slice(0, MOST_ALTERNATIVES);
  return textValue(texts.reduce((list, text) => ((list + OR + text).length > MOST_CHARS ? list : list + OR + text)));
}

type Finder = (text: string) => string | undefined;

/** How `fillFrom` gets a value out of other text: by its form, from the known values, or whole. */
function fillFinder(field: Field, vocabulary: string[]): Finder {
  const { kind, find } = FIELD_TYPES[field.type];
  const format = configuredFormat(field);
  if (find) return (text) => find(text, format);
  if (kind !== "exact") return (text) => text;
  const findPhrase = phraseFinder(vocabulary);
  return (text) => findPhrase(fold(text), 0)?.key;
}

function extractFinder(source: string): Finder {
  const pattern = compilePattern(source);
  return (text) => {
    const found = pattern.exec(text);
    return found?.slice(1).find((group) => group !== undefined) ?? found?.[0];
  };
}

function fieldReader(field: Field, from: FieldReading, vocabulary: string[], sheet: Sheet, extensions: Extensions) {
  const { kind } = FIELD_TYPES[field.type];
  const read = cellReader(field, extensions);
  const over = (name: string, normalise: (cell: string) => Value) =>
    columnReader(neededColumn(sheet, name, field.name), normalise);
  const within = (names: string[], find: Finder) => {
    const format = configuredFormat(field);
    return names.map((name) =>
      over(name, (cell) => {
        const found = isMissingMarker(cell) ? undefined : find(cell)?.trim();
        return found ? read(found, format) : MISSING;
      }),
    );
  };
  const own = from.columns.map(({ column, format, real, fillers, missing = [], alternative }) => {
    const absent = [...fillers, ...missing.map((cell) => read(cell.trim(), format).text)];
    const readOne = (cell: string) => {
      if (cell === "" || (isMissingMarker(cell) && !real.includes(cell))) return MISSING;
      const value = read(cell, format);
      return absent.includes(value.text) ? MISSING : value;
    };
    const readList = (cell: string) => {
      const value = eitherOf(itemsIn(cell, field.type).map(readOne));
      return value.unparsed ? readOne(cell) : value;
    };
    return over(column, alternative ? readList : readOne);
  });
  const parts = own.filter((_, at) => !from.columns[at].alternative);
  const whole = kind === "number" || kind === "date" ? firstOf(parts) : allOf(parts, kind === "exact");
  const choices = [whole, ...own.filter((reader) => !parts.includes(reader))];
  return firstOf([
    ...(field.extract ? within(from.extractFrom, extractFinder(field.extract.pattern)) : []),
    choices.length === 1 ? whole : (row) => eitherOf(choices.map((reader) => reader(row))),
    ...within(from.fillFrom, fillFinder(field, vocabulary)),
  ]);
}

/** For each field of the plan, the function from a row of one table to its normalised value. */
export function fieldReaders(
  plan: Pick<Plan, "fields">,
  reading: Reading,
  sheet: Sheet,
  source: number,
  extensions: Extensions = {},
): ((row: number) => Value)[] {
  return plan.fields.map((field, i) =>
    fieldReader(field, reading.sources[source][i], reading.vocabularies[i], sheet, extensions),
  );
}

/**
 * For a field that is just one column, gives the function that appends a row's normalised text with no string made. It
 * says false, and appends nothing, for a row that needs the field's reader.
 */
export function byteReader(field: Field, { columns, extractFrom, fillFrom }: FieldReading, sheet: Sheet) {
  const hasOptions = field.aliases || field.stopwords || field.stem || field.tokenizer || field.transliterate;
  if (hasOptions || columns.length !== 1 || columns[0].alternative) return;
  if (extractFrom.length + fillFrom.length + columns[0].fillers.length > 0 || columns[0].missing) return;
  const parse = FIELD_TYPES[field.type].parseBytes?.(columns[0].format);
  if (!parse) return;
  const { codes, starts, bytes } = neededColumn(sheet, columns[0].column, field.name);
  return (row: number, chars: Growing<Uint16Array>): boolean => {
    const from = starts[codes[row]];
    const to = starts[codes[row] + 1];
    if (to - from < 2 || mayStartMarker(bytes[from], bytes[from + 1])) return false;
    chars.reserve(2 * (to - from));
    const end = parse(bytes, from, to, chars.items, chars.length);
    if (end !== DECLINED) chars.length = end;
    return end !== DECLINED;
  };
}
