/** What holds a cluster together. */
import { DisjointSets } from "../../collections/disjoint-sets.ts";
import { rowAt } from "./records.ts";
import type { Clusters, Link, Pair, Records } from "./subject.ts";

/** More records than this of one cluster are neither shown nor weighed. */
export const MOST_SHOWN = 100;

/** A link that no score decides: a verdict, a rule, or identical values. */
export const CERTAIN = Infinity;

export const pairKey = (a: number, b: number): string => `${Math.min(a, b)} ${Math.max(a, b)}`;

export const shownRows = (clusters: Clusters, cluster: number): number[] =>
  clusters.rowsOf(cluster).slice(0, MOST_SHOWN);

function certainLinks(records: Records, rows: number[]): Pair[] {
  const { fields, rules } = records.plan;
  const lists = (rules?.matchIfEqual ?? []).map((names) =>
    names.map((name) => fields.findIndex((field) => field.name === name)),
  );
  const firstWith = new Map<string, number>();
  const equal = rows.flatMap((row) => {
    const { normalised } = rowAt(records, row);
    const ruled = lists.map((list) => list.map((field) => normalised[field]));
    return [normalised, ...ruled].flatMap((values, list): Pair[] => {
      if (list > 0 && values.includes("")) return [];
      const key = JSON.stringify([list, values]);
      const first = firstWith.get(key) ?? firstWith.set(key, row).get(key) ?? row;
      return first === row ? [] : [[first, row]];
    });
  });
  const judged = records.answersOf(rows).filter(({ answer }) => answer === "match");
  return [...judged.map(({ a, b }): Pair => [a, b]), ...equal];
}

/** The links among some rows, from the strongest. */
export function linksAmong(records: Records, clusters: Clusters, rows: number[]): Link[] {
  const own = new Set(rows);
  const certain = certainLinks(records, rows).map(([a, b]) => ({ a, b, score: CERTAIN }));
  const scored = clusters.linksOf(rows).toSorted((x, y) => y.score - x.score || x.a - y.a || x.b - y.b);
  return [...certain, ...scored].filter(({ a, b }) => own.has(a) && own.has(b));
}

/** Of links in order, those that each join two parts of the rows that no earlier ones had. */
export function spanning<Edge extends { a: number; b: number }>(rows: number[], links: Edge[]): Edge[] {
  const places = new Map(rows.map((row, place) => [row, place]));
  const sets = new DisjointSets(rows.length);
  return links.filter(({ a, b }) => {
    const [x, y] = [places.get(a), places.get(b)];
    if (x === undefined || y === undefined || sets.find(x) === sets.find(y)) return false;
    sets.union(x, y);
    return true;
  });
}

/** The strongest links that connect a cluster's records. The last is its weakest link. */
export function treeOf(records: Records, clusters: Clusters, cluster: number): Link[] {
  const rows = shownRows(clusters, cluster);
  return spanning(rows, linksAmong(records, clusters, rows));
}

/** The rows that would come away if a tree lost its last link: the smaller side. */
export function hangingRows(tree: Link[]): number[] {
  const [{ a, b }] = tree.slice(-1);
  const sides = [b, a].map((end) => {
    const side = new Set([end]);
    for (const row of side)
      for (const link of tree.slice(0, -1)) if (link.a === row || link.b === row) side.add(link.a + link.b - row);
    return [...side];
  });
  return sides[0].length <= sides[1].length ? sides[0] : sides[1];
}

/**
 * Whether an answer on a pair would say nothing new. That is so inside a cluster that stronger links hold together, and
 * between two clusters that a verdict keeps apart.
 */
export function isSettled(records: Records, clusters: Clusters, [a, b]: Pair): boolean {
  const [first, second] = [a, b].map((row) => clusters.clusterOf(row) ?? -1);
  const isOwn = (link: Link) => link.score !== CERTAIN && pairKey(link.a, link.b) === pairKey(a, b);
  if (first === second) return !treeOf(records, clusters, first).some(isOwn);
  return records
    .answersOf(clusters.rowsOf(first))
    .some((one) => one.answer === "non-match" && [one.a, one.b].some((row) => clusters.clusterOf(row) === second));
}
