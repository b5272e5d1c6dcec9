import { HOPELESS, type Rivals, rivalFeatureMaker } from "../features/rivals.ts";
import { probability } from "../learn/calibration.ts";
import { type Classifier, decider } from "./classifier.ts";

/** The SVM that sees a pair's score among those of its rivals. */
export interface RivalClassifier extends Classifier {
  /** The least and most overlap that it was trained on. It is not asked about any other. */
  overlapRange: [number, number];
}

/** Pairs across two sources, and pairs within one, have rivals of different kinds. */
export type RivalClassifiers = Partial<Record<"across" | "within", RivalClassifier>>;

/** Gives the function from a pair and its own log-odds to its log-odds among its rivals. */
export function rivalWeigher(classifiers: RivalClassifiers, rivals: Rivals, overlaps: number[][]) {
  const [across, within] = [classifiers.across, classifiers.within].map((classifier) => {
    if (!classifier) return undefined;
    const [least, most] = classifier.overlapRange;
    const known = overlaps.map((shares) => shares.map((share) => Math.min(most, Math.max(least, share))));
    return { describe: rivalFeatureMaker(rivals, known, classifier.features), decide: decider(classifier) };
  });
  return (a: number, b: number, own: number): number => {
    const { sourceOf } = rivals;
    const weigher = sourceOf[a] === sourceOf[b] ? within : across;
    if (!weigher || own <= HOPELESS) return own;
    return weigher.decide(sourceOf[a] <= sourceOf[b] ? weigher.describe(a, b, own) : weigher.describe(b, a, own));
  };
}

/** The probability that clustering is given for a pair: from its log-odds alone, and among its rivals. */
export function edgeProbability(own: number, amongRivals: number, areIdentical: boolean): number {
  if (areIdentical) return 1;
  return own > HOPELESS ? Math.fround(probability(amongRivals)) : 0;
}
