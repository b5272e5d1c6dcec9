import { matchTest, type RowLabels, truePairCount } from "../labels/row-labels.ts";
import type { Dataset } from "../table/dataset.ts";
import { pairCount } from "../table/pair-counts.ts";
import { type Accuracy, accuracyOf } from "./accuracy.ts";

/** What labels say of pairs of rows, for measuring. */
export interface Judge {
  /** Whether two rows match, or `undefined` for a pair that is not judged. */
  verdict(a: number, b: number): boolean | undefined;
  truePairs: number;
  falsePairs: number;
}

/** Two rows and their score. */
export type ScoredPair = readonly [a: number, b: number, score: number];

/** 1 for each row that the labels speak of. */
function labelledRows({ entityOf, pairs }: RowLabels): Uint8Array {
  const labelled = new Uint8Array(entityOf.length);
  entityOf.forEach((first, row) => {
    if (first !== row) labelled[first] = labelled[row] = 1;
  });
  pairs?.a.forEach((a, i) => {
    labelled[a] = labelled[pairs.b[i]] = 1;
  });
  return labelled;
}

function listedPairsJudge(dataset: Dataset, truth: RowLabels, match: Uint8Array): Judge {
  // As in linking, where a pair that follows from other labels is not thereby labelled.
  const test = matchTest({ ...dataset, linking: true }, truth);
  const labelled = labelledRows(truth);
  const truePairs = match.reduce((sum, label) => sum + label, 0);
  const verdict = (a: number, b: number) => (labelled[a] & labelled[b] ? test(a, b) : undefined);
  return { verdict, truePairs, falsePairs: match.length - truePairs };
}

/**
 * Judges every pair by a full list of matches, and only the listed pairs by labels with non-matches.
 * A list of matches that is `partial` judges the pairs among the records it names.
 */
export function judgeOf(dataset: Dataset, truth: RowLabels, partial = false): Judge {
  if (!truth.complete && truth.pairs) return listedPairsJudge(dataset, truth, truth.pairs.match);
  const { entityOf } = truth;
  const test = matchTest(dataset, truth);
  const truePairs = truePairCount(dataset, truth);
  const verdict = (a: number, b: number) => entityOf[a] === entityOf[b] && test(a, b);
  if (!partial) return { verdict, truePairs, falsePairs: pairCount(dataset) - truePairs };

  const labelled = labelledRows(truth);
  const countBelow = (end: number) => labelled.subarray(0, end).reduce((sum, flag) => sum + flag, 0);
  return {
    verdict: (a, b) => (labelled[a] & labelled[b] ? verdict(a, b) : undefined),
    truePairs,
    falsePairs: pairCount({ within: dataset.within, starts: dataset.starts.map(countBelow) }) - truePairs,
  };
}

/** The accuracy of a list of matches in which no pair stands twice. */
export function judgeMatches(judge: Judge, matches: Iterable<ScoredPair>): Accuracy {
  let truePositives = 0;
  let falsePositives = 0;
  for (const [a, b] of matches) {
    const verdict = judge.verdict(a, b);
    if (verdict) truePositives++;
    else if (verdict === false) falsePositives++;
  }
  return accuracyOf(truePositives, falsePositives, judge.truePairs);
}
