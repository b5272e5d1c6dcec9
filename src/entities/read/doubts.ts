import { leastLevel, scoreOf } from "../../cluster/scores.ts";
import { IN_DOUBT } from "../file/format.ts";
import { type IndexedRecord, indexedRecord, type StoredRow } from "../rows.ts";
import type { Modelled } from "../state.ts";

export type EntityRecord = IndexedRecord & { entityId: number };

/** Two records whose score is near the threshold. `match` says whether they are in one entity now. */
export interface DoubtfulPair {
  left: EntityRecord;
  right: EntityRecord;
  score: number;
  match: boolean;
}

const NO_VERDICT = `NOT EXISTS (SELECT 1 FROM members x CROSS JOIN members y CROSS JOIN verdicts v
  WHERE x.record = pairs.a AND y.record = pairs.b AND v.a = min(x.row, y.row) AND v.b = max(x.row, y.row))`;

/** The oldest of a record's rows. */
export function recordNumbered({ db, state }: Modelled, record: number): EntityRecord {
  const sql = "SELECT entity, rows.* FROM members JOIN rows USING (row) WHERE record = ? ORDER BY row LIMIT 1";
  const [entityId, ...row] = db.get(sql, record) as [number, ...StoredRow];
  return { entityId, ...indexedRecord(state, row) };
}

/** The pairs nearest the threshold, from the nearest, that have no verdict yet. */
export function doubtfulPairs(index: Modelled, limit: number): DoubtfulPair[] {
  const { calibration, summary } = index.model;
  const level = leastLevel(calibration, summary.threshold, 1);
  const nearest = (comparison: string, order: string) =>
    index.db.all<number[]>(
      `SELECT a, b, probability FROM pairs WHERE probability ${comparison} ? AND ${IN_DOUBT} AND ${NO_VERDICT}
        ORDER BY probability ${order} LIMIT ?`,
      level,
      limit,
    );
  return [...nearest(">=", "ASC"), ...nearest("<", "DESC")]
    .sort((x, y) => Math.abs(x[2] - level) - Math.abs(y[2] - level))
    .slice(0, limit)
    .map(([a, b, probability]) => {
      const [left, right] = [recordNumbered(index, a), recordNumbered(index, b)];
      return { left, right, score: scoreOf(calibration, probability), match: left.entityId === right.entityId };
    });
}
