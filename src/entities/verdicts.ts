import { DisjointSets } from "../collections/disjoint-sets.ts";
import { InputError } from "../errors.ts";
import { chainBetween, chainText } from "../labels/conflicts.ts";
import type { Labels } from "../labels/labels.ts";
import { findLabelled } from "../labels/records.ts";
import type { RowLabels } from "../labels/row-labels.ts";
import type { Sides } from "../labels/sides.ts";
import type { RunOptions } from "../run.ts";
import { recordName } from "../table/id-pairs.ts";
import { placeOf } from "../table/sheet.ts";
import { quoted } from "../wording.ts";
import { directoryOf, type RecordKey } from "./directory.ts";
import type { Connection } from "./file/connection.ts";
import { LIST } from "./file/sql.ts";
import { placesOf, rowsNumbered } from "./rows.ts";
import type { Snapshot } from "./state.ts";

/** What a person decided about two records. */
export interface Verdict {
  left: RecordKey;
  right: RecordKey;
  match: boolean;
}

/** A verdict by the numbers of its rows, with `a < b`. */
export type RowVerdict = [a: number, b: number, match: number];

export const rowsOf = (verdicts: RowVerdict[]): number[] => verdicts.flatMap((verdict) => verdict.slice(0, 2));

const allVerdicts = (db: Connection): RowVerdict[] => db.all("SELECT * FROM verdicts");

/** The verdicts as the labels of a batch that has all the rows, in this order. */
export function truthOf({ db, state }: Snapshot, rows: Int32Array, complete: boolean): RowLabels | undefined {
  const places = placesOf(state, rows);
  const verdicts = allVerdicts(db)
    .map(([a, b, match]) => [Math.min(places[a], places[b]), Math.max(places[a], places[b]), match])
    .sort((x, y) => x[0] - y[0] || x[1] - y[1]);
  if (verdicts.length === 0) return undefined;
  const sets = new DisjointSets(rows.length);
  for (const [a, b, match] of verdicts) if (match) sets.union(a, b);
  const [a, b] = [0, 1].map((end) => Int32Array.from(verdicts, (verdict) => verdict[end]));
  const match = Uint8Array.from(verdicts, (verdict) => verdict[2]);
  return { complete, entityOf: rows.map((_, place) => sets.find(place)), pairs: { a, b, match } };
}

export function verdictsOf(db: Connection, rows: Iterable<number>): RowVerdict[] {
  return db.all(`SELECT * FROM verdicts WHERE a IN ${LIST} OR b IN ${LIST}`, JSON.stringify([...rows]));
}

/** The rows that are judged not to match some other. They share no record, since they may have to part from a copy. */
export const rowsApart = (verdicts: RowVerdict[]): Set<number> =>
  new Set(verdicts.flatMap(([a, b, match]) => (match ? [] : [a, b])));

function keysOfRows({ db, state }: Snapshot, rows: number[]): Map<number, RecordKey> {
  return new Map(
    rowsNumbered(db, rows).map(([row, source, id]) => [
      row,
      { source: state.sources[source].name, id: JSON.parse(id) },
    ]),
  );
}

export function listVerdicts(index: Snapshot): Verdict[] {
  const verdicts = allVerdicts(index.db);
  const keys = keysOfRows(index, rowsOf(verdicts));
  return verdicts.map(([a, b, match]) => ({
    left: keys.get(a) as RecordKey,
    right: keys.get(b) as RecordKey,
    match: match === 1,
  }));
}

/** Verdicts, with the place in their file of each that came from one. */
export interface Given {
  verdicts: RowVerdict[];
  placeOf?(verdict: number): string;
}

