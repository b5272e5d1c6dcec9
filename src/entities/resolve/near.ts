import type { RunOptions } from "../../run.ts";
import { LIST } from "../file/sql.ts";
import { PartialStore } from "../partial-store.ts";
import type { Modelled } from "../state.ts";
import { dropOrphans, placeRows, storeRecords } from "./place.ts";
import { regroup } from "./regroup.ts";
import { rescore } from "./rescore.ts";

/** What changed, with rows by their numbers. */
export interface Edits {
  /** Rows that are new, or need another record. */
  rows: number[];
  /** Those of them whose cells changed. */
  updated?: ReadonlySet<number>;
  /** Records that lost a row. */
  left?: number[];
  /** Rows whose entity is in question for any other reason. */
  affected?: number[];
  /** Verdicts changed, which alone can undo a merge. */
  isJudged?: boolean;
}

/** Resolves the neighbourhood of some changes again. Gives the store that it worked in. */
export async function resolveNear(index: Modelled, edits: Edits, run: RunOptions): Promise<PartialStore> {
  const { rows, updated = new Set(), left = [], affected = [], isJudged } = edits;
  const recordsOf = (some: number[]) =>
    index.db.all<[number]>(`SELECT record FROM members WHERE row IN ${LIST}`, JSON.stringify(some)).flat();
  const partial = new PartialStore(index);
  const former = [...left, ...recordsOf(rows)];
  const created = await placeRows(index, partial, rows, run);
  const dropped = dropOrphans(index, partial, former);
  await storeRecords(index, partial, created);
  const numbers = created.map(({ record }) => partial.numberOf(record));
  const shifted = await rescore(index, partial, { created: numbers, dropped }, run);
  await partial.save();
  await regroup(index, partial, { seeds: [...recordsOf([...rows, ...affected]), ...shifted], updated, isJudged }, run);
  return partial;
}
