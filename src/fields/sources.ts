/** Finds the columns that a plan's fields name, in the tables at hand. */
import { InputError } from "../errors.ts";
import type { Column } from "../table/column.ts";
import { findColumn, type Sheet } from "../table/table.ts";
import { type Field, listOf } from "./field.ts";
import { suggest } from "./nearest.ts";

/** Which of a field's two lists of columns applies to a table. */
export type Role = "left" | "right";

export function absentColumn(sheet: Sheet, column: string, field: string): InputError {
  const choices = sheet.columns.map(({ name }) => name);
  return new InputError(
    `${sheet.name} has no column "${column}", which the field "${field}" needs. ${suggest(column, choices)}\n` +
      "Add or rename the column, or train with a config whose fields name the columns that are there.",
  );
}

/** The columns behind the names in `fillFrom` or `extract.from`: a field's columns, else the column of that name. */
export function sourceColumns(fields: Field[], names: string[], sheet: Sheet, role: Role): Column[] {
  return names.flatMap((name) => {
    const own = fields.find((field) => field.name === name)?.[role] ?? [];
    return (own.length > 0 ? own : [name]).flatMap((column) => findColumn(sheet, column) ?? []);
  });
}

/** Refuses a name in `fillFrom` or `extract.from` that is neither a field with columns nor a column of any table. */
export function checkSources(fields: Field[], sheets: Sheet[]): void {
  for (const field of fields) {
    for (const name of [...listOf(field.fillFrom), ...listOf(field.extract?.from)]) {
      const isField = fields.some((other) => other.name === name && other.left.length + other.right.length > 0);
      if (!isField && !sheets.some((sheet) => findColumn(sheet, name))) throw absentColumn(sheets[0], name, field.name);
    }
  }
}

/**
 * The role of each table. A model trained to link may be given one table, or its two in the other order,
 * so each takes the role whose columns it has.
 */
export function chooseRoles(fields: Field[], sheets: Sheet[]): Role[] {
  const needed = (role: Role) => fields.flatMap((field) => field[role].map((column) => ({ column, field })));
  const absent = (sheet: Sheet, role: Role) => needed(role).filter(({ column }) => !findColumn(sheet, column));
  const lacking = (roles: Role[]) => roles.reduce((sum, role, side) => sum + absent(sheets[side], role).length, 0);
  // Two tables of one role are refused where one is just the other role's table with a column lost.
  const differs = (role: Role, other: Role) =>
    needed(role).some(({ column }) => !needed(other).some((wanted) => wanted.column === column));
  const options: Role[][] = [];
  if (sheets.length === 1) {
    options.push(["left"], ["right"]);
    options.sort(([a], [b]) => needed(b).length - needed(a).length);
  } else {
    options.push(["left", "right"], ["right", "left"]);
    if (differs("left", "right")) options.push(["left", "left"]);
    if (differs("right", "left")) options.push(["right", "right"]);
  }
  const [roles] = options.sort((a, b) => lacking(a) - lacking(b));
  roles.forEach((role, side) => {
    const [first] = absent(sheets[side], role);
    if (first) throw absentColumn(sheets[side], first.column, first.field.name);
  });
  return roles;
}
