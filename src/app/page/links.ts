/** What holds a cluster together. */
import { DisjointSets } from "../../collections/disjoint-sets.ts";
import { rowAt } from "./records.ts";
import type { Clusters, Link, Pair, Records } from "./subject.ts";

/** Of a larger cluster, only so many records are shown and weighed, and it takes no decision as a whole. */
export const MOST_SHOWN = 1000;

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
  const neighbours = new Map<number, number[]>();
  for (const { a, b } of tree.slice(0, -1)) {
    neighbours.set(a, [...(neighbours.get(a) ?? []), b]);
    neighbours.set(b, [...(neighbours.get(b) ?? []), a]);
  }
  const { a, b } = tree[tree.length - 1];
  const [first, second] = [b, a].map((end) => {
    const side = new Set([end]);
    for (const row of side) for (const other of neighbours.get(row) ?? []) side.add(other);
    return [...side];
  });
  return first.length <= second.length ? first : second;
}

/** Gives a function that works its result out once for each cluster. */
export function perCluster<Result>(resultOf: (cluster: number) => Result): (cluster: number) => Result {
  const known = new Map<number, Result>();
  return (cluster) => (known.has(cluster) ? known : known.set(cluster, resultOf(cluster))).get(cluster) as Result;
}

/**
 * Gives the test of whether an answer on a pair would say nothing new. That is so inside a cluster that stronger links
 * hold together, and between two clusters that a verdict keeps apart.
 */
export function settledTest(records: Records, clusters: Clusters): (pair: Pair) => boolean {
  const openIn = perCluster((cluster) => {
    const scored = treeOf(records, clusters, cluster).filter(({ score }) => score !== CERTAIN);
    return new Set(scored.map(({ a, b }) => pairKey(a, b)));
  });
  const apartFrom = perCluster((cluster) => {
    const refused = records.answersOf(clusters.rowsOf(cluster)).filter(({ answer }) => answer === "non-match");
    return new Set(refused.flatMap(({ a, b }) => [a, b]).map(clusters.clusterOf));
  });
  return (pair) => {
    const [first, second] = pair.map((row) => clusters.clusterOf(row) ?? -1);
    return first === second ? !openIn(first).has(pairKey(...pair)) : apartFrom(first).has(second);
  };
}
