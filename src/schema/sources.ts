/** Finds the columns that a plan's fields name, in the tables at hand. */
import { InputError } from "../errors.ts";
import type { Column } from "../table/column.ts";
import { findColumn, type Sheet } from "../table/table.ts";
import { suggest } from "../text/suggest.ts";
import { quoted } from "../wording.ts";
import { columnsRead, type Field, type Role } from "./field.ts";

export function absentColumn(sheet: Sheet, column: string, field: string): InputError {
  const choices = sheet.columns.map(({ name }) => name);
  return new InputError(
    `${sheet.name} has no column ${quoted(column)}, which the field ${quoted(field)} needs. ` +
      `${suggest(column, choices)}\n` +
      "Add or rename the column, or train with a config whose fields name the columns that are there.",
  );
}

/** A column that a field cannot do without. */
export function neededColumn(sheet: Sheet, column: string, field: string): Column {
  const found = findColumn(sheet, column);
  if (!found) throw absentColumn(sheet, column, field);
  return found;
}

/** The columns behind the names in `fillFrom` or `extract.from`: a field's columns, else the column of that name. */
export function sourceColumns(fields: Field[], names: string[], sheet: Sheet, role: Role): Column[] {
  return names.flatMap((name) => {
    const own = fields.find((field) => field.name === name)?.[role] ?? [];
    return (own.length > 0 ? own : [name]).flatMap((column) => findColumn(sheet, column) ?? []);
  });
}

/**
 * The role of each table. A model trained to link may be given one table, or its two in the other order,
 * so each takes the role whose columns it has, or comes nearest to having.
 */
export function chooseRoles(fields: Field[], sheets: Sheet[]): Role[] {
  const needed = (role: Role) => fields.flatMap((field) => columnsRead(field, role));
  const lacking = (roles: Role[]) =>
    roles.flatMap((role, side) => needed(role).filter((column) => !findColumn(sheets[side], column))).length;
  // Two tables of one role are refused where one is just the other role's table with a column lost.
  const differs = (role: Role, other: Role) => needed(role).some((column) => !needed(other).includes(column));
  const options: Role[][] = [];
  if (sheets.length === 1) {
    options.push(["left"], ["right"]);
    options.sort(([a], [b]) => needed(b).length - needed(a).length);
  } else {
    options.push(["left", "right"], ["right", "left"]);
    if (differs("left", "right")) options.push(["left", "left"]);
    if (differs("right", "left")) options.push(["right", "right"]);
  }
  return options.sort((a, b) => lacking(a) - lacking(b))[0];
}
