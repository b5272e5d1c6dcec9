import type { Needs } from "../block/effort.ts";
import { SENTENCE_COSINE } from "../features/features.ts";
import type { Cardinality } from "../labels/cardinality.ts";
import type { Calibration } from "../learn/calibration.ts";
import type { Plan } from "../schema/plan.ts";
import type { Classifier } from "../score/classifier.ts";
import type { RivalClassifier } from "../score/rivals.ts";
import type { PairClassifier } from "../score/scorer.ts";
import type { EncoderUse } from "../store/embed.ts";
import type { IdColumns } from "../table/open-dataset.ts";

export const FORMAT = "selfsame-model";
export const VERSION = 3;

/** What training saw, and how well it expects to do. */
export interface TrainingSummary {
  /** Whether every true match was known, only some pairs, or none. */
  labels: "complete" | "partial" | "none";
  records: number;
  /** The pairs that blocking made. */
  candidates: number;
  /** The labelled matches. */
  truePairs: number;
  /** Those that blocking kept. In deduplication, a chain of true candidate pairs keeps a pair too. */
  truePairsKept: number;
  /** Cross-validated, from 0 to 1. Only complete labels can measure these. */
  precision?: number;
  recall?: number;
  f1?: number;
  threshold: number;
  /** For linking. */
  cardinality?: Cardinality;
}

/** All that is learned, as plain JSON. It holds no records. */
export interface Model {
  format: typeof FORMAT;
  version: typeof VERSION;
  summary: TrainingSummary;
  /** For each source of training: whether duplicates were sought in it, and whether it was free of them. */
  within: boolean[];
  distinct: boolean[];
  /** The id columns, where the call or the config named them. */
  id?: IdColumns;
  /** The column that held the labels, which is never taken for the id. */
  entityColumn?: string;
  plan: Plan;
  encoders: EncoderUse[];
  blocking: Needs;
  pair: PairClassifier;
  /** Absent where training had too few pairs for it. */
  rivals?: RivalClassifier;
  /** From the level at which groups join to the score. */
  calibration: Calibration;
}

/** Whether sentence vectors play a part in the model's decisions. */
export function weighsEncoders({ pair }: { pair: Classifier }): boolean {
  return pair.features.some(({ id }) => id === SENTENCE_COSINE);
}
