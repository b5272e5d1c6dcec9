import { checkOptions } from "../options.ts";
/**
 * How to weigh a token that stands c times among a document's L tokens, and in n of N documents.
 *
 * - `log`: (1 + ln c) × ln(1 + N / n).
 * - `plain`: (c / L) × (N / n).
 */
export type Weighting = "log" | "plain";

/** A weight for each token. */
export type TokenWeights = ReadonlyMap<string, number>;

/** What a set of documents says about its tokens. */
export interface TfIdf {
  /** Each token's inverse document frequency. */
  idf: TokenWeights;
  /** Each token's TF times its IDF. A token in none of the documents counts as being in one. */
  vector(tokens: readonly string[]): TokenWeights;
}

export function termFrequency(weighting: Weighting, count: number, length: number): number {
  return weighting === "log" ? 1 + Math.log(count) : count / length;
}

export function inverseFrequency(weighting: Weighting, documents: number, count: number): number {
  return weighting === "log" ? Math.log1p(documents / count) : documents / count;
}

function countEach(tokens: Iterable<string>, counts = new Map<string, number>()): Map<string, number> {
  for (const token of tokens) counts.set(token, (counts.get(token) ?? 0) + 1);
  return counts;
}

/**
 * Learns token weights from tokenised documents. The weighting is `log` by default.
 *
 * @example
 * const { vector } = tfidf(titles.map((title) => tokenize(title)));
 * cosine(vector(tokenize("Adobe Photoshop")), vector(tokenize("Adobe Illustrator")));
 */
export function tfidf(documents: readonly (readonly string[])[], options: { weighting?: Weighting } = {}): TfIdf {
  checkOptions(options, { weighting: true }, { name: "tfidf" });
  const { weighting = "log" } = options;
  const weigh = (count: number) => inverseFrequency(weighting, documents.length, count);
  const documentCounts = new Map<string, number>();
  for (const tokens of documents) countEach(new Set(tokens), documentCounts);
  const idf = new Map(Array.from(documentCounts, ([token, count]) => [token, weigh(count)]));
  const vector = (tokens: readonly string[]) =>
    new Map(
      Array.from(countEach(tokens), ([token, count]) => [
        token,
        termFrequency(weighting, count, tokens.length) * (idf.get(token) ?? weigh(1)),
      ]),
    );
  return { idf, vector };
}

function dot(a: TokenWeights, b: TokenWeights): number {
  let sum = 0;
  for (const [token, weight] of a) sum += weight * (b.get(token) ?? 0);
  return sum;
}

/** The cosine of the angle between two vectors, from 0 to 1. An empty vector resembles nothing. */
export function cosine(a: TokenWeights, b: TokenWeights): number {
  const product = dot(a, b);
  return product === 0 ? 0 : Math.min(1, product / Math.sqrt(dot(a, a) * dot(b, b)));
}
