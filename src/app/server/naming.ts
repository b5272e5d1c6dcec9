/** What a record is called, for people: in search results, previews and OpenRefine. */
import type { EntityIndex } from "../../entities/entity-index.ts";
import type { IndexedRecord } from "../../entities/rows.ts";
import { nameKey } from "../../table/sheet.ts";
import { clipped } from "../../wording.ts";

export type Description = Awaited<ReturnType<EntityIndex["describe"]>>;
type Field = Description["fields"][number];

export interface Named {
  name: string;
  /** Its other values, to tell namesakes apart. */
  description: string;
}

const NAME_PARTS = ["given", "middle", "family"];
/** About two lines of a list. */
const MOST_CHARS = 160;

/** The field that names a record, or the parts of a person's name. Of several, tables put the main one first. */
export function namingFields({ fields, sources, titles }: Description): Field[] {
  const columns = sources.flatMap((source) => source.columns);
  const placeOf = (field: Field) => Math.min(columns.length, ...field.columns.map((name) => columns.indexOf(name)));
  const inOrder = fields.toSorted((x, y) => placeOf(x) - placeOf(y));
  const parts = NAME_PARTS.flatMap(
    (wanted) => inOrder.find(({ type, part }) => type === "name" && part === wanted) ?? [],
  );
  const names = (field: Field) =>
    parts.includes(field) ||
    field.name === titles[0] ||
    (["name", "organisation"].includes(field.type) && field.part === undefined);
  const main = inOrder.find(names) ?? inOrder.find(({ type }) => type === "text") ?? inOrder.at(0);
  return main === undefined ? [] : parts.includes(main) ? parts : [main];
}

export function namer(description: Description): (record: IndexedRecord) => Named {
  const naming = namingFields(description).flatMap(({ columns }) => columns);
  const compared = new Set(description.fields.flatMap(({ columns }) => columns));
  return ({ source, id, record }) => {
    const filled = (columns: string[]) =>
      columns.flatMap((column) => (Object.hasOwn(record, column) && record[column].trim()) || []);
    const others = Object.keys(record).filter((column) => compared.has(column) && !naming.includes(column));
    return {
      name: clipped(filled(naming).join(" ") || `${id} in ${source}`, MOST_CHARS),
      description: clipped(filled(others).join(" · "), MOST_CHARS),
    };
  };
}

/** Gives the function from a column to the name that its sources share: its field's, where each has just one for it. */
export function sharedNames({ fields, sources }: Description): (column: string) => string {
  const names = new Map<string, string>();
  for (const { name, columns } of fields) {
    const keys = new Set([name, ...columns].map(nameKey));
    const isSingle = sources.every((source) => source.columns.filter((one) => keys.has(nameKey(one))).length <= 1);
    for (const key of isSingle ? keys : []) names.set(key, names.get(key) ?? name);
  }
  return (column) => names.get(nameKey(column)) ?? column;
}

/** A name as the values of the fields that hold it: "Ada King" and "King, Ada" both have the family name King. */
export function nameValues(name: string, fields: Field[]): Record<string, string> {
  if (fields.length < 2) return Object.fromEntries(fields.map((field) => [field.name, name]));
  const comma = name.indexOf(",");
  const words = name.trim().split(/\s+/);
  const [given, family] =
    comma < 0 ? [words.slice(0, -1).join(" "), words[words.length - 1]] : [name.slice(comma + 1), name.slice(0, comma)];
  return { [fields[0].name]: given.trim(), [fields[fields.length - 1].name]: family.trim() };
}
