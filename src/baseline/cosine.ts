import { type RunOptions, warn } from "../run.ts";
import { type Dataset, idReader } from "../table/dataset.ts";
import { type TokenizeOptions, tokenizerOf } from "../text/tokenize.ts";
import { nearNeighboursIn, neighboursIn, productCount } from "./across.ts";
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

export interface CosineOptions extends TokenizeOptions {
  /** Scores every pair that shares a token even in large tables, where that takes the square of their rows. */
  exact?: boolean;
}

/** So many products take a few seconds. */
const FEW_PRODUCTS = 1e9;
/** With fewer for each record, the exact search is about as quick as the other. */
const FEW_PER_RECORD = 5000;

/** Indexes the records for TF-IDF cosines, with IDF over all the tables. In large ones it is `approximate`. */
export async function cosineSearch(dataset: Dataset, columns: string[][], options: CosineOptions, run: RunOptions) {
  const weighting = options.tokenizer === "ascii" ? "plain" : "log";
  const corpus = await vectorise(dataset.size, textReader(dataset, columns), tokenizerOf(options), weighting, run);
  const approximate =
    !options.exact && productCount(dataset, corpus) > Math.max(FEW_PRODUCTS, FEW_PER_RECORD * dataset.size);
  if (approximate) {
    warn(
      run,
      "The tables are large, so the cosine baseline scores only the pairs that are closest on their rarest tokens. " +
        "selfsame baseline --exact scores them all.",
    );
  }
  return { corpus, approximate, search: (approximate ? nearNeighboursIn : neighboursIn)(dataset, corpus) };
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
