import { type Accuracy, accuracyOf } from "./accuracy.ts";
import type { Judge } from "./judge.ts";

/** The accuracy of calling every pair with at least this score a match. */
export interface CurvePoint extends Accuracy {
  threshold: number;
}

const STEPS = 100;

/** Lets a cosine that is 1 or 0.5 but for rounding reach that threshold. */
const ROUNDING = 1e-12;

export function reaches(score: number, threshold: number): boolean {
  return score + ROUNDING >= threshold;
}

/** How many scores fall in each hundredth, from 0 to 1. */
export class Histogram {
  readonly counts = new Float64Array(STEPS + 1);
  sum = 0;

  add(score: number): void {
    this.counts[((score + ROUNDING) * STEPS) | 0]++;
    this.sum += score;
  }
}

/** Gathers the scores of the pairs that labels judge. Each pair is added once at most, and the rest score 0. */
export class Tally {
  readonly matches = new Histogram();
  readonly nonMatches = new Histogram();

  constructor(private readonly judge: Judge) {}

  add(a: number, b: number, score: number): void {
    const verdict = this.judge.verdict(a, b);
    if (verdict !== undefined) (verdict ? this.matches : this.nonMatches).add(score);
  }

  means(): { meanMatchScore: number; meanNonMatchScore: number } {
    return {
      meanMatchScore: this.matches.sum / Math.max(1, this.judge.truePairs),
      meanNonMatchScore: this.nonMatches.sum / Math.max(1, this.judge.falsePairs),
    };
  }

  /** Accuracy at each threshold from 0, where every pair is a match, to 1, in steps of 0.01. */
  curve(): CurvePoint[] {
    const { truePairs, falsePairs } = this.judge;
    const curve: CurvePoint[] = [];
    let truePositives = 0;
    let falsePositives = 0;
    for (let step = STEPS; step > 0; step--) {
      truePositives += this.matches.counts[step];
      falsePositives += this.nonMatches.counts[step];
      curve.push({ threshold: step / STEPS, ...accuracyOf(truePositives, falsePositives, truePairs) });
    }
    curve.push({ threshold: 0, ...accuracyOf(truePairs, falsePairs, truePairs) });
    return curve.reverse();
  }
}

/** The threshold above 0 with the best F1. Of several, the middle one, which is the safest on new data. */
export function bestThreshold(curve: readonly CurvePoint[]): number {
  const points = curve.slice(1);
  const best = Math.max(...points.map((point) => point.f1));
  const tied = points.filter((point) => point.f1 === best);
  return tied[(tied.length - 1) >> 1].threshold;
}
