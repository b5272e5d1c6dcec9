/** Clusters the candidates all the way down, to see each pair as one of all those between two groups of records. */

import type { Candidates } from "../block/pairs.ts";
import { findJoins } from "../cluster/joins.ts";
import { groupBy, membersOf } from "../collections/sorting.ts";
import { squash } from "../features/rivals.ts";
import { FEW_LABELS } from "../parameters.ts";
import type { Records } from "../records/records.ts";
import { pace, type RunOptions } from "../run.ts";

/** The places of some candidates' totals: how many they are, and the sums of three values that run from 0 to 1. */
const [COUNT, SCORE, SIMILARITY, CONFLICT] = [0, 1, 2, 3];

/** A record, or two groups joined. */
class Group {
  /** The totals of the candidates between its two parts, and of those inside either. */
  readonly between = [0, 0, 0, 0];
  readonly inside = [0, 0, 0, 0];
  /** How far the level fell before it grew again, and the most that it did for any group within it. */
  gap: number;
  gapInside = 0;
  /** Of itself and the groups that it is part of, the one with the widest gap. */
  clearest: Group = this;

  /** `ends` is how many candidates its records have, inside it or not. The smaller part comes first. */
  constructor(
    readonly size: number,
    readonly ends: number,
    readonly level = 0,
    readonly parts: Group[] = [],
  ) {
    this.gap = level;
    for (const part of parts) {
      if (part.size > 1) part.gap -= level;
      this.gapInside = Math.max(this.gapInside, part.gap, part.gapInside);
      for (let total = COUNT; total <= CONFLICT; total++)
        this.inside[total] += part.between[total] + part.inside[total];
    }
  }
}

/** Brings a difference into 0..1. The scale only says where it bends: the weights are learned. */
export const above = (value: number, scale: number): number => Math.tanh(Math.max(0, value) / scale);
const magnitude = (count: number) => Math.log(count) / (Math.log(count) + 2);
const closure = ({ between, inside, ends }: Group) => (2 * (between[COUNT] + inside[COUNT])) / ends;
const meanScore = ({ between, inside }: Group) => (between[SCORE] + inside[SCORE]) / (between[COUNT] + inside[COUNT]);

/** How the pairs between a group's parts compare with those inside them. A half, where they are alike. */
const againstParts = ({ between, inside }: Group, total: number) =>
  inside[COUNT] === 0 ? 0.5 : squash(between[total] / between[COUNT] - inside[total] / inside[COUNT], 0.3);

/** What the group that a pair's records first share says of the pair, from 0 to 1. */
export const GROUP_MEASURES: Record<string, (group: Group) => number> = {
  level: ({ level }) => level,
  "score-between": ({ between }) => between[SCORE] / between[COUNT],
  "similarity-between": ({ between }) => between[SIMILARITY] / between[COUNT],
  "consistency-between": ({ between }) => 1 - between[CONFLICT] / between[COUNT],
  "score-against-parts": (group) => againstParts(group, SCORE),
  "similarity-against-parts": (group) => againstParts(group, SIMILARITY),
  "consistency-against-parts": (group) => 1 - againstParts(group, CONFLICT),
  "smaller-part": ({ parts }) => magnitude(parts[0].size),
  "larger-part": ({ parts }) => magnitude(parts[1].size),
  candidates: ({ between }) => magnitude(between[COUNT]),
  density: ({ between, parts }) => between[COUNT] / (parts[0].size * parts[1].size),
  closure,
  score: meanScore,
  gap: ({ gap }) => above(gap, 0.3),
  "no-gap-inside": ({ gapInside }) => 1 - above(gapInside, 0.3),
  "clearest-gap": ({ clearest }) => above(clearest.gap, 0.3),
  "clearest-level": ({ clearest }) => clearest.level,
  "clearest-size": ({ clearest }) => magnitude(clearest.size),
  "clearest-closure": ({ clearest }) => closure(clearest),
  "clearest-score": ({ clearest }) => meanScore(clearest),
};

/** For each candidate, the smallest group that has both its records, if any has. */
export async function joinTree(
  { size, sourceOf, within }: Pick<Records, "size" | "sourceOf" | "within">,
  { a, b, similarity }: Candidates,
  [scores, conflicts]: Float32Array[],
  run: RunOptions,
): Promise<(Group | undefined)[]> {
  const limits = { sourceOf, within, distinct: within.map(() => false), least: FEW_LABELS.leastLevel };
  const joins = await findJoins({ a, b, probabilities: scores }, limits, run);
  const ends = groupBy(2 * a.length, size, (end) => (end & 1 ? b : a)[end >> 1]);
  const clusterOf = Array.from({ length: size }, (_, record) => ({
    records: [record],
    group: new Group(1, membersOf(ends, record).length),
  }));
  const groupOf = new Array<Group | undefined>(a.length).fill(undefined);
  const groups: Group[] = [];
  const step = pace(run, "clustering", joins.levels.length);
  for (const [join, level] of joins.levels.entries()) {
    if (join % 512 === 0) await step(join);
    const clusters = [clusterOf[joins.a[join]], clusterOf[joins.b[join]]];
    const [small, large] = clusters.sort((x, y) => x.group.size - y.group.size);
    const [first, second] = [small.group, large.group];
    const group = new Group(first.size + second.size, first.ends + second.ends, level, [first, second]);
    for (const end of small.records.flatMap((record) => [...membersOf(ends, record)])) {
      const pair = end >> 1;
      if (clusterOf[(end & 1 ? a : b)[pair]] !== large) continue;
      groupOf[pair] = group;
      for (const [total, value] of [1, scores[pair], similarity[pair], conflicts[pair]].entries())
        group.between[total] += value;
    }
    for (const record of small.records) {
      clusterOf[record] = large;
      large.records.push(record);
    }
    large.group = group;
    groups.push(group);
  }
  for (const { parts, clearest } of groups.reverse()) {
    for (const part of parts) if (clearest.gap > part.gap) part.clearest = clearest;
  }
  return groupOf;
}
