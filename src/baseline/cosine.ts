import { listOf, type Plan } from "../fields/field.ts";
import { isMissingMarker } from "../fields/markers.ts";
import { sourceColumns } from "../fields/sources.ts";
import { FIELD_TYPES } from "../fields/types/index.ts";
import type { RunOptions } from "../run.ts";
import { cellReader } from "../table/column.ts";
import { type Dataset, idReader } from "../table/dataset.ts";
import { splitter, type TokenizeOptions } from "../text/tokenize.ts";
import { Neighbours } from "./neighbours.ts";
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

/** A record's text is its fields' cells. Amounts are left out, since near ones share no token and unlike ones may. */
function textReader({ fields }: Plan, { sides, leftSize }: Dataset): (row: number) => string {
  const worded = fields.filter(({ type }) => FIELD_TYPES[type].kind !== "number");
  const [left, right] = sides.map(({ sheet }, side) => {
    const role = side === 0 ? "left" : "right";
    const names = (worded.length > 0 ? worded : fields).flatMap((field) =>
      field[role].length > 0 ? [field.name] : [...listOf(field.extract?.from), ...listOf(field.fillFrom)],
    );
    return [...new Set(sourceColumns(fields, names, sheet, role))].map(cellReader);
  });
  return (row) => {
    const cells = row < leftSize ? left.map((read) => read(row)) : right.map((read) => read(row - leftSize));
    return cells.filter((cell) => !isMissingMarker(cell.trim())).join(" ");
  };
}

/** Indexes the records for exact TF-IDF cosines, with IDF over both tables. */
export async function cosineSearch(dataset: Dataset, plan: Plan, options: TokenizeOptions, run: RunOptions) {
  const idf = options.tokenizer === "ascii" ? "ratio" : "log";
  const corpus = await vectorise(dataset.size, textReader(plan, dataset), splitter(options), idf, run);
  const search = new Neighbours(corpus.vectors, corpus.vocabulary.length, dataset.linking ? dataset.leftSize : 0);
  return { corpus, search };
}

export function textFigures(dataset: Dataset, { vectors, vocabulary, idf, lengths }: Corpus): TextFigures {
  const commonest = idf.reduce((best, weight, token) => (weight < idf[best] ? token : best), 0);
  const longest = lengths.reduce((best, length, row) => (length > lengths[best] ? row : best), 0);
  const leftPostings = vectors.starts[dataset.leftSize];
  return {
    tokens: lengths.reduce((sum, length) => sum + length, 0),
    vocabulary: vocabulary.length,
    postings: dataset.linking ? [leftPostings, vectors.keys.length - leftPostings] : [leftPostings],
    commonestToken: { token: vocabulary[commonest] ?? "", idf: idf[commonest] ?? 0 },
    longestRecord: { id: dataset.size > 0 ? idReader(dataset)(longest) : "", tokens: lengths[longest] ?? 0 },
  };
}
