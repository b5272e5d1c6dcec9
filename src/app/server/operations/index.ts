/** All that the routes ask of an index. It runs on the index's threads, so what goes in and out is plain data. */

import type { EntityIndex } from "../../../entities/entity-index.ts";
import { entityCalled } from "./entities.ts";
import { lookup } from "./lookup.ts";
import { readPage, suggest, writePage } from "./page.ts";
import { extend, properties, reconcile } from "./reconcile.ts";
import { judge, put, remove } from "./writes.ts";

export const OPERATIONS = {
  ...{ lookup, entityCalled, readPage, writePage, suggest, reconcile, extend, properties, put, remove, judge },
  summary: (index: EntityIndex) => index.summary(),
  changes: (index: EntityIndex, since: number, limit: number) => index.changes({ since, limit }),
  verdicts: (index: EntityIndex) => index.verdicts(),
};

export type Operation = keyof typeof OPERATIONS;
export type ArgumentsOf<Name extends Operation> =
  Parameters<(typeof OPERATIONS)[Name]> extends [EntityIndex, ...infer Rest] ? Rest : never;
export type ResultOf<Name extends Operation> = Awaited<ReturnType<(typeof OPERATIONS)[Name]>>;
