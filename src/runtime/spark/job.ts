import type { Cardinality } from "../../cluster/cardinality.ts";
import type { Tables } from "../../open.ts";
import type { ReadOptions } from "../../table/read/options.ts";
import type { Step } from "./steps.ts";

/** A file, a folder of files or a pattern, as Spark understands it. */
export interface Source extends Pick<ReadOptions, "format" | "encoding" | "delimiter" | "headerRow"> {
  path: string;
}

/** One prediction, as the JSON that the driver is started with and hands to every worker. */
export interface Job extends Pick<Tables, "id" | "rowIds"> {
  sources: Source[];
  out: string;
  /** The names of the files that are shipped with the job. */
  files: { model: string };
  steps: Step[];
  partitions?: number;
  threshold?: number;
  cardinality?: Cardinality;
  rawCells?: boolean;
}

/** What one stage cost. */
export interface StageCost {
  stage: string;
  seconds: number;
  /** The bytes that it handed to Spark's shuffle, before compression. */
  shuffledBytes: number;
  /** The most bytes that one of its workers was given. */
  largestPartitionBytes: number;
  /** The peak resident memory of its largest worker. */
  workerBytes: number;
}

/** What a finished job says of itself. */
export interface Summary {
  records: number;
  candidates: number;
  threshold: number;
  matches: number;
  clusters: number;
  warnings: string[];
  partitions: number;
  stages: StageCost[];
}
