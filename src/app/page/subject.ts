/** What the review page needs of a result: `label` has it from its tables, and `serve` from an index. A record is its row's number. */
import type { Explanation } from "../../explain/explanation.ts";
import type { Plan } from "../../schema/field.ts";
import type { Dataset } from "../../table/dataset.ts";
import type { Directory } from "../../table/directory.ts";
import type { Edit, Judged } from "../labelling/answers.ts";
import type { Explained } from "../report/waterfall.ts";
import type { State } from "./protocol.ts";
import type { SearchText } from "./search/text.ts";

export interface Row {
  source: number;
  id: string;
  /** By column, without the id and any hidden one. */
  cells: Map<string, string>;
  /** By field. */
  normalised: string[];
}

export type Pair = [a: number, b: number];

/** Two records that were compared. */
export interface Link {
  a: number;
  b: number;
  score: number;
}

export type { Edit, Judged };

/** Records and verdicts, which are at hand at once. */
export interface Records {
  directory: Directory;
  plan: Plan;
  /** The numbers of the fields, in the order of the tables' columns. */
  order: number[];
  within: Dataset["within"];
  /** Nothing, if the record is gone. */
  rowAt(row: number): Row | undefined;
  /** Those with any of these rows. */
  answersOf(rows: number[]): Judged[];
  /** A page of them all, from the newest where that is known. */
  answers(from: number, limit: number): Judged[];
}

export interface Clusters {
  clusterOf(row: number): number | undefined;
  /** The cluster that an earlier id leads to now. */
  current(id: number): number | undefined;
  /** In order. */
  rowsOf(cluster: number): number[];
  /** Those with any of these rows. Of identical rows, one stands for all. */
  linksOf(rows: number[]): Link[];
  /** The links inside clusters that reach the threshold, from the weakest, as far as they are in any doubt. */
  weakLinks(): Iterable<Link>;
  /** Every cluster of several records. */
  all(): Iterable<number>;
  explain(a: number, b: number): Explained & Pick<Explanation, "match" | "summary" | "reason">;
  merged?(cluster: number): Record<string, string>;
}

export interface Subject {
  records: Records;
  /** For `label`, this may have to match the tables first. */
  clusters(): Promise<Clusters>;
  searchText(): Promise<SearchText>;
  state(): Omit<State, "name" | "canWrite">;
  /** The pair to ask about next. */
  question(isSkipped: (pair: Pair) => boolean): Promise<Pair | undefined>;
  edit(edits: Edit[]): Promise<void>;
}

/** What the person saw is no longer so. */
export class Outdated extends Error {}
