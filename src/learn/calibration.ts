/** Turns a decision value into log-odds: `slope * value + intercept`. */
export interface Calibration {
  slope: number;
  intercept: number;
}

/** Decision values, with how much weight of matches and of non-matches stands at each. */
export interface Outcomes {
  values: ArrayLike<number>;
  matches: ArrayLike<number>;
  nonMatches: ArrayLike<number>;
}

export const probability = (logOdds: number): number => 1 / (1 + Math.exp(-logOdds));

/** The loss of a curve, with its first and second derivatives by the slope and the intercept. */
function judge({ values, matches, nonMatches }: Outcomes, slope: number, intercept: number) {
  let [loss, bySlope, byIntercept, xx, x1, ones] = [0, 0, 0, 0, 0, 0];
  for (let i = 0; i < values.length; i++) {
    const x = values[i];
    const weight = matches[i] + nonMatches[i];
    const logOdds = slope * x + intercept;
    const lesserOdds = Math.exp(-Math.abs(logOdds));
    const p = (logOdds > 0 ? 1 : lesserOdds) / (1 + lesserOdds);
    const error = weight * p - matches[i];
    const curvature = weight * p * (1 - p);
    loss += weight * (Math.max(0, logOdds) + Math.log1p(lesserOdds)) - matches[i] * logOdds;
    bySlope += error * x;
    byIntercept += error;
    xx += curvature * x * x;
    x1 += curvature * x;
    ones += curvature;
  }
  return { loss, bySlope, byIntercept, xx, x1, ones };
}

/**
 * Platt scaling: the logistic curve that fits the outcomes best, and its loss.
 * It is drawn gently towards `prior`, which settles it where the classes are few or perfectly apart.
 */
export function calibrate(outcomes: Outcomes, prior: Calibration, pull = 0.1): Calibration & { loss: number } {
  const curve = (slope: number, intercept: number) => {
    const { loss, bySlope, byIntercept, xx, x1, ones } = judge(outcomes, slope, intercept);
    const [slopeOff, interceptOff] = [slope - prior.slope, intercept - prior.intercept];
    return {
      ...{ slope, intercept, xx: xx + pull, x1, ones: ones + pull },
      loss: loss + (pull * (slopeOff ** 2 + interceptOff ** 2)) / 2,
      bySlope: bySlope + pull * slopeOff,
      byIntercept: byIntercept + pull * interceptOff,
    };
  };
  let best = curve(prior.slope, prior.intercept);
  for (let round = 0; round < 40; round++) {
    const { slope, intercept, loss, bySlope, byIntercept, xx, x1, ones } = best;
    // A higher value must never mean a lower probability.
    const slopeStep = Math.min(slope - prior.slope / 20, (ones * bySlope - x1 * byIntercept) / (xx * ones - x1 * x1));
    const interceptStep = (byIntercept - x1 * slopeStep) / ones;
    for (let size = 1; size > 1e-4 && best.loss === loss; size /= 2) {
      const next = curve(slope - size * slopeStep, intercept - size * interceptStep);
      if (next.loss < loss) best = next;
    }
    if (loss - best.loss < 1e-6 * loss) break;
  }
  return { slope: best.slope, intercept: best.intercept, loss: best.loss };
}
