import { columnsOf } from "../../model/sides.ts";
import { type RunOptions, warn } from "../../run.ts";
import type { Plan } from "../../schema/field.ts";
import { suggest } from "../../suggest.ts";
import { type Sheet, spellingKey } from "../../table/sheet.ts";
import { quoted } from "../../wording.ts";
import { columnsOfModel } from "../sides.ts";
import type { Modelled } from "../state.ts";

/** Warns of each column of the queries that the index does not know, since its values weigh nothing. */
export function warnOfUnknownColumns(index: Modelled, plan: Plan, queries: Sheet, run: RunOptions): void {
  const read = columnsOf(plan, 0);
  // The usual case, and a single lookup would feel the rest.
  if (queries.columns.every(({ name }) => name === "id" || read.includes(name))) return;
  const compared = columnsOfModel(index.model);
  const stored = index.state.sources.flatMap(({ idColumn = "id", columns }) => [
    idColumn,
    ...columns.map(({ name }) => name),
  ]);
  const known = new Set(["id", ...read, ...stored].map(spellingKey));
  for (const { name } of queries.columns) {
    if (known.has(spellingKey(name))) continue;
    warn(
      run,
      `The index has no column ${quoted(name)}, so that of ${queries.name} went unused. ${suggest(name, compared)}`,
    );
  }
}
