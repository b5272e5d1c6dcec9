import type { Pairs } from "../blocking/pairs.ts";
import { Growing, joined } from "../collections/memory.ts";
import type { Extensions } from "../schema/extensions.ts";
import type { Plan } from "../schema/plan.ts";
import type { Corpus } from "../store/counts.ts";
import { textOf, wordEnd } from "../text/words.ts";
import { type Feature, FeatureMaker } from "./features.ts";
import { PairTokens, type Token, termFor } from "./tokens.ts";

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
export function tokenColumns(corpus: Corpus, { termCounts, terms }: Rows, entityOf: Int32Array) {
  const spread = widespreadTokens(corpus, entityOf);
  const uses = new Map<number, { token: Token; count: number; row: number }>();
  for (let row = 0, at = 0; row < termCounts.length; row++) {
    for (const end = at + termCounts[row]; at < end; at++) {
      const use = uses.get(terms[at]);
      if (use) use.count++;
      const token = use ? undefined : spread.get(terms[at]);
      if (token) uses.set(terms[at], { token, count: 1, row });
    }
  }
  const chosen = [...uses]
    .filter(([, use]) => use.count > 1)
    .sort(([, x], [, y]) => y.count - x.count)
    .slice(0, MOST_TOKENS)
    .sort(([, x], [, y]) => x.row - y.row);

  const tokens = chosen.map(([, { token }]) => token);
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

/** By term, the words that several entities have. Records are in no meaningful order, so the first are a sample. */
function widespreadTokens(corpus: Corpus, entityOf: Int32Array): Map<number, Token> {
  const { size, fieldCount, wordStarts, words, textStarts, chars } = corpus;
  const holders = new Map<number, number[]>();
  const spread = new Map<number, Token>();
  for (let cell = 0; cell < Math.min(size, 50_000) * fieldCount; cell++) {
    const entity = entityOf[Math.floor(cell / fieldCount)];
    for (let at = wordStarts[cell], to = textStarts[cell] - 1; at < wordStarts[cell + 1]; at++) {
      const from = to + 1;
      to = wordEnd(chars, from, textStarts[cell + 1]);
      if (spread.has(words[at])) continue;
      const entities = holders.get(words[at]) ?? [];
      if (!entities.includes(entity)) entities.push(entity);
      holders.set(words[at], entities);
      if (entities.length < LEAST_ENTITIES) continue;
      const word = textOf(chars, from, to);
      spread.set(termFor(words[at], false), { word, in: "one" }).set(termFor(words[at], true), { word, in: "both" });
    }
  }
  return spread;
}
