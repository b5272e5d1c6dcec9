import { directoryOf } from "../../../entities/directory.ts";
import { type StoredValues, valuesOf } from "../../../entities/records.ts";
import { tablesOf } from "../../../entities/rows.ts";
import { planOf } from "../../../entities/sides.ts";
import { hasModel, type Snapshot } from "../../../entities/state.ts";
import { type RowVerdict, verdictsOf } from "../../../entities/verdicts.ts";
import { fieldOrder } from "../../../explain/values.ts";
import type { Plan } from "../../../schema/field.ts";
import type { Judged, Records } from "../../page/subject.ts";

/** Rows with their normalised values. */
export const ROWS_AND_RECORDS = "rows JOIN members USING (row) JOIN records USING (record)";

const NO_PLAN: Plan = { sources: [], fields: [], keys: [] };

const judged = ([a, b, match]: RowVerdict): Judged => ({ a, b, answer: match ? "match" : "non-match" });

/** An index's records and verdicts, for the review page. */
export function recordsOf(index: Snapshot): Records {
  const { db, state } = index;
  const plan = hasModel(index) ? planOf(index) : NO_PLAN;
  return {
    directory: directoryOf(index),
    plan,
    order: fieldOrder(tablesOf(state, []).dataset, plan),
    within: state.sources.map(({ within }) => within),
    rowAt(row) {
      const sql = `SELECT rows.source, id, rows.cells, records.cells FROM ${ROWS_AND_RECORDS} WHERE row = ?`;
      const found = db.get<[number, string, string, string]>(sql, row);
      if (!found) return undefined;
      const [source, ...json] = found;
      const [id, cells, values] = json.map((text) => JSON.parse(text)) as [string, string[], StoredValues];
      const named = state.sources[source].columns.map(({ name }, at): [string, string] => [name, cells[at] ?? ""]);
      return { source, id, cells: new Map(named), normalised: valuesOf(values).map(({ text }) => text) };
    },
    answersOf: (rows) => verdictsOf(db, rows).map(judged),
    answers: (from, limit) => db.all<RowVerdict>("SELECT * FROM verdicts LIMIT ? OFFSET ?", limit, from).map(judged),
  };
}
