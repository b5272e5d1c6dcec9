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

/** Enough of a value to judge it by, and enough of one that every record has. */
const MOST_CHARS = { differing: 1000, shared: 120 };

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

/** The row that `source:id` names, if it names one. */
export function rowAddressed({ directory }: Records, text: string): number | undefined {
  return directory.sources
    .map(({ name }, source) =>
      text.startsWith(`${name}:`) ? directory.inSource(source, text.slice(name.length + 1)) : -1,
    )
    .find((row) => row >= 0);
}

/** The row that a person means by an id, or by `source:id`. Of two tables that both have the id, the `place` tells. */
export function rowCalled(records: Records, text: string, place: number): number {
  const { sources } = records.directory;
  const bare = sources
    .map(({ name }, source) => ({ name, row: records.directory.inSource(source, text) }))
    .filter(({ row }) => row >= 0);
  // An id may have a colon of its own.
  const row =
    bare.length === 1
      ? bare[0].row
      : (rowAddressed(records, text) ?? (sources.length === 2 ? bare[place]?.row : undefined));
  if (row !== undefined) return row;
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
      values[at] = { ...absent, columns: [name], written, normalised: written };
      others.set(nameKey(name), values);
    }
  }
  return [...fields, ...others.values()].filter((values) =>
    values.some(({ columns, written }) => columns.length > 0 && written !== ""),
  );
}

/** Each value of a column against the commonest of the others. So it is marked unless most of those are the same as it. */
export function contrastsOf(values: FieldValue[]) {
  const counts = new Map<string, { value: FieldValue; count: number }>();
  for (const value of values.filter(({ normalised }) => normalised !== ""))
    counts.set(value.normalised, { value, count: (counts.get(value.normalised)?.count ?? 0) + 1 });
  const [first, second] = [...counts.values()].sort((x, y) => y.count - x.count);
  const most = MOST_CHARS[first?.count === values.length && first.count > 1 ? "shared" : "differing"];
  return values.map((own) => {
    const isAlone = own.normalised === first?.value.normalised && first.count === 1;
    const usual = own.normalised === "" ? undefined : (isAlone ? second : first)?.value;
    const [text, other] = [own, usual].map((value) => (value ? clipped(shownText(value), most) : ""));
    const { sides, ...sign } = contrast(text, other, usual !== undefined && areSame(own, usual));
    const isAbsent = own.columns.length === 0 && own.normalised === "";
    return { ...sign, segments: isAbsent ? null : sides[0] };
  });
}

export function recordTable(records: Records, rows: number[], columns = columnsOf(records, rows)): RecordTable {
  const contrasts = columns.map(contrastsOf);
  return {
    headings: columns.map((values) => clipped(headingOf(values), 80)),
    records: rows.map((row, at) => ({
      ...shownRecord(records, row),
      cells: contrasts.map((column) => column[at].segments),
    })),
  };
}
