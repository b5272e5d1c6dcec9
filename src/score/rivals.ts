import { HOPELESS, type Rivals, rivalFeatureMaker } from "../features/rivals.ts";
import { probability } from "../learn/calibration.ts";
import { type Classifier, LinearSum } from "./classifier.ts";

/** The SVM that sees a pair's score among those of its rivals. */
export interface RivalClassifier extends Classifier {
  /** The least and most overlap that it was trained on. It is not asked about any other. */
  overlapRange: [number, number];
  /** The pairs that it was trained on, and so judges: those across two sources, those within one, or all. */
  pairs: "across" | "within" | "all";
}

/** Gives the function from a pair and its own log-odds to its log-odds among its rivals. */
export function rivalWeigher(classifier: RivalClassifier | undefined, rivals: Rivals, overlaps: number[][]) {
  if (!classifier) return (_a: number, _b: number, own: number) => own;
  const [least, most] = classifier.overlapRange;
  const known = overlaps.map((shares) => shares.map((share) => Math.min(most, Math.max(least, share))));
  const [describe, sum] = [rivalFeatureMaker(rivals, known, classifier.features), new LinearSum(classifier)];
  const [across, within] = [classifier.pairs !== "within", classifier.pairs !== "across"];
  return (a: number, b: number, own: number): number => {
    const { sourceOf } = rivals;
    if (own <= HOPELESS || !(sourceOf[a] === sourceOf[b] ? within : across)) return own;
    return sum.ofFeatures(sourceOf[a] <= sourceOf[b] ? describe(a, b, own) : describe(b, a, own));
  };
}

/** The probability that clustering is given for a pair: from its log-odds alone, and among its rivals. */
export function edgeProbability(own: number, amongRivals: number, areIdentical: boolean): number {
  if (areIdentical) return 1;
  return own > HOPELESS ? Math.fround(probability(amongRivals)) : 0;
}
