import type { Extensions } from "../extensions.ts";
import type { Outcome } from "../predict/predict.ts";

/** How two records' values of one field stand to each other. */
export interface Finding {
  /** What the two tables call the field. */
  heading: string;
  /** With "one" and "neither", only so many of the records have a value. */
  agreement: "same" | "similar" | "different" | "one" | "neither";
  /** How, such as "written differently". It may be empty. */
  detail: string;
}

/** Why two records match, or do not. */
export interface Explanation {
  pair: [string, string];
  /** The two records' sources, with three or more tables or `within`. The same goes for each rival. */
  sources?: [string, string];
  /** Both records' values, as they stand in the tables and as they were compared. A missing one is empty. */
  fields: { name: string; written: [string, string]; normalised: [string, string] }[];
  /** One for each of `fields`. */
  findings: Finding[];
  /** The findings in a few sentences. */
  summary: string;
  /**
   * What moved the log-odds of a match, in order. The steps of the kinds from "typical" to "size" add up to
   * `decisionValue`, and the later ones lead from there to the score. Names are for people, and may change.
   */
  steps: {
    kind:
      | "typical"
      | "field"
      | "record"
      | "words"
      | "size"
      | "screen"
      | "held-out"
      | "calibration"
      | "rivals"
      | "clustering";
    name: string;
    logOdds: number;
    /** The features or words that it adds up, from the strongest down. A feature's value is from 0 to 1, and one
     * that is `plain` has a name that is simply true of this pair. */
    parts: { name: string; value?: number; plain?: boolean; logOdds: number }[];
  }[];
  /** The log-odds that the pair SVM gives the pair, seeing nothing else. */
  decisionValue: number;
  /** The best other pairs that either record is in. */
  rivals: { pair: [string, string]; sources?: [string, string]; decisionValue: number }[];
  /** How the pair went through matching. One that was skipped, or no candidate, is scored only to be explained. */
  status: "scored" | "identical" | "labelled" | "ruled" | "hopeless" | "skipped" | "no-candidate";
  /** The config's rule that decided it, for these two records or for others of their clusters. */
  rule?: { kind: "matchIfEqual" | "apartIfDifferent" | "apartIfFurther"; fields: string[] };
  /** What the pair scores among its rivals before clustering, or would have scored. 0 if it is hopeless. */
  pairScore: number;
  /** The score that `predict` gives the pair, or 0 if clustering never brings the two together. */
  score: number;
  threshold: number;
  match: boolean;
  /** The decision's reason, in a sentence or two. */
  reason: string;
}

/** All that went into a set of decisions. */
export interface Workings extends Omit<Outcome, "eachMatch"> {
  /** The pairs were scored in training, each by a classifier that had not seen its entity. */
  crossValidated?: boolean;
  extensions?: Extensions;
}
