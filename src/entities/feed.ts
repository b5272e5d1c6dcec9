import { pace, type RunOptions } from "../run.ts";
import type { Listing } from "../write/index.ts";
import { type Cell, LIST } from "./file/sql.ts";
import type { Snapshot } from "./state.ts";

/** The file stores a change by its place in this list. */
const KINDS = ["create", "add", "update", "move", "merge", "split", "remove", "keep"] as const;

/**
 * One line of the feed. To replay it: a line with an `id` puts that record in `entityId`, and `remove` empties
 * `entityId`, whose remaining records then follow as `keep`. So no line has to name a record that was removed.
 */
export interface Change {
  sequence: number;
  change: (typeof KINDS)[number];
  entityId: number;
  /** The entity that a record moved from, that was merged into this one, or that this one split from. */
  otherEntityId?: number;
  source?: string;
  id?: string;
}

/** A change to write. It names a row by its number, which means nothing once the row is gone. */
export type Line = [change: Change["change"], entity: number, other: number | null, row: number | null];

export async function writeLines({ db, state }: Snapshot, lines: Iterable<Line>, size: number, run: RunOptions) {
  const merges: Cell[][] = [];
  function* rows(): Generator<Cell[]> {
    for (const [change, entity, other, row] of lines) {
      if (change === "merge") merges.push([other, entity]);
      yield [++state.last.change, KINDS.indexOf(change), entity, other, row];
    }
  }
  await db.put("changes", rows(), pace(run, "noting changes", size));
  await db.put("retired", merges);
}

const PAGE = `SELECT sequence, change, entity, other, source, id FROM changes LEFT JOIN rows USING (row)
  WHERE sequence > ? AND (id NOT NULL OR changes.row IS NULL OR change = ${KINDS.indexOf("create")})
  ORDER BY sequence LIMIT ?`;

/** The changes after `since`, but for those that were only about a record which is gone. */
export function readChanges({ db, state }: Snapshot, since: number, limit: number): Change[] {
  type Row = [number, number, number, number | null, number, string | null];
  return db.all<Row>(PAGE, since, limit).map(([sequence, kind, entityId, other, source, id]) => ({
    sequence,
    change: KINDS[kind],
    entityId,
    ...(other !== null && { otherEntityId: other }),
    ...(id !== null && { source: state.sources[source].name, id: JSON.parse(id) }),
  }));
}

const CHANGES_AT_ONCE = 5000;

export function changeListing(index: Snapshot, since: number): Listing {
  function* rows() {
    const after = (sequence: number) => readChanges(index, sequence, CHANGES_AT_ONCE);
    for (let page = after(since); page.length > 0; page = after(page[page.length - 1].sequence)) {
      for (const { sequence, change, entityId, otherEntityId = "", source = "", id = "" } of page) {
        yield [sequence, change, entityId, otherEntityId, source, id];
      }
    }
  }
  const header = ["sequence", "change", "entity_id", "other_entity_id", "source", "id"];
  return { header, rows: rows(), size: Math.max(0, index.state.last.change - since) };
}

/** The id that lives on for this one, after any merges. */
export function currentId({ db }: Snapshot, entity: number): number {
  for (let id = entity; ; ) {
    const successor = db.value<number>("SELECT successor FROM retired WHERE entity = ?", id);
    if (successor === undefined) return id;
    id = successor;
  }
}

/** The ids that have been merged into this one, directly or through others. */
export function retiredInto({ db }: Snapshot, entity: number): number[] {
  const retired: number[] = [];
  for (let next = [entity]; next.length > 0; retired.push(...next))
    next = db.all<[number]>(`SELECT entity FROM retired WHERE successor IN ${LIST}`, JSON.stringify(next)).flat();
  return retired;
}

/** A row's coming into an entity. */
export interface Arrival {
  sequence: number;
  row: number;
  to: number;
  /** The entity whose merge brought it, if one did. */
  mergedFrom?: number;
  /** The sequence number of that merge, or else its own. */
  mergedAt: number;
}

const [MERGE, ...ARRIVALS] = (["merge", "create", "add", "move"] as const).map((kind) => KINDS.indexOf(kind));

/** Every arrival in these entities, in order. It reads the whole feed. */
export function arrivalsIn({ db }: Snapshot, entities: number[]): Arrival[] {
  const sql = `SELECT * FROM changes WHERE entity IN ${LIST} AND change IN (${MERGE}, ${ARRIVALS}) ORDER BY sequence`;
  const merges = new Map<string, number>();
  return db.all<number[]>(sql, JSON.stringify(entities)).flatMap(([sequence, kind, to, from, row]) => {
    if (kind === MERGE) merges.set(`${from} ${to}`, sequence);
    const merge = merges.get(`${from} ${to}`);
    return kind === MERGE ? [] : { sequence, row, to, mergedFrom: merge && from, mergedAt: merge ?? sequence };
  });
}

/** The rows whose cells have changed since a sequence number. */
export function updatedSince({ db }: Snapshot, since: number): number[] {
  const sql = `SELECT DISTINCT row FROM changes WHERE sequence > ? AND change = ${KINDS.indexOf("update")}`;
  return db.all<[number]>(sql, since).flat();
}