/** Labels as verdicts. `added` are the sources that came with them, in which their ids are sought first. */
export function verdictsOfLabels(index: Snapshot, labels: Labels, added: number[], run: RunOptions): Given {
  const { sources } = index.state;
  const linksTwo = sources.length === 2 && sources.some(({ within }) => !within);
  const given = [...new Set(added)].filter((source) => source >= 0);
  const usual: Sides | undefined =
    given.length === 2 ? [given[0], given[1]] : linksTwo ? [0, 1] : sources.length === 1 ? [0, 0] : undefined;
  const rows = findLabelled(directoryOf(index), labels, { usual, loosely: true }, run);
  const known = [...rows.keys()].filter((i) => Math.min(...rows[i]) >= 0);
  return {
    verdicts: known.map((i) => [...rows[i], labels.match[i]]),
    placeOf: (verdict) => `${placeOf(labels, known[verdict])} of ${labels.name}`,
  };
}

/** Says where a verdict was given, if that was in a file just now. */
type Where = (verdict: RowVerdict) => string;

function namesOf(index: Snapshot, [a, b]: RowVerdict, between: string): string {
  const keys = keysOfRows(index, [a, b]);
  const nameOf = ({ source, id }: RecordKey) => recordName(id, index.state.sources.length > 1 ? source : undefined);
  return [a, b].map((row) => quoted(nameOf(keys.get(row) as RecordKey))).join(` ${between} `);
}

function contradiction(index: Snapshot, verdict: RowVerdict, where: Where, reason: string): InputError {
  const place = where(verdict) && `, which is${where(verdict)}`;
  return new InputError(
    `The verdicts call ${namesOf(index, verdict, "and")} a non-match, but ${reason}.\n` +
      `Correct the non-match${place}, or the match that is wrong.`,
  );
}

/** Refuses a non-match between rows that a chain of matches joins, among the verdicts that these rows lead to. */
function checkChains(index: Snapshot, rows: number[], where: Where): void {
  const places = new Map<number, number>();
  const reached: RowVerdict[] = [];
  for (let next = rows; next.length > 0; ) {
    for (const row of next) if (!places.has(row)) places.set(row, places.size);
    const verdicts = verdictsOf(index.db, next);
    for (const verdict of verdicts) reached.push(verdict);
    next = verdicts.flatMap(([a, b, match]) => (match ? [a, b] : [])).filter((row) => !places.has(row));
  }
  const sets = new DisjointSets(places.size);
  for (const [a, b, match] of reached) if (match) sets.union(places.get(a) ?? 0, places.get(b) ?? 0);
  for (const verdict of reached.filter(([, , match]) => !match)) {
    const [a, b] = [places.get(verdict[0]), places.get(verdict[1])];
    if (a === undefined || b === undefined || sets.find(a) !== sets.find(b)) continue;
    const chain = chainBetween(reached, verdict[0], verdict[1]).map(
      (i) => namesOf(index, reached[i], "=") + where(reached[i]),
    );
    throw contradiction(index, verdict, where, `other verdicts join them through other records: ${chainText(chain)}`);
  }
}

/** Stores verdicts, each in place of any earlier one on its pair. Gives those that were news. */
export async function storeVerdicts(index: Snapshot, { verdicts, placeOf }: Given): Promise<RowVerdict[]> {
  const { db } = index;
  const byPair = new Map<string, RowVerdict>();
  const places = new Map<string, number>();
  const where: Where = (verdict) => {
    const at = places.get(verdict.join());
    return at === undefined || !placeOf ? "" : ` on ${placeOf(at)}`;
  };
  for (const [at, [first, second, match]] of verdicts.entries()) {
    const [a, b] = [Math.min(first, second), Math.max(first, second)];
    places.set([a, b, match].join(), at);
    if (a === b && !match) throw contradiction(index, [a, b, 0], where, "they are one record");
    if (places.has([a, b, 1 - match].join()))
      throw contradiction(index, [a, b, 0], where, `also a match${where([a, b, 1])}`);
    if (a !== b) byPair.set(`${a} ${b}`, [a, b, match]);
  }
  const news = [...byPair.values()].filter(
    ([a, b, match]) => db.value("SELECT match FROM verdicts WHERE a = ? AND b = ?", a, b) !== match,
  );
  await db.put("verdicts", news);
  checkChains(index, rowsOf(news), where);
  return news;
}
