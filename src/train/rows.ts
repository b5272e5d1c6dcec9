import type { Pairs } from "../blocking/pairs.ts";
import { Growing, joined } from "../collections/memory.ts";
import type { Feature } from "../features/features.ts";
import { FeatureMaker } from "../features/maker.ts";
import { eachToken, type Token, type TokenWeight } from "../features/tokens.ts";
import type { Prepared } from "../predict/prepare.ts";
import { pairWorkload } from "../predict/score.ts";
import { type Runner, stage } from "../stage.ts";
import type { CountedRecords } from "../store/counts.ts";
import { valueText } from "../store/records.ts";
import { rounded } from "./fit.ts";

/** The features of some pairs, not yet expanded, and each pair's terms: twice a word's number, plus 1 if both have it. */
export interface Rows {
  values: Float32Array;
  termCounts: Int32Array;
  terms: Int32Array;
}

export type MeasureJob = Pick<Prepared, "records" | "plan"> & { features: Feature[]; pairs: Pairs };

export const measurePairs = stage("measurePairs", ({ records, plan, features, pairs }: MeasureJob, extensions) => {
  const maker = new FeatureMaker(records, plan, features, extensions);
  return (from, to): Rows => {
    const values = new Float32Array((to - from) * features.length);
    const termCounts = new Int32Array(to - from);
    const terms = new Growing(Int32Array);
    for (let row = 0; row < to - from; row++) {
      values.set(maker.compare(pairs.a[from + row], pairs.b[from + row]), row * features.length);
      eachToken(maker.pair, (list, i, inBoth) => {
        terms.push(2 * list.words[i] + Number(inBoth));
        termCounts[row]++;
      });
    }
    return { values, termCounts, terms: terms.toArray() };
  };
});

export async function measureRows(job: MeasureJob, runner: Runner): Promise<Rows> {
  const parts = await runner.map(measurePairs, job, pairWorkload(job, "measuring labelled pairs", job.pairs.a.length));
  const all = <Key extends keyof Rows>(key: Key) => parts.map((part) => part[key]);
  return {
    values: joined(Float32Array, all("values")),
    termCounts: joined(Int32Array, all("termCounts")),
    terms: joined(Int32Array, all("terms")),
  };
}

/** A word that fewer entities have would teach nothing about new records, and could give a record away. */
const LEAST_ENTITIES = 3;
/** Keeps a model's file to about a megabyte. */
const MOST_TOKENS = 20_000;
/** Records are in no meaningful order, so the first are a sample, and one this large has every word that matters. */
const SAMPLED_RECORDS = 50_000;

export const tokenKey = (token: Token): string => `${token.in} ${token.word}`;

/** The sparse columns for the rows' tokens, and each token's term by its key. */
export function tokenColumns(
  records: CountedRecords,
  { termCounts, terms }: Omit<Rows, "values">,
  entityOf: Int32Array,
  leastUses = 2,
) {
  const spellings = widespreadWords(records, entityOf);
  const uses = new Map<number, number>();
  for (const term of terms) if (spellings.has(term >> 1)) uses.set(term, (uses.get(term) ?? 0) + 1);

  const used = [...uses].filter(([, count]) => count >= leastUses);
  const chosen = used.sort(([, x], [, y]) => y - x).slice(0, MOST_TOKENS);
  const tokens = chosen.map(
    ([term]): Token => ({ word: spellings.get(term >> 1) ?? "", in: term & 1 ? "both" : "one" }),
  );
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
  const termOf = new Map(chosen.map(([term], column) => [tokenKey(tokens[column]), term]));
  return { tokens, termOf, sparseWidth: tokens.length, sparseStarts, sparse: sparse.toShared() };
}

/** A word that moves the odds by less than 1% is not worth its line in the model. */
const SMALLEST_TOKEN_WEIGHT = 0.01;

/** The tokens with their columns' weights, as a model keeps them. */
export function weighted(tokens: Token[], weights: Float64Array): TokenWeight[] {
  return tokens
    .map((token, column) => ({ ...token, weight: rounded(weights[column]) }))
    .filter(({ weight }) => Math.abs(weight) >= SMALLEST_TOKEN_WEIGHT)
    .sort((x, y) => x.weight - y.weight);
}

/** The text of each word that several entities have. */
function widespreadWords(records: CountedRecords, entityOf: Int32Array): Map<number, string> {
  const { size, fieldCount, cells, wordStarts, words } = records;
  // For each word, its first entities, each plus one.
  const holders = new Int32Array(LEAST_ENTITIES * records.counts.words.length);
  const spellings = new Map<number, string>();
  for (let cell = 0; cell < Math.min(size, SAMPLED_RECORDS) * fieldCount; cell++) {
    const entity = entityOf[Math.floor(cell / fieldCount)] + 1;
    const value = cells[cell];
    for (let at = wordStarts[value]; at < wordStarts[value + 1]; at++) {
      const last = LEAST_ENTITIES * (words[at] + 1) - 1;
      if (holders[last] !== 0) continue;
      let slot = LEAST_ENTITIES * words[at];
      while (holders[slot] !== 0 && holders[slot] !== entity) slot++;
      holders[slot] = entity;
      if (slot === last) spellings.set(words[at], valueText(records, value).split(/[ -]/)[at - wordStarts[value]]);
    }
  }
  return spellings;
}
