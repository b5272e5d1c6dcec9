import type { Plan } from "../schema/field.ts";
import { decideReading, type Reading } from "../schema/reading.ts";
import { planFor } from "../schema/sources.ts";
import type { Runner } from "../stage.ts";
import type { CountedRecords } from "../store/counts.ts";
import { Store } from "../store/store.ts";
import { type Dataset, idReader } from "../table/dataset.ts";
import { addRows, type Copies } from "./copies.ts";
import { countStore } from "./count.ts";
import { addValues, sourceLayouts } from "./parse.ts";

/** Tables made ready for blocking and scoring. */
export interface Prepared {
  dataset: Dataset;
  /** With its columns listed for the dataset's sources. */
  plan: Plan;
  reading: Reading;
  records: CountedRecords;
  copies: Copies;
  /** By field, how many rows had a value that did not fit its type. */
  unparsed: number[];
}

/**
 * Puts the rows in a store, with identical ones as one record but for those to keep `apart`. The columns' formats are
 * detected, unless an earlier `reading` fixes them.
 */
export async function fillStore(
  dataset: Dataset,
  plan: Plan,
  runner: Runner,
  { apart, reading = decideReading(plan, dataset, runner.run) }: { apart?: Set<number>; reading?: Reading } = {},
) {
  const store = new Store(plan.fields.length, sourceLayouts(plan, dataset.within));
  const parsed = [];
  for (const [source, { sheet }] of dataset.sources.entries()) {
    parsed.push(await addValues(store, { plan, reading, sheet, source }, runner));
  }
  const cells = parsed.map((part) => part.cells);
  const orders = parsed.map((part) => part.order);
  const unparsed = parsed.reduce(
    (sums, part) => sums.map((sum, field) => sum + part.unparsed[field]),
    plan.fields.map(() => 0),
  );
  return { store, reading, copies: addRows(store, cells, idReader(dataset), apart, orders), unparsed };
}

/** Normalises the rows into records, and counts how rare everything is. */
export async function prepare(dataset: Dataset, given: Plan, runner: Runner, apart?: Set<number>): Promise<Prepared> {
  const plan = planFor(given, dataset.sources);
  const { store, ...filled } = await fillStore(dataset, plan, runner, { apart });
  return { dataset, plan, records: store.withCounts(await countStore(store, runner)), ...filled };
}
