/** What the review page and its server say to each other. */
import type { Segment } from "../../table/listing.ts";
import type { Answer } from "../labelling/answers.ts";
import type { View } from "../labelling/protocol.ts";
import type { Line } from "../report/waterfall.ts";

export type { Answer, Line };

/** A record as it was seen. The version changes with any of its values. */
export interface Seen {
  row: number;
  version: string;
}

export interface ShownRecord extends Seen {
  id: string;
  /** Absent where there is only one table. */
  source?: string;
  /** As `--pair` takes it. */
  address: string;
}

/** Records side by side, with a cell for each heading. A cell that the record's table lacks is null. */
export interface RecordTable {
  headings: string[];
  records: (ShownRecord & { cells: (Segment[] | null)[] })[];
}

/** An answer on a pair, in place of the one that the person saw. Null is no answer. */
export interface Change {
  left: Seen;
  right: Seen;
  was: Answer | null;
  answer: Answer | null;
}

export interface ShownVerdict {
  left: ShownRecord & { name: string };
  right: ShownRecord & { name: string };
  answer: Answer;
}

/** A pair to answer. It has no score, which would sway the answer. */
export interface Question {
  table: RecordTable;
  /** For each heading, how the two values stand to each other. */
  signs: { sign: string; meaning: string }[];
  answer: Answer | null;
}

/** Why two records are together or apart. */
export interface Reasons {
  match: boolean;
  summary: string;
  reason: string;
  lines: Line[];
}

export interface ClusterLine {
  id: number;
  name: string;
  description: string;
  size: number;
  /** That of its weakest link or, where it is listed beside another cluster, of the best link to that. */
  score?: number;
}

export interface ShownCluster extends ClusterLine {
  /** Changes with its records and the verdicts among them. */
  version: string;
  table: RecordTable;
  /** The merged record, by the table's headings. */
  merged?: string[];
  /** The link that holds it together least firmly, with the rows that hang on it. */
  weakest?: Reasons & { left: ShownRecord; right: ShownRecord; hanging: number[] };
  nearest: ClusterLine[];
  verdicts: ShownVerdict[];
}

/** What is done to whole clusters. The records in `apart` leave those in `together`. */
export interface Regrouping {
  action: "take out" | "split" | "merge" | "confirm";
  together: Seen[];
  apart: Seen[];
  /** The versions of the clusters on show. */
  seen: string[];
}

export interface Done {
  /** The changes that would take it back. */
  undo: Change[];
}

/** All that the header and the footer show. */
export interface State {
  /** Changes whenever anything on the page may have. */
  revision: string;
  name: string;
  records: number;
  /** Only an index has ids for its clusters, and keeps count of them. */
  entities?: number;
  canWrite: boolean;
  counts: Partial<Record<Answer, number>>;
  /** For `label` alone. */
  training?: Pick<View, "files" | "learning" | "trend" | "failure" | "saved">;
}
