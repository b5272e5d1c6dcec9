import type { RecordPair } from "../comparison/record-pair.ts";

/** One way to compare two values. It is symmetric, and gives a number from 0 to 1. */
export interface Measure {
  /** What a model knows it by. Once released, an id keeps its meaning. */
  id: string;
  /** For display only. */
  name: string;
  /** It is one of the plain similarities, whose mean is a feature too. */
  classic?: true;
  /** It gives only 0 or 1, so its square and exponential would say nothing new. */
  flag?: true;
  /** -1 if it can only speak against a match, and 0 if it may speak either way. The others can only speak for one. */
  sign?: number;
  /** How many of the two values must be there, or else it is 0: both, unless stated. */
  needs?: number;
  /** The pair's aligned words, unless stated. "values" are quicker to read, and "spelling" is much slower. */
  reads?: "values" | "spelling";
  of: (pair: RecordPair) => number;
}

export const share = (part: number, whole: number): number => (whole === 0 ? 0 : part / whole);

/** Turns a count into 0, 1/2, 2/3 and so on. */
export const saturate = (count: number): number => count / (count + 1);
