/** Makes one record of a cluster's rows. Nothing in it depends on their order. */
import { type RunOptions, warn } from "../run.ts";
import { qualifierOf } from "../schema/alternatives.ts";
import { listOf, type Plan } from "../schema/field.ts";
import { conceptOf } from "../schema/headers.ts";
import { ruleFor, standsFor, useOf } from "../schema/merging.ts";
import type { Reading } from "../schema/reading.ts";
import { knownSources } from "../schema/sources.ts";
import type { Column } from "../table/column.ts";
import { acrossSources, type Dataset, sourceOfRow } from "../table/dataset.ts";
import { POSITIONS } from "../table/open-dataset.ts";
import { fold } from "../text/fold.ts";
import { listed, wordsOf } from "../wording.ts";
import { type MergedColumn, mergedColumns } from "./columns.ts";
import { type Measured, measureColumns } from "./scales.ts";
import { chooseRow, mergeEntries, type Narrowing, sumOf } from "./values.ts";

const highest =
  (rankOf: (row: number) => number): Narrowing =>
  (rows) => {
    const best = rows.reduce((most, row) => Math.max(most, rankOf(row)), -Infinity);
    return rows.filter((row) => rankOf(row) === best);
  };

/** By the date of each row, and by that after the preferred source. A row without a date is never the newest or the oldest. */
function ordersOf(dataset: Dataset, plan: Plan, measured: Map<Column, Measured>, run: RunOptions) {
  const { sources } = dataset;
  const { newestBy, preferSources = [] } = plan.merge ?? {};
  const dated = sources.map(({ sheet }) => sheet.columns.find((column) => useOf(column, plan, sources) === "date"));
  for (const { sheet } of sources.filter((_, source) => newestBy !== undefined && !dated[source])) {
    const remedy = 'If it calls that otherwise, give "newestBy" a list of both names.';
    warn(
      run,
      `${sheet.name} has no column ${listed(listOf(newestBy))}, so in merging its rows count as the oldest. ${remedy}`,
    );
  }
  const dateOf = acrossSources(
    dataset,
    dated.map((column) => (column && measured.get(column)?.at) ?? (() => Number.NaN)),
  );
  const byDate = (sign: number) => highest((row) => (Number.isNaN(dateOf(row)) ? -Infinity : sign * dateOf(row)));
  const known = knownSources(plan, sources);
  const ranks = sources.map(({ name }, source) => {
    const names = [name, plan.sources[known[source]], sources.length === 2 ? POSITIONS[source] : name];
    const rank = names.map((one) => preferSources.indexOf(one)).find((at) => at >= 0);
    return -(rank ?? preferSources.length);
  });
  const [bySource, newest] = [highest((row) => ranks[sourceOfRow(dataset, row)]), byDate(1)];
  const preferred: Narrowing = plan.merge ? (rows) => newest(bySource(rows)) : (rows) => rows;
  return { preferred, newest, oldest: byDate(-1) };
}

const headerWords = (name: string) => fold(wordsOf(name).join(" "));

/** The columns of each address: a home and a work one are two. A state or a country goes with the rest. */
function addressesAmong(columns: MergedColumn[]): MergedColumn[][] {
  const addresses = new Map<string, MergedColumn[]>();
  for (const column of columns) {
    const [{ which, stem }, { field }] = [qualifierOf(headerWords(column.name)), column];
    const isPart = field?.type === "address" || ["state", "country"].includes(conceptOf(stem) ?? "");
    if (isPart) addresses.set(which, [...(addresses.get(which) ?? []), column]);
  }
  return [...addresses.values()].filter(
    (parts) => parts.length > 1 && parts.some(({ field }) => field?.type === "address"),
  );
}

/** The lists of columns that each come from one row. */
function groupsAmong(columns: MergedColumn[], plan: Plan, { sources }: Dataset): MergedColumn[][] {
  if (plan.merge?.wholeRow) return columns.length > 0 ? [columns] : [];
  const free = new Set(columns);
  const named = (plan.merge?.together ?? []).map((names) =>
    [...free].filter(
      (one) =>
        one.columns.some((column) => names.some((name) => standsFor(name, column, plan, sources))) && free.delete(one),
    ),
  );
  return [...named.filter(({ length }) => length > 0), ...addressesAmong([...free])];
}

/**
 * Gives the columns of merged records, ids apart, and the function from a cluster's rows to its cells. With only some of
 * the rows, give the `reading` of all.
 */
export function recordMerger(dataset: Dataset, plan: Plan, run: RunOptions, reading?: Reading) {
  const measured = measureColumns(dataset, plan, reading !== undefined, run);
  const columns = mergedColumns(dataset, plan, measured, reading);
  const orders = ordersOf(dataset, plan, measured, run);
  const rules = new Map(
    columns.map((one) => [
      one,
      one.columns.map((column) => ruleFor(column, plan, dataset.sources)).find(Boolean) ?? one.field?.merge,
    ]),
  );
  const groups = groupsAmong(
    columns.filter((column) => !rules.get(column)),
    plan,
    dataset,
  );
  const groupOf = columns.map((column) => groups.findIndex((group) => group.includes(column)));

  function cellOf(column: MergedColumn, rows: number[]): string {
    const rule = rules.get(column);
    if (rule === "sum") return sumOf(rows.map(column.entryAt), column.decimal);
    if (rows.length === 1) return column.cellAt(rows[0]);
    const isDated = rule === "newest" || rule === "oldest";
    const narrow = isDated ? orders[rule] : rule ? undefined : orders.preferred;
    return mergeEntries(rows.map(column.entryAt), isDated || !rule ? "commonest" : rule, narrow);
  }
  function merge(members: Int32Array): string[] {
    const rows = Array.from(members);
    const chosen = groups.map((group) =>
      rows.length === 1
        ? rows[0]
        : chooseRow(
            rows.map((row) => group.map(({ entryAt }) => entryAt(row))),
            orders.preferred,
          ),
    );
    return columns.map((column, at) => (groupOf[at] < 0 ? cellOf(column, rows) : column.cellAt(chosen[groupOf[at]])));
  }
  return { columns: columns.map(({ name }) => name), merge };
}
