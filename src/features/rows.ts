import type { Pairs } from "../blocking/pairs.ts";
import type { Extensions } from "../fields/extensions.ts";
import type { Corpus } from "../fields/frequencies.ts";
import type { Plan } from "../fields/plan.ts";
import { Growing, joined } from "../memory.ts";
import { Comparison } from "./comparison.ts";
import { type Feature, FeatureMaker } from "./features.ts";
import { PairTokens, type TokenWeight, termFor } from "./tokens.ts";

/** The features of a run of pairs, not yet expanded, and the terms of each pair's tokens. */
export interface Rows {
  values: Float32Array;
  termCounts: Int32Array;
  terms: Int32Array;
}

export function rowMaker(corpus: Corpus, plan: Plan, features: Feature[], pairs: Pairs, extensions?: Extensions) {
  const maker = new FeatureMaker(corpus, plan, features, extensions);
  const tokens = new PairTokens();
  return (from: number, to: number): Rows => {
    const values = new Float32Array((to - from) * features.length);
    const termCounts = new Int32Array(to - from);
    const terms = new Growing(Int32Array);
    for (let row = 0; row < to - from; row++) {
      values.set(maker.compare(pairs.a[from + row], pairs.b[from + row]), row * features.length);
      tokens.take(maker.comparison);
      termCounts[row] = tokens.terms.length;
      terms.reserve(termCounts[row]);
      terms.items.set(tokens.terms.items.subarray(0, termCounts[row]), terms.length);
      terms.length += termCounts[row];
    }
    return { values, termCounts, terms: terms.toArray() };
  };
}

export function joinRows(parts: Rows[]): Rows {
  return {
    values: joined(
      Float32Array,
      parts.map((part) => part.values),
    ),
    termCounts: joined(
      Int32Array,
      parts.map((part) => part.termCounts),
    ),
    terms: joined(
      Int32Array,
      parts.map((part) => part.terms),
    ),
  };
}

const LEAST_ENTITIES = 3;
const MOST_TOKENS = 20_000;

/**
 * The sparse columns for the rows' tokens. A word gets one only if several entities have it:
 * any other would teach nothing about new records, and could give a record away.
 */
export function tokenColumns(corpus: Corpus, pairs: Pairs, { termCounts, terms }: Rows, entityOf: Int32Array) {
  const uses = new Map<number, { count: number; row: number; place: number }>();
  for (let row = 0, at = 0; row < termCounts.length; row++) {
    for (let place = 0; place < termCounts[row]; place++, at++) {
      const use = uses.get(terms[at]);
      if (use) use.count++;
      else uses.set(terms[at], { count: 1, row, place });
    }
  }
  const spread = widespreadTerms(corpus, entityOf);
  const chosen = [...uses]
    .filter(([term, use]) => use.count > 1 && spread.has(term))
    .sort(([, x], [, y]) => y.count - x.count)
    .slice(0, MOST_TOKENS)
    .sort(([, x], [, y]) => x.row - y.row);

  const comparison = new Comparison(corpus);
  const found = new PairTokens();
  let loaded = -1;
  const tokens = chosen.map(([, { row, place }]): Omit<TokenWeight, "weight"> => {
    if (row !== loaded) {
      comparison.load(pairs.a[row], pairs.b[row]);
      found.take(comparison);
    }
    loaded = row;
    return found.tokenAt(comparison, place);
  });

  const columnOf = new Map(chosen.map(([term], column) => [term, column]));
  const sparse = new Growing(Int32Array);
  const sparseStarts = new Int32Array(termCounts.length + 1);
  for (let row = 0, at = 0; row < termCounts.length; row++) {
    for (const end = at + termCounts[row]; at < end; at++) {
      const column = columnOf.get(terms[at]);
      if (column !== undefined) sparse.push(column);
    }
    sparseStarts[row + 1] = sparse.length;
  }
  return { tokens, sparseWidth: tokens.length, sparseStarts, sparse: joined(Int32Array, [sparse.toArray()]) };
}

/** The terms of the words that several entities have. Records are in no meaningful order, so the first are a sample. */
function widespreadTerms({ size, fieldCount, wordStarts, words }: Corpus, entityOf: Int32Array): Set<number> {
  const holders = new Map<number, number[]>();
  const spread = new Set<number>();
  for (let record = 0; record < Math.min(size, 50_000); record++) {
    for (let at = wordStarts[record * fieldCount]; at < wordStarts[(record + 1) * fieldCount]; at++) {
      if (spread.has(words[at])) continue;
      const entities = holders.get(words[at]) ?? [];
      if (!entities.includes(entityOf[record])) entities.push(entityOf[record]);
      if (entities.length >= LEAST_ENTITIES) spread.add(termFor(words[at], false)).add(termFor(words[at], true));
      else holders.set(words[at], entities);
    }
  }
  return spread;
}
