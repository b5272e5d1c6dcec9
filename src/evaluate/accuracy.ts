/** How a list of matches fares against labels, pair by pair. The three rates run from 0 to 1. */
export interface Accuracy {
  /** The share of matches that are true. 0 when there are none. */
  precision: number;
  /** The share of true pairs that were found. */
  recall: number;
  f1: number;
  truePositives: number;
  falsePositives: number;
  falseNegatives: number;
}

const share = (part: number, whole: number) => (whole > 0 ? part / whole : 0);

export function accuracyOf(truePositives: number, falsePositives: number, truePairs: number): Accuracy {
  const found = truePositives + falsePositives;
  return {
    precision: share(truePositives, found),
    recall: share(truePositives, truePairs),
    f1: share(2 * truePositives, found + truePairs),
    truePositives,
    falsePositives,
    falseNegatives: truePairs - truePositives,
  };
}
