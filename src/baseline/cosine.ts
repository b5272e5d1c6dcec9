import { pairCount } from "../evaluate/judge.ts";
import { type RunOptions, warn } from "../run.ts";
import { type Dataset, idReader } from "../table/dataset.ts";
import { type TokenizeOptions, tokenizerOf } from "../text/tokenize.ts";
import { neighboursIn } from "./across.ts";
import { textReader } from "./record-text.ts";
import { type Corpus, vectorise } from "./vectors.ts";

/** What the tables' text is like. */
export interface TextFigures {
  /** Tokens in all records, repeats included. */
  tokens: number;
  /** Distinct tokens. */
  vocabulary: number;
  /** The size of each table's inverted index: its records' distinct tokens, added up. */
  postings: number[];
  /** The token that most records hold. */
  commonestToken: { token: string; idf: number };
  longestRecord: { id: string; tokens: number };
}

/** From this many pairs on, the exact cosine takes minutes. */
const MANY_PAIRS = 1e10;

/** Indexes the records for exact TF-IDF cosines, with IDF over all the tables. */
export async function cosineSearch(dataset: Dataset, columns: string[][], options: TokenizeOptions, run: RunOptions) {
  if (pairCount(dataset) > MANY_PAIRS && (options.tokenizer ?? "trigrams") === "trigrams") {
    warn(run, "The cosine baseline scores nearly every pair, which is slow on tables this large. Try it on a part.");
  }
  const weighting = options.tokenizer === "ascii" ? "plain" : "log";
  const corpus = await vectorise(dataset.size, textReader(dataset, columns), tokenizerOf(options), weighting, run);
  return { corpus, search: neighboursIn(dataset, corpus) };
}

export function textFigures(dataset: Dataset, { vectors, vocabulary, idf, lengths }: Corpus): TextFigures {
  const commonest = idf.reduce((best, weight, token) => (weight < idf[best] ? token : best), 0);
  const longest = lengths.reduce((best, length, row) => (length > lengths[best] ? row : best), 0);
  const postingsBefore = dataset.starts.map((row) => vectors.starts[row]);
  return {
    tokens: lengths.reduce((sum, length) => sum + length, 0),
    vocabulary: vocabulary.length,
    postings: dataset.sources.map((_, source) => postingsBefore[source + 1] - postingsBefore[source]),
    commonestToken: { token: vocabulary[commonest] ?? "", idf: idf[commonest] ?? 0 },
    longestRecord: { id: dataset.size > 0 ? idReader(dataset)(longest) : "", tokens: lengths[longest] ?? 0 },
  };
}
