/** The names of columns and the parts of a name, as OpenRefine and previews need them. */
import type { EntityIndex } from "../../entities/entity-index.ts";
import { nameKey } from "../../table/sheet.ts";
import type { Field } from "../page/naming.ts";

export type Description = Awaited<ReturnType<EntityIndex["describe"]>>;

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
