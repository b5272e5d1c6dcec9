/** Everything that stages send to each other, by channel. steps.ts says which stage reads which. */

import type { Doubt } from "../../evaluate/result-doubt.ts";
import type { RowLabels } from "../../labels/row-labels.ts";
import type { Model } from "../../model/model.ts";
import type { Records } from "../../records/records.ts";
import type { Plan } from "../../schema/field.ts";
import type { Reading } from "../../schema/reading.ts";
import type { Sheet } from "../../table/sheet.ts";
import type { Parcel, RowTags, Texts } from "./parcels.ts";

/** A stretch of one file, from the byte `start`, that one task read. */
export interface Piece {
  source: number;
  file: string;
  start: number;
  format: "text" | "parquet";
  /** What Arrow wrote in a Parquet file, which says what time zones its columns have. */
  arrowSchema?: string | null;
}

/** Some rows of a piece, from its row `first`. */
export interface Block extends Piece {
  first: number;
  sheet: Sheet;
}

/** Some rows of one table, each with its number through all tables. */
export interface Rows {
  source: number;
  rows: Int32Array;
  sheet: Sheet;
}

/** Sent to one partition. */
export interface Messages {
  blocks: Block;
  sample: Rows;
  /** The rows that labels may name, and those to train on. */
  named: Rows;
  drawnRows: Rows;
  clusterRows: Rows & { clusterOf: Int32Array };
  parsed: RowTags & { source: number; parcel: Parcel };
  ids: { source: number; ids: string[]; places: Uint32Array };
  /** Record `i` has the rows `starts[i] .. starts[i + 1]`. */
  copies: RowTags & { starts: Int32Array };
  /** Words and values, each with its count and number in the sender's store, which knows it as `terms[i]`. */
  terms: Texts & { terms: Int32Array; tags: Uint16Array; counts: Int32Array; numbers: Float64Array };
  /** A partition's own records, with their counts. Those are its own at first, and later those of all the tables. */
  records: { records: Records; words: Int32Array; values: Int32Array };
  borrowed: { numbers: Int32Array; parcel: Parcel };
  /** Rows of the table of rivals, for these records. */
  rivals: { records: Int32Array; table: Float32Array };
  /** Rows, each with the number of its record. */
  members: RowTags & { records: Int32Array };
}

/** Sent to every later task, and so kept small. A step's notices replace earlier ones of their kind, but for warnings. */
export interface Notices {
  pieces: Piece & { rows: number; columns: { name: string; key: string; unit?: string; filled: boolean }[] };
  survey: { plan: Plan; reading: Reading; idColumns: (string | undefined)[] };
  /** A partition's records, by source. */
  sizes: number[];
  /** For each of the model's sets of keys, how many of them it would leave in doubt. */
  inDoubt: number[];
  gramTotals: { gram: Int32Array; count: Int32Array };
  partnered: number[][];
  /** The clusters whose lowest records a partition has, by the source of those. */
  clusterCounts: number[];
  /** Asks the driver for another round. */
  unfinished: true;
  /** What the labels say of these rows, each of which it knows by its position here. */
  labelled: { rows: Int32Array; truth: RowLabels; truePairs: number; partings: [number, number][] };
  /** For some of those positions, the place of the row's record in the sender. */
  labelledRecords: { labelled: Int32Array; places: Int32Array };
  trained: { model: Model; isDraft: boolean };
  /** The tables are too large to train on whole. */
  sampled: true;
  /** The groups of rows to train on. */
  drawn: Int32Array;
  /** By field, in one block. */
  unparsed: number[];
  /** Where the rules clash: how often, and the names of two such records. */
  clashes: { count: number; example?: string[] };
  cutCount: number;
  candidateCount: number;
  matchCount: number;
  doubtfulCount: number;
  doubt: Doubt | null;
  warning: string;
}

const [BYTE, INT, FLOAT] = [Uint8Array, Int32Array, Float32Array];

/** Rows of numbers, each sent to a partition of its own. */
export const LISTS = {
  grams: { gram: INT, count: INT },
  totals: { term: INT, count: INT, number: Float64Array },
  /** A posting that does not look the key up itself stands as its complement. */
  keys: { key: INT, posting: INT },
  exactKeys: { key: INT },
  lookups: { key: INT },
  groups: { key: INT, posting: INT },
  needs: { record: INT },
  scores: { a: INT, b: INT, logOdds: FLOAT, identical: BYTE, ruled: BYTE },
  pairs: { a: INT, b: INT, logOdds: FLOAT, identical: BYTE, ruled: BYTE },
  edges: { a: INT, b: INT, probabilities: FLOAT },
  links: { member: INT, root: INT },
  placements: { lowest: INT, row: INT, origin: INT },
  ranks: { row: INT, rank: INT },
};

export type ListName = keyof typeof LISTS;

type Filled<Type> = Type extends typeof BYTE
  ? Uint8Array
  : Type extends typeof INT
    ? Int32Array
    : Type extends typeof FLOAT
      ? Float32Array
      : Float64Array;

/** A list's columns. */
export type List<Name extends ListName> = {
  [Column in keyof (typeof LISTS)[Name]]: Filled<(typeof LISTS)[Name][Column]>;
};

/** The results, as CSV for the driver to write. */
export type Output = "matches" | "clusters" | "merged";

/** "input" is the text of the tables. */
export type Channel = keyof Messages | ListName | Output | "input";
