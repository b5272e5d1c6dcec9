import { findCandidates } from "../../src/block/block.ts";
import { withThreads } from "../../src/runtime/threads/threads.ts";
import { prepare } from "../../src/store/prepare.ts";
import { datasetOf, planOf } from "../schema/support.ts";

export const PAIRS_ONLY = { entitySize: 2, lookAlikes: 0 };

/** A config that gives each column a type. */
export const typed = (types) => ({
  fields: Object.fromEntries(Object.entries(types).map(([name, type]) => [name, { type }])),
});

/** Lends a runner that starts no thread. */
export const running = (use, onWarning = (_: string) => {}) => withThreads({ threads: 1, onWarning }, undefined, use);

export function preparedOf(config, left, right?) {
  const plan = planOf(config, left, right);
  return running((runner) => prepare(datasetOf(left, right), plan, runner));
}

/** The candidates as pairs of rows, in which the right table's rows follow the left's. */
export async function blocked(config, left, right?) {
  const prepared = await preparedOf(config, left, right);
  const warnings = [];
  const { a, b } = await running(
    (runner) => findCandidates(prepared, PAIRS_ONLY, runner, "to learn"),
    (warning) => warnings.push(warning),
  );
  const rowOf = (record) => prepared.copies.rows[prepared.copies.rowStarts[record]];
  return { pairs: Array.from(a, (_, i) => [rowOf(a[i]), rowOf(b[i])].sort((x, y) => x - y)), warnings };
}
