/** Records as the page shows them. */
import { createHash } from "node:crypto";
import { InputError } from "../../errors.ts";
import { areSame, type FieldValue, fieldValue, headingOf, shownText } from "../../explain/values.ts";
import { recordName } from "../../table/id-pairs.ts";
import { nameKey } from "../../table/sheet.ts";
import { contrast } from "../../text/differences.ts";
import { clipped, quoted } from "../../wording.ts";
import { type Named, namer } from "./naming.ts";
import type { RecordTable, Seen, ShownRecord, ShownVerdict } from "./protocol.ts";
import { type Judged, Outdated, type Records, type Row } from "./subject.ts";

/** Enough of a value to judge it by. */
const MOST_CHARS = 1000;

export const versionOf = (content: unknown): string =>
  createHash("sha256").update(JSON.stringify(content)).digest("base64url").slice(0, 12);

export function rowAt(records: Records, row: number): Row {
  const found = records.rowAt(row);
  if (found) return found;
  throw new Outdated("A record was removed while you looked at it, so nothing was done.");
}

export function shownRecord(records: Records, row: number): ShownRecord {
  const { sources } = records.directory;
  const { source, id, cells } = rowAt(records, row);
  const name = sources.length > 1 ? sources[source].name : undefined;
  // A column that is new to the source changes no record.
  const version = versionOf([name, id, [...cells].filter(([, cell]) => cell !== "")]);
  return { row, version, id, source: name, address: recordName(id, name) };
}

export function checkSeen(records: Records, { row, version }: Seen): void {
  const now = shownRecord(records, row);
  if (now.version === version) return;
  throw new Outdated(
    `The record ${quoted(now.address)} changed while you looked at it, so nothing was done. Look again.`,
  );
}

/** The row that a person means by an id, or by `source:id`. Of two tables that both have the id, the `place` tells. */
export function rowCalled({ directory }: Records, text: string, place: number): number {
  const { sources } = directory;
  const rowsWith = (idIn: (source: string) => string | undefined) =>
    sources.flatMap(({ name }, source) => {
      const id = idIn(name);
      const row = id === undefined ? -1 : directory.inSource(source, id);
      return row < 0 ? [] : { row, name };
    });
  const named = rowsWith((name) => (text.startsWith(`${name}:`) ? text.slice(name.length + 1) : undefined));
  const bare = rowsWith(() => text);
  // An id may have a colon of its own.
  const [found] = bare.length === 1 ? bare : named.length > 0 ? named : sources.length === 2 ? bare.slice(place) : [];
  if (found) return found.row;
  if (bare.length === 0)
    throw new InputError(`There is no record ${quoted(text)}.\nSearch finds one by any of its values.`);
  throw new InputError(
    `Several tables have the id ${quoted(text)}.\nGive its table too, as in ${quoted(recordName(text, bare[0].name))}.`,
  );
}

export function nameReader(records: Records): (row: number) => Named {
  const { plan, directory } = records;
  const fields = plan.fields.map((field) => ({ ...field, columns: [...new Set(field.columns.flat())] }));
  const columns = records.order.flatMap((field) => fields[field].columns);
  const nameOf = namer({ fields, sources: [{ columns }], titles: plan.titles ?? [] });
  return (row) => {
    const { source, id, cells } = rowAt(records, row);
    return nameOf({ source: directory.sources[source].name, id, record: Object.fromEntries(cells) });
  };
}

export function shownVerdicts(records: Records, verdicts: Judged[]): ShownVerdict[] {
  const nameOf = nameReader(records);
  const shown = (row: number) => ({ ...shownRecord(records, row), name: nameOf(row).name });
  return verdicts.map(({ a, b, answer }) => ({ left: shown(a), right: shown(b), answer }));
}

/** The fields that have columns of their own, and then the columns that feed none: for each, every row's value. */
export function columnsOf(records: Records, numbers: number[]): FieldValue[][] {
  const { plan, order } = records;
  const rows = numbers.map((row) => rowAt(records, row));
  const fields = order.map((field) =>
    rows.map(({ source, cells, normalised }) =>
      fieldValue(plan.fields[field], source, (column) => cells.get(column), normalised[field]),
    ),
  );
  const others = new Map<string, FieldValue[]>();
  for (const [at, { cells }] of rows.entries()) {
    const fed = new Set(fields.flatMap((values) => values[at].columns));
    for (const [name, written] of [...cells].filter(([column]) => !fed.has(column))) {
      const absent: FieldValue = { name, type: "text", columns: [], written: "", normalised: "" };
      const values = others.get(nameKey(name)) ?? rows.map(() => absent);
      others.set(nameKey(name), values.with(at, { ...absent, columns: [name], written, normalised: written }));
    }
  }
  return [...fields, ...others.values()].filter((values) =>
    values.some(({ columns, written }) => columns.length > 0 && written !== ""),
  );
}

/** A value against the commonest of the others, or against none if most of the others are the same as it. */
export function contrastAmong(values: FieldValue[], at: number) {
  const own = values[at];
  const others = values.filter((other, i) => i !== at && other.normalised !== "");
  const support = (value: FieldValue) => values.filter((other) => areSame(value, other)).length;
  const [usual = values[at === 0 ? values.length - 1 : 0]] = others
    .map((value) => ({ value, count: support(value) + Number(areSame(value, own)) / 2 }))
    .sort((x, y) => y.count - x.count)
    .map(({ value }) => value);
  const [text, other] = [own, usual].map((value) => clipped(shownText(value), MOST_CHARS));
  const isMissing = own.normalised === "" || usual.normalised === "";
  const found = contrast(text, isMissing ? "" : other, areSame(own, usual));
  return { sign: found.sign, meaning: found.meaning, segments: found.sides[0] };
}

export function recordTable(records: Records, rows: number[], columns = columnsOf(records, rows)): RecordTable {
  const cellAt = (values: FieldValue[], at: number) =>
    values[at].columns.length === 0 && values[at].normalised === "" ? null : contrastAmong(values, at).segments;
  return {
    headings: columns.map((values) => clipped(headingOf(values), 80)),
    records: rows.map((row, at) => ({
      ...shownRecord(records, row),
      cells: columns.map((values) => cellAt(values, at)),
    })),
  };
}
