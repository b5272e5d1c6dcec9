/** From the records that were scored with a query to the entities that it may belong to. */

import { scoreOf } from "../../cluster/scores.ts";
import { HOPELESS, Rivals } from "../../features/rivals.ts";
import { edgeProbability, rivalWeigher } from "../../score/rivals.ts";
import { LIST } from "../file/sql.ts";
import { type Pair, pairsOf } from "../pairs.ts";
import { overlaps } from "../resolve/rescore.ts";
import { type IndexedRecord, indexedRecord, type StoredRow } from "../rows.ts";
import { distinctOf, sidesOf } from "../sides.ts";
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
export interface Scored {
  number: number;
  source: number;
  logOdds: number;
  similarity: number;
  /** The two are identical, or a rule matches them. */
  isSure: boolean;
}

type Placed = Scored & { entityId: number; row: StoredRow; level: number };

/** Of a record's identical rows, the oldest stands for it. */
const FIRST_ROWS = `SELECT record, entity, rows.* FROM (SELECT record, entity, min(row) AS row FROM members
  WHERE record IN ${LIST} GROUP BY record) JOIN rows USING (row)`;

const bestFirst = (x: Placed, y: Placed) =>
  y.level - x.level || y.logOdds - x.logOdds || y.similarity - x.similarity || x.row[0] - y.row[0];

const onePerEntity = (all: Placed[]) => all.filter((one, i) => all.findIndex((x) => x.entityId === one.entityId) === i);

export function ranker(index: Modelled): (queries: Scored[][], limit: number) => Candidate[][] {
  const { db, state, model } = index;
  const [sides, distinct, shares] = [sidesOf(index), distinctOf(index), overlaps(state)];
  /** Where duplicates are sought, a query is one more record of the source. Elsewhere it is of a table of its own. */
  const kind = model.rivals?.pairs;
  const joins = (source: number) => kind === "within" || (kind === "all" && state.sources[source].within);
  // How much a table of queries overlaps the index is unknown, so it is taken to be as in training.
  const [least, most] = model.rivals?.overlapRange ?? [0, 1];

  function weigh(found: Placed[], source: number, stored: Map<number, Pair[]>): Placed[] {
    const others = joins(source) ? found : onePerEntity(found);
    const side = Number(sides[source] === 1);
    const rivals = new Rivals(Uint16Array.of(joins(source) ? side : 1 - side, ...others.map(() => side)), 2);
    for (const [i, { number, logOdds }] of others.entries()) {
      rivals.add(0, i + 1, logOdds);
      for (const pair of stored.get(number) ?? []) rivals.addTo(i + 1, side, pair.logOdds);
    }
    const share = joins(source) ? shares[source][source] : (least + most) / 2;
    const among = rivalWeigher(model.rivals, rivals, [
      [share, share],
      [share, share],
    ]);
    return others.map((one, i) => ({
      ...one,
      level: edgeProbability(one.logOdds, among(0, i + 1, one.logOdds), one.isSure),
    }));
  }

  function candidatesOf(found: Placed[], limit: number, stored: Map<number, Pair[]>): Candidate[] {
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
    const stored = new Map(hopeful.map(({ number }): [number, Pair[]] => [number, []]));
    for (const pair of stored.size > 0 ? pairsOf(db, stored.keys()) : []) {
      if (pair.sourceA === pair.sourceB) for (const end of [pair.a, pair.b]) stored.get(end)?.push(pair);
    }
    return queries.map((scored) => {
      const found = scored.map((one) => ({ ...one, ...places.get(one.number) }) as Placed);
      return candidatesOf(found, limit, stored);
    });
  };
}
