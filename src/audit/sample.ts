/** Draws the pairs of an audit. The same result and size always give the same, so the sheet need not say what each is. */
import { createHash } from "node:crypto";
import { replay } from "../cluster/replay.ts";
import { chance, hashText } from "../collections/hash.ts";
import { AUDIT } from "../parameters.ts";
import type { Outcome } from "../predict/predict.ts";
import { writtenOrder } from "../table/dataset.ts";
import type { NonMatches } from "./non-matches.ts";

/** The stratum of the matches. Those of the non-matches follow it, from the likeliest to be misses down. */
export const MATCHES = 0;

export interface AuditSample {
  /** Says how many pairs were asked for, and of which result. */
  mark: string;
  /** How many pairs each stratum has in all. */
  strata: number[];
  /** In an order that says nothing. */
  pairs: { rows: [number, number]; stratum: number }[];
}

/** The size that a mark was drawn with, if it is one. */
export function sizeIn(mark: string): number | undefined {
  const size = /^n([1-9]\d*)-/i.exec(mark)?.[1];
  return size === undefined ? undefined : Number(size);
}

function strataOf(matches: number, nonMatches: number): number[] {
  const strata = [matches];
  let width = Math.max(AUDIT.fewestInStratum, Math.floor(matches * AUDIT.firstStratum));
  for (let left = nonMatches; left > 0; left -= width, width *= 2) strata.push(Math.min(left, width));
  return strata;
}

/** How many pairs to draw from each stratum. What one is too small for goes to the others. */
function allot([matches, ...strata]: number[], size: number): number[] {
  const nonMatches = strata.reduce((sum, pairs) => sum + pairs, 0);
  const ofMatches = Math.min(matches, Math.max(Math.ceil(size * AUDIT.matchShare), size - nonMatches));
  const counts = strata.map(() => 0);
  for (let left = Math.min(nonMatches, size - ofMatches); left > 0; left--) {
    const claims = counts.map((count, at) =>
      count < strata[at] ? Math.min(1, 2 ** (AUDIT.evenStrata - 1 - at)) / (count + 0.5) : 0,
    );
    counts[claims.indexOf(Math.max(...claims))]++;
  }
  return [ofMatches, ...counts];
}

/** The matches at some positions, which rise, in the list from the surest down. */
function matchesAt({ joins, accepted, dataset }: Outcome, positions: number[]): [number, number][] {
  const pairs: [number, number][] = [];
  let start = 0;
  for (const { firsts, seconds } of replay(joins, accepted, dataset)) {
    const end = start + firsts.length * seconds.length;
    while (positions[pairs.length] < end) {
      const at = positions[pairs.length] - start;
      pairs.push([firsts[Math.floor(at / seconds.length)], seconds[at % seconds.length]]);
    }
    start = end;
  }
  return pairs;
}

/** Every pair of a stratum has the same chance. They are drawn at even steps, so that all scores are among them. */
export function drawSample(outcome: Outcome, nonMatches: NonMatches, size: number, draw = 0): AuditSample {
  const { dataset, prepared, clusterOf, matchCount } = outcome;
  const { rows, recordOf } = prepared.copies;
  const digest = createHash("sha256").update(rows.map((row) => clusterOf[row]));
  const seed = hashText(digest.copy().digest("hex"), draw);
  const strata = strataOf(matchCount, nonMatches.ends.at(-1) ?? 0);
  const inOrder = writtenOrder(dataset);

  const drawn = new Map<string, AuditSample["pairs"][number]>();
  let start = 0;
  for (const [stratum, count] of allot(strata, size).entries()) {
    const steps = Array.from({ length: count }, (_, i) =>
      Math.floor(((i + chance(stratum, seed)) * strata[stratum]) / count),
    );
    const pairs =
      stratum === MATCHES ? matchesAt(outcome, steps) : steps.map((step) => nonMatches.pairAt(start + step));
    if (stratum !== MATCHES) start += strata[stratum];
    for (const pair of pairs) drawn.set(pair.join(), { rows: inOrder(...pair), stratum });
    digest.update(Int32Array.from(pairs.flat(), (row) => recordOf[row]));
  }
  const shuffled = [...drawn.values()]
    .map((pair, at) => ({ pair, key: chance(at, ~seed) }))
    .sort((x, y) => x.key - y.key);
  return { mark: `n${size}-${digest.digest("hex").slice(0, 10)}`, strata, pairs: shuffled.map(({ pair }) => pair) };
}
