/** Everything that stages send to each other, by channel. driver.py says which stage reads which. */

import type { Reading } from "../../schema/reading.ts";
import type { Corpus } from "../../store/counts.ts";
import type { Records } from "../../store/records.ts";
import type { Sheet } from "../../table/table.ts";

/** A stretch of one file, from the byte `start`, that one task read. */
export interface Piece {
  side: 0 | 1;
  file: string;
  start: number;
  format: "text" | "parquet";
}

/** Some rows of a piece, from its row `first`. */
export interface Block extends Piece {
  first: number;
  sheet: Sheet;
}

/** What is kept of rows until the end: their ids, their numbers through both tables, and who holds their blocks. */
export interface RowTags {
  ids: string[];
  rows: Int32Array;
  origins: Int32Array;
}

/** Records that travel to the home of the records that they are to be compared with. */
export interface Visit {
  visitors: Omit<Corpus, "gramRarity">;
  /** For each pair: the visitor's place in `visitors`, its number, its host's number, and the sender's own note. */
  places: Int32Array;
  a: Int32Array;
  b: Int32Array;
  notes: Float64Array;
}

/** Record `i` has the entries `starts[i] .. starts[i + 1]`: `ranked[i]` from its shortlist, then its exact partners. */
export interface Shortlists {
  starts: Int32Array;
  ranked: Int32Array;
  others: Int32Array;
  /** NaN until measured. */
  similarities: Float32Array;
}

/** How many of something a partition has on each side. */
export interface Sizes {
  left: number;
  right: number;
}

/** Sent to one partition. */
export interface Letters {
  blocks: Block;
  sample: { side: number; offset: number; sheet: Sheet };
  encoded: RowTags & { side: number; records: Records };
  ids: { side: number; ids: string[]; places: Uint32Array };
  records: { records: Records; leftSize: number };
  /** Record `i` has the rows `starts[i] .. starts[i + 1]`. */
  copies: RowTags & { starts: Int32Array };
  corpus: Corpus;
  groups: Int32Array;
  shortlists: Shortlists;
  visits: Visit;
  standings: Float32Array;
  /** Scored pairs, each with the standing of its first record. */
  contests: { a: Int32Array; b: Int32Array; logOdds: Float32Array; twins: Int32Array; standings: Float32Array };
  /** Rows, each with the number of its record. */
  members: RowTags & { records: Int32Array };
}

/** Sent to every later task, and so kept small. */
export interface Notices {
  pieces: Piece & { rows: number; columns: { name: string; key: string; filled: boolean }[] };
  survey: { reading: Reading; idColumns: (string | undefined)[] };
  sizes: Sizes;
  gramTotals: { term: Int32Array; count: Int32Array };
  partnered: Sizes;
  clusters: Sizes;
  /** Asks the driver for another round. */
  unfinished: true;
  tally: { unparsed?: number[]; cut?: number; candidates?: number; matches?: number; warning?: string };
}

const [INT, FLOAT] = [Int32Array, Float32Array];

/** Rows of numbers, each sent to a partition of its own. */
export const LISTS = {
  terms: { term: INT, count: INT },
  grams: { term: INT, count: INT },
  totals: { term: INT, count: INT },
  keys: { key: INT, record: INT },
  crowded: { key: INT },
  offers: { record: INT, head: INT, size: INT, partners: INT },
  wanted: { head: INT },
  similarities: { entry: INT, similarity: FLOAT },
  candidates: { a: INT, b: INT, similarity: FLOAT },
  scores: { record: INT, other: INT, logOdds: FLOAT, twins: INT },
  edges: { a: INT, b: INT, probability: FLOAT },
  links: { member: INT, root: INT },
  placements: { lowest: INT, row: INT, origin: INT },
  ranks: { row: INT, rank: INT },
};

export type ListName = keyof typeof LISTS;

/** A list's columns, and for each row the partition that sent it. */
export type List<Name extends ListName> = {
  [Column in keyof (typeof LISTS)[Name]]: (typeof LISTS)[Name][Column] extends typeof FLOAT ? Float32Array : Int32Array;
} & { from: Int32Array; length: number };
