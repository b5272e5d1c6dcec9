/** From the records that were scored with a query to the entities that it may belong to. */

import { scoreOf } from "../../cluster/scores.ts";
import { HOPELESS } from "../../features/rivals.ts";
import { bestFirst as byScores } from "../../join/choose.ts";
import { sidesOf } from "../../model/sides.ts";
import { type Contender, isOneMore, queryWeigher } from "../../score/query.ts";
import { LIST } from "../file/sql.ts";
import { pairsOf } from "../pairs.ts";
import { overlaps } from "../resolve/rescore.ts";
import { type IndexedRecord, indexedRecord, type StoredRow } from "../rows.ts";
import { distinctOf } from "../sides.ts";
import type { Modelled } from "../state.ts";

/** An entity that a query may belong to, by its closest record. */
export interface Candidate extends IndexedRecord {
  entityId: number;
  /** The probability that the query and the record describe the same thing, from 0 to 1. */
  score: number;
  /** Whether the score reaches the model's threshold. Of a distinct source, only the best record can match. */
  match: boolean;
}

/** A record of the file, scored with a query. */
export interface Scored extends Contender {
  number: number;
  source: number;
  similarity: number;
}

type Placed = Scored & { entityId: number; row: StoredRow; level: number };

/** Of a record's identical rows, the oldest stands for it. */
const FIRST_ROWS = `SELECT record, entity, rows.* FROM (SELECT record, entity, min(row) AS row FROM members
  WHERE record IN ${LIST} GROUP BY record) JOIN rows USING (row)`;

const bestFirst = (x: Placed, y: Placed) => byScores(x, y) || x.row[0] - y.row[0];

const onePerEntity = (all: Placed[]) => all.filter((one, i) => all.findIndex((x) => x.entityId === one.entityId) === i);

export function ranker(index: Modelled): (queries: Scored[][], limit: number) => Candidate[][] {
  const { db, state, model } = index;
  const [sides, distinct, shares] = [sidesOf(model, state.sources), distinctOf(index), overlaps(state)];
  const joins = (source: number) => isOneMore(model.rivals, state.sources[source].within);
  const weighers = sides.map((side, source) =>
    queryWeigher(model, { side: Number(side === 1), overlap: joins(source) ? shares[source][source] : undefined }),
  );

  function weigh(found: Placed[], source: number, stored: Map<number, number[]>): Placed[] {
    const others = joins(source) ? found : onePerEntity(found);
    const levels = weighers[source](others.map((one) => ({ ...one, ownPairs: stored.get(one.number) })));
    return others.map((one, i) => ({ ...one, level: levels[i] }));
  }

  function candidatesOf(found: Placed[], limit: number, stored: Map<number, number[]>): Candidate[] {
    found.sort(bestFirst);
    const weighed = [...new Set(found.map(({ source }) => source))]
      .flatMap((source) =>
        weigh(
          found.filter((one) => one.source === source),
          source,
          stored,
        ),
      )
      .sort(bestFirst);
    const isBeaten = (one: Placed) =>
      distinct[one.source] && weighed.find(({ source }) => source === one.source) !== one;
    return onePerEntity(weighed)
      .slice(0, limit)
      .map((one) => {
        const { source, id, record } = indexedRecord(state, one.row);
        const score = one.level > 0 ? scoreOf(model.calibration, one.level) : 0;
        const match = one.level > 0 && score >= model.summary.threshold && !isBeaten(one);
        return { entityId: one.entityId, source, id, score, match, record };
      });
  }

  return (queries, limit) => {
    const all = queries.flat();
    const rows = db.all<[number, number, ...StoredRow]>(FIRST_ROWS, JSON.stringify(all.map(({ number }) => number)));
    const places = new Map(rows.map(([record, entityId, ...row]) => [record, { entityId, row, level: 0 }]));
    const hopeful = all.filter(({ source, logOdds }) => logOdds > HOPELESS && joins(source));
    const stored = new Map(hopeful.map(({ number }): [number, number[]] => [number, []]));
    for (const pair of stored.size > 0 ? pairsOf(db, stored.keys()) : []) {
      if (pair.sourceA === pair.sourceB) for (const end of [pair.a, pair.b]) stored.get(end)?.push(pair.logOdds);
    }
    return queries.map((scored) => {
      const found = scored.map((one) => ({ ...one, ...places.get(one.number) }) as Placed);
      return candidatesOf(found, limit, stored);
    });
  };
}
