import { DisjointSets } from "../collections/disjoint-sets.ts";

/** Whether the ids of a pair come from two tables, or from one. */
export type Task = "link" | "dedupe";

/** Pairs of ids, with each distinct id numbered. */
export type Pairs = readonly (readonly [number, number])[];

/** The ids are numbered below `size`. `labels` holds the true matches. */
export interface Evidence {
  matches: Pairs;
  labels: Pairs;
  size: number;
}

const keysOf = (pairs: Pairs, size: number) => new Set(pairs.map(([a, b]) => a * size + b));

/** How many matches are labelled as they stand, and how many the other way round. */
export function agreement({ matches, labels, size }: Evidence): { straight: number; swapped: number } {
  const keys = keysOf(labels, size);
  return {
    straight: matches.filter(([a, b]) => keys.has(a * size + b)).length,
    swapped: matches.filter(([a, b]) => keys.has(b * size + a)).length,
  };
}

/** Whether most pairs in groups of three or more ids belong to a group whose every pair is listed. */
function listsWholeGroups(pairs: Pairs, size: number): boolean {
  const groups = new DisjointSets(size);
  for (const [a, b] of pairs) groups.union(a, b);
  const members = new Int32Array(size);
  const listed = new Int32Array(size);
  for (let id = 0; id < size; id++) members[groups.find(id)]++;
  for (const [a] of pairs) listed[groups.find(a)]++;
  let balance = 0;
  members.forEach((count, group) => {
    if (count > 2) balance += listed[group] >= (count * (count - 1)) / 2 ? listed[group] : -listed[group];
  });
  return balance > 0;
}

/** Whether no id stands in both columns. */
function keepsSides(pairs: Pairs): boolean {
  const left = new Set(pairs.map(([a]) => a));
  return pairs.every(([, b]) => !left.has(b));
}

/**
 * Tells linking from deduplication without the tables. It matters because in one table a pair has no order and
 * matches are transitive, while two tables may use one id for unrelated records.
 */
export function inferTask(evidence: Evidence): { task: Task; sure: boolean } {
  const { matches, labels, size } = evidence;
  const { straight, swapped } = agreement(evidence);
  const aligned = swapped > straight ? matches.map(([a, b]) => [b, a] as const) : matches;
  if (keepsSides([...labels, ...aligned]) || matches.some(([a, b]) => a === b)) return { task: "link", sure: true };
  if (listsWholeGroups(matches, size) || listsWholeGroups(labels, size)) return { task: "dedupe", sure: true };

  const keys = keysOf(matches, size);
  const bothWays = matches.some(([a, b]) => keys.has(b * size + a)) || labels.some(([a, b]) => a === b);
  const oneOrder = Math.min(straight, swapped) <= 0.05 * Math.max(straight, swapped);
  const chained = !keepsSides(labels) && !keepsSides(matches);
  return { task: bothWays || (oneOrder && chained) ? "link" : "dedupe", sure: false };
}
