import { leastLevel, scoreOf } from "../../../cluster/scores.ts";
import { currentId } from "../../../entities/feed.ts";
import { IN_DOUBT } from "../../../entities/file/format.ts";
import { LIST } from "../../../entities/file/sql.ts";
import { readEntity } from "../../../entities/read/entities.ts";
import { explainPair } from "../../../entities/read/explain.ts";
import type { Modelled } from "../../../entities/state.ts";
import type { Clusters, Link } from "../../page/subject.ts";

const AT_ONCE = 200;

const oldestRow = (record: string) => `(SELECT min(row) FROM members WHERE record = ${record})`;
const LINKS = `SELECT ${oldestRow("a")}, ${oldestRow("b")}, probability, a, b FROM pairs`;

const linkOf = ({ model }: Modelled, [a, b, level]: number[]): Link => ({
  a,
  b,
  score: scoreOf(model.calibration, level),
});

/** The doubtful links on one side of the threshold, from the nearest to it. */
export function* linksFromThreshold(index: Modelled, side: "above" | "below"): Generator<Link> {
  const { calibration, summary } = index.model;
  const [beyond, order] = side === "above" ? [">", "ASC"] : ["<", "DESC"];
  const sql = `${LINKS} WHERE (probability, a, b) ${beyond} (?, ?, ?) AND ${IN_DOUBT}
    ORDER BY probability ${order}, a ${order}, b ${order} LIMIT ${AT_ONCE}`;
  let after: number[] | undefined = [leastLevel(calibration, summary.threshold, 1), -1, -1];
  while (after) {
    const rows: number[][] = index.db.all(sql, ...after);
    for (const row of rows) yield linkOf(index, row);
    after = rows.at(AT_ONCE - 1)?.slice(2);
  }
}

/** An index's entities, for the review page. */
export function clustersOf(index: Modelled): Clusters {
  const { db } = index;
  const clusterOf = (row: number) => db.value<number>("SELECT entity FROM members WHERE row = ?", row);
  const rowsOf = (entity: number) =>
    db.all<[number]>("SELECT row FROM members WHERE entity = ? ORDER BY row", entity).flat();
  return {
    clusterOf,
    rowsOf,
    current: (id) => [currentId(index, id)].find((entity) => rowsOf(entity).length > 0),
    linksOf(rows) {
      const records = `(SELECT record FROM members WHERE row IN ${LIST})`;
      const found = db.all<number[]>(`${LINKS} WHERE a IN ${records} OR b IN ${records}`, JSON.stringify(rows));
      return found.map((row) => linkOf(index, row));
    },
    *weakLinks() {
      for (const link of linksFromThreshold(index, "above")) if (clusterOf(link.a) === clusterOf(link.b)) yield link;
    },
    *all() {
      const sql = `SELECT entity FROM members WHERE entity > ? GROUP BY entity HAVING count(*) > 1 LIMIT ${AT_ONCE}`;
      const after = (entity: number) => db.all<[number]>(sql, entity).flat();
      for (let some = after(0); some.length > 0; some = after(some[some.length - 1])) yield* some;
    },
    explain(a, b) {
      const explanation = explainPair(index, [a, b]);
      return { ...explanation, score: explanation.pairScore };
    },
    merged: (entity) => readEntity(index, entity)?.merged ?? {},
  };
}
