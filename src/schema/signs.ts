/** Notices a rule on amounts that one table writes as debits and the other as credits. */
import { type RunOptions, warn } from "../run.ts";
import { findColumn, type Sheet } from "../table/sheet.ts";
import { FIELD_TYPES } from "../types/index.ts";
import type { Format } from "../types/type.ts";
import { quoted } from "../wording.ts";
import { profileOf } from "./candidates.ts";
import type { Field } from "./field.ts";

/** `columns` are the field's in each table. A profile's sample is blind to signs, so two tables' hold the same amounts. */
export function warnOfSigns(
  field: Field,
  sheets: Sheet[],
  columns: { column: string; format: Format }[][],
  run: RunOptions,
) {
  const { kind, parse } = FIELD_TYPES[field.type];
  if (kind !== "number" || field.extract) return;
  const tables = columns.flatMap(([own], source) => {
    const column = own && findColumn(sheets[source], own.column);
    if (!column) return [];
    const amounts = profileOf(column).sample.map(({ cell }) => parse(cell, own.format).number);
    return { name: sheets[source].name, column: column.name, amounts: new Set(amounts.filter(Boolean)) };
  });
  for (const [at, first] of tables.entries()) {
    for (const second of tables.slice(at + 1)) {
      const [same, opposite] = [1, -1].map((sign) =>
        [...first.amounts].filter((one) => second.amounts.has(sign * one)),
      );
      if (opposite.length <= same.length) continue;
      const extract = { from: [...new Set([first.column, second.column])], pattern: "\\d[\\d.,' ]*" };
      warn(
        run,
        `The amounts in ${quoted(field.name)} mostly agree but for their sign, as ${Math.min(...opposite)} in ${first.name} ` +
          `and ${-Math.min(...opposite)} in ${second.name}, and a rule takes those for different ones.\n` +
          `Turn the sign in one table, or drop it: in the config that "selfsame init" writes, give the field "extract": ${JSON.stringify(extract)}.`,
      );
    }
  }
}
