/** Makes other tables of a labelled one, so that the prior meets each kind of record in every size and shape. */
import { chance, hashText } from "../../src/collections/hash.ts";
import { compareText } from "../../src/types/profile.ts";
import { Random } from "../made-up/random.ts";
import { typo } from "../made-up/words.ts";
import type { Half, Pair, Row } from "../support/tasks.ts";

const rowsOf = ({ left, right = [] }: Half) => [...left, ...right];
const draw = (id: string, seed: number) => chance(hashText(id), seed);

/** Gives the function from an id to the id that stands for its entity. */
function leaders({ matches }: Half): (id: string) => string {
  const above = new Map<string, string>();
  const leaderOf = (id: string): string => (above.has(id) ? leaderOf(above.get(id) ?? id) : id);
  for (const pair of matches) {
    const [first, second] = pair.map(leaderOf).sort((x, y) => draw(x, 1) - draw(y, 1));
    if (first !== second) above.set(second, first);
  }
  return leaderOf;
}

function entitiesOf(half: Half): Row[][] {
  const leaderOf = leaders(half);
  const entities = new Map<string, Row[]>();
  for (const row of rowsOf(half)) entities.get(leaderOf(row.id))?.push(row) ?? entities.set(leaderOf(row.id), [row]);
  return [...entities.values()];
}

/** At most about `most` records, by whole entities. Only the share `matched` of those keep more than one record. */
export function thinned(half: Half, most: number, matched = 1, seed = 0): Half {
  const leaderOf = leaders(half);
  const stays = (id: string) => id === leaderOf(id) || draw(leaderOf(id), 3 * seed + 2) < matched;
  const share = most / rowsOf(half).filter(({ id }) => stays(id)).length;
  const keeps = (id: string) => stays(id) && draw(leaderOf(id), 3 * seed) < share;
  const [left, right] = [half.left, half.right].map((rows) => rows?.filter(({ id }) => keeps(id)));
  return { left: left ?? [], right, matches: half.matches.filter((pair) => pair.every(keeps)) };
}

/** One table of some entities. A chain of matches says as much as all their pairs. */
function tableOf(entities: Row[][]): Half {
  const matches = entities.flatMap((rows) => rows.slice(1).map(({ id }, before): Pair => [rows[before].id, id]));
  return { left: entities.flat(), matches };
}

/** Two tables of the same columns as one. One as two: cut at random, or as a reference list and the rest. */
export function reshaped(half: Half, seed: number): Half | undefined {
  if (half.right) {
    const [left, right] = [half.left, half.right].map((rows) => Object.keys(rows[0] ?? {}).join());
    return left === right ? tableOf(entitiesOf(half)) : undefined;
  }
  const leaderOf = leaders(half);
  const isLeft = (id: string) => (seed % 3 === 0 ? draw(id, seed) < 0.5 : id === leaderOf(id) && draw(id, seed) < 0.85);
  return {
    left: half.left.filter(({ id }) => isLeft(id)),
    right: half.left.filter(({ id }) => !isLeft(id)),
    matches: half.matches.flatMap(([a, b]): Pair[] => (isLeft(a) === isLeft(b) ? [] : [isLeft(a) ? [a, b] : [b, a]])),
  };
}

/** Without some of the columns. Those with the most values stay, so that the rows still show the truth. */
export function narrowed(half: Half, seed: number): Half | undefined {
  if (Object.keys(half.left[0]).length < 5) return undefined;
  const [left, right] = [half.left, half.right].map((rows) => {
    const variety = (column: string) => new Set(rows?.map((row) => row[column])).size;
    const columns = Object.keys(rows?.[0] ?? {})
      .sort((x, y) => variety(y) - variety(x))
      .filter((column, place) => place < 3 || draw(column, seed) < 0.4);
    return rows?.map((row) => Object.fromEntries(columns.map((column) => [column, row[column]])));
  });
  return { ...half, left: left ?? [], right };
}

/**
 * One table of about `size` rows, in which some entities have hundreds: more than a record has candidates. A new row
 * is one of its entity's, with cells of the others, gaps and slips.
 */
