import type { Doubt } from "../../evaluate/result-doubt.ts";
import type { Cardinality } from "../../labels/cardinality.ts";
import type { TrainingSummary } from "../../model/model.ts";
import type { Tables } from "../../open.ts";
import type { ReadOptions } from "../../read/options.ts";
import type { Config } from "../../schema/config.ts";
import type { TrainInput } from "../../train/train.ts";
import type { Step } from "./steps.ts";

/** A file, a folder of files or a pattern, as Spark understands it. */
export interface Source extends Pick<ReadOptions, "format" | "encoding" | "delimiter" | "headerRow"> {
  name: string;
  path: string;
}

/** One run of `predict` or `match`, as the JSON that the driver is started with and hands to every worker. */
export interface Job extends Pick<Tables, "id" | "rowIds" | "within"> {
  sources: Source[];
  out: string;
  /** The folder for merged records. */
  merged?: string;
  /** The names of the files that are shipped with the job. */
  files: { model?: string; labels?: string; config?: string };
  /** What flags add to the config. */
  moreConfig?: Config;
  labelOptions?: Omit<Source, "name" | "path"> & Pick<ReadOptions, "sheet">;
  training?: Pick<TrainInput, "entityColumn" | "partialLabels" | "minPrecision">;
  steps: Step[];
  /** About how many rows of each table one worker is shown, to decide how to read them and to train. */
  sampleRows: number;
  partitions?: number;
  threshold?: number;
  cardinality?: Cardinality;
  rawCells?: boolean;
  /** Written in _SUCCESS, so that the results of an earlier job are not taken for this one's. */
  token?: string;
  /** Do nothing but report on the results of the job with this token. */
  check?: boolean;
}

/** Enough to show a format that one row in 10,000 has, and few enough for one worker to train on. */
export const SAMPLE_ROWS = 50_000;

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
  doubtful?: number;
  doubt?: Doubt | null;
  training?: TrainingSummary;
  warnings: string[];
  partitions: number;
  stages: StageCost[];
}
