import { DisjointSets } from "../collections/disjoint-sets.ts";
import { InputError } from "../errors.ts";
import type { Labels } from "../labels/labels.ts";
import { type RunOptions, warn } from "../run.ts";
import { plainId } from "../table/formula.ts";
import { placeOf } from "../table/sheet.ts";
import { counted, quoted } from "../wording.ts";
import type { Connection } from "./file/connection.ts";
import { LIST } from "./file/sql.ts";
import { findRow, rowsNumbered } from "./rows.ts";
import { sourceNamed } from "./sources.ts";
import type { Snapshot } from "./state.ts";

/** Names one record of an index. */
export interface RecordKey {
  source: string;
  id: string;
}

/** What a person decided about two records. */
export interface Verdict {
  left: RecordKey;
  right: RecordKey;
  match: boolean;
}

/** A verdict by the numbers of its rows, with `a < b`. */
export type RowVerdict = [a: number, b: number, match: number];

export const rowsOf = (verdicts: RowVerdict[]): number[] => verdicts.flatMap((verdict) => verdict.slice(0, 2));

export const allVerdicts = (db: Connection): RowVerdict[] => db.all("SELECT * FROM verdicts");

export function verdictsOf(db: Connection, rows: Iterable<number>): RowVerdict[] {
  return db.all(`SELECT * FROM verdicts WHERE a IN ${LIST} OR b IN ${LIST}`, JSON.stringify([...rows]));
}

/** The rows that are judged not to match some other. They share no record, since they may have to part from a copy. */
export const rowsApart = (verdicts: RowVerdict[]): Set<number> =>
  new Set(verdicts.flatMap(([a, b, match]) => (match ? [] : [a, b])));

export function rowOfKey({ db, state }: Snapshot, { source, id }: RecordKey): number {
  const row = findRow(db, sourceNamed(state, source), String(id));
  if (row) return row[0];
  throw noRecord({ source, id });
}

export function noRecord({ source, id }: RecordKey): InputError {
  return new InputError(
    `The index has no record ${quoted(String(id))} of ${quoted(String(source))}.\nCheck both names.`,
  );
}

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

/** Labels as verdicts. `added` are the sources that came with them, in which their ids are sought first. */
export function verdictsOfLabels(index: Snapshot, labels: Labels, added: number[], run: RunOptions): RowVerdict[] {
  const { db, state } = index;
  const all = [...state.sources.keys()];
  const linksTwo = all.length === 2 && state.sources.some(({ within }) => !within);
  const sides = new Set(added).size === 2 ? [...new Set(added)] : linksTwo ? all : [];
  const rowsIn = (sources: number[], id: string) =>
    sources.flatMap((source) => (findRow(db, source, id) ?? findRow(db, source, plainId(id)))?.[0] ?? []);
  const rowOf = (id: string, side: number, place: number): number | undefined => {
    const named = [labels.leftSource, labels.rightSource][side][place];
    if (named !== undefined) return rowsIn([sourceNamed(state, named)], id).at(0);
    const expected = rowsIn(sides.slice(side, side + 1), id);
    const rows = expected.length > 0 ? expected : rowsIn(all, id);
    if (rows.length <= 1) return rows[0];
    throw new InputError(
      `${labels.name} has the id ${quoted(id)} on ${placeOf(labels, place)}, which several sources have.\n` +
        "Give it the columns left_source and right_source.",
    );
  };

  const verdicts = labels.match.flatMap((match, i): RowVerdict[] => {
    const [a, b] = [rowOf(labels.left[i], 0, i), rowOf(labels.right[i], 1, i)];
    return a === undefined || b === undefined ? [] : [[a, b, match]];
  });
  const unknown = labels.size - verdicts.length;
  if (unknown > 0 && verdicts.length === 0) {
    throw new InputError(`${labels.name} names no pair of records that the index has.\nCheck its ids, and --id.`);
  }
  if (unknown > 0) warn(run, `${labels.name} has ${counted(unknown, "pair")} with an unknown id. They were left out.`);
  return verdicts;
}

function contradiction(index: Snapshot, [a, b]: RowVerdict, reason: string): InputError {
  const keys = keysOfRows(index, [a, b]);
  const [first, second] = [a, b].map((row) => quoted(keys.get(row)?.id ?? ""));
  return new InputError(
    `The verdicts call ${first} and ${second} a non-match, but ${reason}.\nCorrect the verdict that is wrong.`,
  );
}

/** Refuses a non-match between rows that a chain of matches joins, among the verdicts that these rows lead to. */
function checkChains(index: Snapshot, rows: number[]): void {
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
    throw contradiction(index, verdict, "other verdicts join them through other records");
  }
}

/** Stores verdicts, each in place of any earlier one on its pair. Gives those that were news. */
export async function storeVerdicts(index: Snapshot, verdicts: RowVerdict[]): Promise<RowVerdict[]> {
  const { db } = index;
  const byPair = new Map<string, RowVerdict>();
  for (const [first, second, match] of verdicts) {
    const verdict: RowVerdict = [Math.min(first, second), Math.max(first, second), match];
    const key = `${verdict[0]} ${verdict[1]}`;
    if (first === second && !match) throw contradiction(index, verdict, "they are one record");
    if ((byPair.get(key)?.[2] ?? match) !== match) throw contradiction(index, verdict, "also a match");
    if (first !== second) byPair.set(key, verdict);
  }
  const news = [...byPair.values()].filter(
    ([a, b, match]) => db.value("SELECT match FROM verdicts WHERE a = ? AND b = ?", a, b) !== match,
  );
  await db.put("verdicts", news);
  checkChains(index, rowsOf(news));
  return news;
}
