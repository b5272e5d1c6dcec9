import type { Column } from "../table/column.ts";
import { FIELD_TYPE_NAMES, FIELD_TYPES, type FieldType } from "../types/index.ts";
import { mergeProfiles, type Profile, profileColumn } from "../types/profile.ts";
import { commonestUnit } from "../types/quantity.ts";
import type { Field } from "./field.ts";
import { type Candidate, type Group, pairColumns } from "./pairing.ts";

function inferType(profile: Profile): FieldType {
  return FIELD_TYPE_NAMES.find((type) => FIELD_TYPES[type].recognise(profile)) ?? "text";
}

function candidatesOf(columns: Column[]): Candidate[] {
  return columns.flatMap((column) => {
    const profile = profileColumn(column);
    return profile.sample.length === 0 ? [] : [{ name: column.name, profile, type: inferType(profile) }];
  });
}

/** The type of a field whose columns may each look like something else. */
function commonType(columns: Candidate[]): FieldType {
  const types = new Set(columns.map(({ type }) => type));
  if (types.size === 1) return columns[0].type;
  // On its own, a part of a name looks like any other word.
  if (types.has("name") && [...types].every((type) => ["name", "text", "category"].includes(type))) return "name";
  const merged = mergeProfiles(columns.map(({ profile }) => profile));
  // Bare numbers opposite dates are serial dates, which inference accepts only under such a header.
  const header = types.has("date") ? `${merged.header} date` : merged.header;
  const fitting = FIELD_TYPE_NAMES.filter(
    (type) => types.has(type) && FIELD_TYPES[type].recognise({ ...merged, header }),
  );
  return fitting[0] ?? inferType(merged);
}

function fieldOf([left, right]: Group, name: string): Field {
  const columns = [...left, ...right];
  const type = commonType(columns);
  const field: Field = { name, type, left: left.map((c) => c.name), right: right.map((c) => c.name) };
  if (type === "quantity") field.unit = commonestUnit(mergeProfiles(columns.map(({ profile }) => profile)));
  return field;
}

/** Makes a field of every column that has values, given the columns of one table or of two. */
export function inferFields(sides: Column[][]): Field[] {
  const [left, right] = sides.map(candidatesOf);
  if (!right) return left.map((column) => ({ ...fieldOf([[column], []], column.name), right: [column.name] }));
  const taken = new Set<string>();
  return pairColumns(left, right).map((group) => {
    const [a, b] = group;
    let { name } = a.length === 1 || b.length !== 1 ? (a[0] ?? b[0]) : b[0];
    while (taken.has(name)) name += "_";
    taken.add(name);
    return fieldOf(group, name);
  });
}
