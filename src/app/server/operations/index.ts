/** All that the routes ask of an index. It runs on the index's threads, so what goes in and out is plain data. */

import type { RecordKey } from "../../../entities/directory.ts";
import type { EntityIndex } from "../../../entities/entity-index.ts";
import { entityCalled, links, search } from "./entities.ts";
import { lookup } from "./lookup.ts";
import { extend, properties, reconcile } from "./reconcile.ts";
import { judge, put, remove } from "./writes.ts";

export const OPERATIONS = {
  ...{ lookup, entityCalled, links, search, reconcile, extend, properties, put, remove, judge },
  summary: (index: EntityIndex) => index.summary(),
  changes: (index: EntityIndex, since: number, limit: number) => index.changes({ since, limit }),
  doubts: (index: EntityIndex, limit: number) => index.doubtfulPairs(limit),
  explain: (index: EntityIndex, left: RecordKey, right: RecordKey) => index.explain(left, right),
  verdicts: (index: EntityIndex) => index.verdicts(),
};

export type Operation = keyof typeof OPERATIONS;
export type ArgumentsOf<Name extends Operation> =
  Parameters<(typeof OPERATIONS)[Name]> extends [EntityIndex, ...infer Rest] ? Rest : never;
export type ResultOf<Name extends Operation> = Awaited<ReturnType<(typeof OPERATIONS)[Name]>>;