export function inflated(half: Half, size: number, seed: number): Half | undefined {
  const random = new Random(seed + 1);
  const whole = half.right ? reshaped(half, seed) : half;
  const entities = random.shuffled(entitiesOf(whole ?? { left: [], matches: [] }));
  const repeated = entities.filter(({ length }) => length > 1).slice(0, random.pick([5, 15, 40]));
  if (repeated.length < 3) return undefined;
  const noise = random.pick([0.1, 0.2, 0.35]);
  const slipped = (cell: string) => {
    const words = cell.split(" ");
    const at = random.between(0, words.length - 1);
    if (words.length > 3 && random.chance(0.5)) words.splice(at, 1);
    else if (/^\p{L}{4,}$/u.test(words[at])) words[at] = typo(random, words[at]);
    return words.join(" ");
  };
  const newRow = (rows: Row[], id: string): Row => {
    const cells = Object.entries(random.pick(rows)).map(([column, own], at) => {
      const cell = random.chance(0.3) ? random.pick(rows)[column] : own;
      return [column, at > 2 && random.chance(noise / 2) ? "" : random.chance(2 * noise) ? slipped(cell) : cell];
    });
    return { ...Object.fromEntries(cells), id };
  };
  const shares = repeated.map((_, rank) => 1 / (rank + 2));
  const total = shares.reduce((sum, share) => sum + share, 0);
  const grown = repeated.map((rows, rank) =>
    Array.from({ length: Math.ceil((0.9 * size * shares[rank]) / total) }, (_, i) => newRow(rows, `${rank}-${i}`)),
  );
  const others = entities.filter((rows) => !repeated.includes(rows)).slice(0, size / 10);
  return tableOf([...grown, ...others.map((rows) => rows.slice(0, 1))]);
}

/**
 * One table in which each entity has a few rows or dozens, as many sellers would write them. A long text loses some of
 * its words and gains others of its column, so that hardly any pair is sure, and only the groups show the truth.
 */
export function rewritten(half: Half, size: number, seed: number): Half | undefined {
  const random = new Random(seed + 2);
  const whole = half.right ? { left: half.left, matches: [] } : half;
  const [lost, gained, most] = [random.pick([0.1, 0.2, 0.3]), random.pick([3, 5, 8]), random.pick([8, 20, 50])];
  const wordsOf = (cell: string) => cell.split(" ");
  const long = Object.keys(whole.left[0]).filter(
    (column) => whole.left.filter((row) => wordsOf(row[column]).length > 3).length > whole.left.length / 2,
  );
  if (long.length === 0 || whole.left.length < 40) return undefined;
  const stray = (column: string) => random.pick(wordsOf(random.pick(whole.left)[column]));
  const rewrite = (cell: string, column: string) => {
    if (!long.includes(column)) return random.chance(0.3) ? "" : cell;
    const words = wordsOf(cell).filter(() => !random.chance(lost));
    for (let i = random.between(0, gained); i > 0; i--)
      words.splice(random.chance(0.3) ? 0 : words.length, 0, stray(column));
    return words.join(" ");
  };
  const entities: Row[][] = [];
  for (const rows of random.shuffled(entitiesOf(whole))) {
    if (entities.flat().length >= size) break;
    const newRow = (_: unknown, i: number): Row => ({
      ...Object.fromEntries(Object.entries(random.pick(rows)).map(([column, cell]) => [column, rewrite(cell, column)])),
      id: `${entities.length}-${i}`,
    });
    entities.push(Array.from({ length: Math.ceil(most ** random.next()) }, newRow));
  }
  return tableOf(entities);
}

/** A handful of rows that stand together when sorted, so that duplicates and look-alikes are both among them. */
export function excerpt(half: Half, size: number, seed: number): Half {
  const leaderOf = leaders(half);
  const textOf = (row: Row) => Object.values(row).slice(1).join().toLowerCase();
  const sorted = rowsOf(half).sort((x, y) => compareText(textOf(x), textOf(y)));
  const from = Math.floor(chance(sorted.length, seed) * Math.max(0, sorted.length - size));
  const entities = new Set(sorted.slice(from, from + size).map(({ id }) => leaderOf(id)));
  const kept = new Set(rowsOf(half).flatMap(({ id }) => (entities.has(leaderOf(id)) ? id : [])));
  const [left, right] = [half.left, half.right].map((rows) => rows?.filter(({ id }) => kept.has(id)));
  return { left: left ?? [], right, matches: half.matches.filter(([id]) => kept.has(id)) };
}
