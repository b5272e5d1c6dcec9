import { type Candidates, findPair, type Pairs } from "../block/pairs.ts";
import { SketchCosine } from "../block/sketch.ts";
import { DisjointSets } from "../collections/disjoint-sets.ts";
import { descending, where } from "../collections/sorting.ts";
import type { RowLabels } from "../labels/row-labels.ts";
import { BLOCKING } from "../parameters.ts";
import type { CountedRecords } from "../records/counts.ts";
import { copyCount } from "../store/copies.ts";
import type { Prepared } from "../store/prepare.ts";
import { pairsWithinBoth } from "../table/pair-counts.ts";
import { rounded } from "./fit.ts";
import type { RecordLabels } from "./record-labels.ts";

/** Gives the test of whether blocking kept a true pair of rows: as a candidate, or in deduplication by a chain of true ones. */
export function keptTest({ dataset, records, copies }: Prepared, candidates: Pairs, known: RecordLabels) {
  const chains = new DisjointSets(records.size);
  for (let pair = 0; pair < candidates.a.length && !dataset.linking; pair++) {
    if (known.labelOf(candidates.a[pair], candidates.b[pair])) chains.union(candidates.a[pair], candidates.b[pair]);
  }
  const isKept = (first: number, second: number) => {
    const [a, b] = [copies.recordOf[first], copies.recordOf[second]];
    return dataset.linking ? findPair(candidates, a, b) >= 0 : chains.find(a) === chains.find(b);
  };
  return { chains, isKept };
}

/** How many non-matches can be more similar to both records of a match than they are to each other. */
export function lookAlikes({ a, b, similarity }: Candidates, probabilities: Float32Array, records: number): number {
  const closer = new Int32Array(records);
  const outranked: number[] = [];
  for (const pair of descending(similarity)) {
    if (probabilities[pair] >= 0.5) outranked.push(Math.min(closer[a[pair]], closer[b[pair]], BLOCKING.mostLookAlikes));
    else for (const record of [a[pair], b[pair]]) closer[record]++;
  }
  return Int32Array.from(outranked).sort()[Math.floor((1 - BLOCKING.outranked) * outranked.length)] ?? 0;
}

/** The similarity of sketches at which a cut saves the most pairs for the matches that it loses, if those are enough to show it. */
export function leastSimilarity(records: CountedRecords, { a, b }: Pairs, isMatch: (pair: number) => boolean) {
  const matches = where(a.length, isMatch).length;
  if (matches < BLOCKING.fewestMatches) return undefined;
  const sketches = new SketchCosine(records);
  let hasWords = false;
  const found = Float32Array.from(a, (record, pair) => {
    if (record !== a[pair - 1]) hasWords = sketches.load(record);
    return hasWords ? sketches.to(b[pair]) : 1;
  });
  let [lost, best] = [0, { similarity: 0, merit: 0 }];
  for (const [saved, pair] of descending(found).reverse().entries()) {
    const merit = saved / a.length - (BLOCKING.priceOfAMatch * lost) / matches;
    if (merit > best.merit) best = { similarity: found[pair], merit };
    if (isMatch(pair) && ++lost > BLOCKING.dissimilar * matches) break;
  }
  return rounded(best.similarity);
}

/** How many true pairs of rows blocking kept. */
export function truePairsKept(prepared: Prepared, candidates: Pairs, known: RecordLabels, truth: RowLabels): number {
  const { dataset, copies } = prepared;
  const { chains, isKept } = keptTest(prepared, candidates, known);
  let kept = 0;
  if (!dataset.linking) {
    const chainOf = copies.recordOf.map((record) => chains.find(record));
    kept = pairsWithinBoth(chainOf, truth.entityOf, dataset);
  } else if (truth.pairs) {
    const { a, b, match } = truth.pairs;
    for (let pair = 0; pair < a.length; pair++) if (match[pair] && isKept(a[pair], b[pair])) kept++;
  } else {
    const { a, b } = candidates;
    for (let pair = 0; pair < a.length; pair++) {
      if (known.labelOf(a[pair], b[pair])) kept += copyCount(copies, a[pair]) * copyCount(copies, b[pair]);
    }
  }
  return kept;
}
