import { type Candidates, findPair } from "../blocking/pairs.ts";
import type { Prepared } from "../engine/prepare.ts";
import { copyCount } from "../fields/records-distinct.ts";
import { DisjointSets } from "../table/disjoint-sets.ts";
import type { Truth } from "../table/truth.ts";
import type { Known } from "./known.ts";

/** Gives the test of whether blocking kept a true pair of rows: as a candidate, or in deduplication by a chain of true ones. */
export function keptTest({ corpus, copies }: Prepared, candidates: Candidates, known: Known) {
  const chains = new DisjointSets(corpus.size);
  for (let pair = 0; pair < candidates.a.length && !corpus.linking; pair++) {
    if (known.labelOf(candidates.a[pair], candidates.b[pair])) chains.union(candidates.a[pair], candidates.b[pair]);
  }
  const isKept = (first: number, second: number) => {
    const [a, b] = [copies.recordOf[first], copies.recordOf[second]];
    return corpus.linking ? findPair(candidates, a, b) >= 0 : chains.find(a) === chains.find(b);
  };
  return { chains, isKept };
}

/** How many true pairs of rows blocking kept. */
export function truePairsKept(prepared: Prepared, candidates: Candidates, known: Known, truth: Truth): number {
  const { corpus, copies } = prepared;
  const { chains, isKept } = keptTest(prepared, candidates, known);
  let kept = 0;
  if (!corpus.linking) {
    const seen = new Map<number, number>();
    for (const row of copies.rows) {
      const key = chains.find(copies.recordOf[row]) * copies.rows.length + truth.entityOf[row];
      kept += seen.get(key) ?? 0;
      seen.set(key, (seen.get(key) ?? 0) + 1);
    }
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
