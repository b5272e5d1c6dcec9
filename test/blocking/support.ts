import { findCandidates } from "../../src/predict/block.ts";
import { prepare } from "../../src/predict/prepare.ts";
import { datasetOf, planOf } from "../schema/support.ts";

export const PAIRS_ONLY = { entitySize: 2, lookAlikes: 0 };

/** A config that gives each column a type. */
export const typed = (types) => ({
  fields: Object.fromEntries(Object.entries(types).map(([name, type]) => [name, { type }])),
});

export function preparedOf(config, left, right?) {
  const plan = planOf(config, left, right);
  return Engine.with({ onWarning() {} }, undefined, (engine) => prepare(datasetOf(left, right), plan, engine));
}

/** The candidates as pairs of rows, in which the right table's rows follow the left's. */
export async function blocked(config, left, right?) {
  const prepared = await preparedOf(config, left, right);
  const warnings = [];
  const run = { onWarning: (warning) => warnings.push(warning) };
  const { a, b } = await Engine.with(run, undefined, (engine) => findCandidates(prepared, PAIRS_ONLY, engine));
  const rowOf = (record) => prepared.copies.rows[prepared.copies.rowStarts[record]];
  return { pairs: Array.from(a, (_, i) => [rowOf(a[i]), rowOf(b[i])].sort((x, y) => x - y)), warnings };
}
