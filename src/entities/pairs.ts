import { HOPELESS, Rivals } from "../features/rivals.ts";
import type { Connection } from "./file/connection.ts";
import { asJson, type Cell, LIST } from "./file/sql.ts";

export const BY_A = 1;
export const BY_B = 2;

/** A scored pair of records, by their numbers in the file, with `a < b`. */
export interface Pair {
  a: number;
  b: number;
  sourceA: number;
  sourceB: number;
  /** Which of the two have the other among their candidates. */
  chosen: number;
  identical: boolean;
  /** Seen alone, and then among its rivals. */
  logOdds: number;
  probability: number;
}

export const pairKey = ({ a, b }: { a: number; b: number }): string => `${a} ${b}`;

/** Whether the pair can be a match or a rival. The others only lower the mean of two groups' pairs. */
export const isHopeful = ({ logOdds, identical }: Pair): boolean => logOdds > HOPELESS || identical;

export const endsOf = (pairs: { a: number; b: number }[]): Set<number> => new Set(pairs.flatMap(({ a, b }) => [a, b]));

export function rowOfPair({ a, b, sourceA, sourceB, chosen, identical, logOdds, probability }: Pair): Cell[] {
  return [a, b, sourceA, sourceB, chosen, Number(identical), logOdds, probability];
}

const OF_RECORDS = `SELECT ${asJson("a", "b", "source_a", "source_b", "chosen", "identical", "log_odds", "probability")}
  FROM pairs WHERE a IN ${LIST} OR b IN ${LIST}`;

/** Every pair that one of these records is in. */
export function pairsOf(db: Connection, records: Iterable<number>): Pair[] {
  const rows = db.json<number[]>(OF_RECORDS, JSON.stringify([...records]));
  return rows.map(([a, b, sourceA, sourceB, chosen, identical, logOdds, probability]) => ({
    a,
    b,
    sourceA,
    sourceB,
    chosen,
    identical: identical === 1,
    logOdds: Math.fround(logOdds),
    probability: Math.fround(probability),
  }));
}

/** The rivals that these pairs make, for all their records or `only` some. `placeOf` gives a record's number in them. */
export function rivalsAmong(pairs: Pair[], sources: number, only?: ReadonlySet<number>) {
  const places = new Map<number, number>();
  const sourceOf: number[] = [];
  for (const { a, b, sourceA, sourceB } of pairs) {
    if (!places.has(a)) places.set(a, sourceOf.push(sourceA) - 1);
    if (!places.has(b)) places.set(b, sourceOf.push(sourceB) - 1);
  }
  const placeOf = (record: number) => places.get(record) ?? -1;
  const rivals = new Rivals(Uint16Array.from(sourceOf), sources);
  for (const { a, b, sourceA, sourceB, logOdds } of pairs) {
    if (only?.has(a) ?? true) rivals.addTo(placeOf(a), sourceB, logOdds);
    if (only?.has(b) ?? true) rivals.addTo(placeOf(b), sourceA, logOdds);
  }
  return { rivals, placeOf };
}
