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

const softplus = (x: number) => (x > 30 ? x : Math.log1p(Math.exp(x)));

/**
 * Platt scaling: the logistic curve that fits the outcomes best, and its loss.
 * It is drawn gently towards `prior`, which settles it where the classes are few or perfectly apart.
 */
export function calibrate(
  { values, matches, nonMatches }: Outcomes,
  prior: Calibration,
  pull = 0.1,
): Calibration & { loss: number } {
  const lossAt = (slope: number, intercept: number) => {
    let loss = (pull * ((slope - prior.slope) ** 2 + (intercept - prior.intercept) ** 2)) / 2;
    for (let i = 0; i < values.length; i++) {
      const logOdds = slope * values[i] + intercept;
      loss += (matches[i] + nonMatches[i]) * softplus(logOdds) - matches[i] * logOdds;
    }
    return loss;
  };
  let { slope, intercept } = prior;
  let loss = lossAt(slope, intercept);
  for (let round = 0; round < 40; round++) {
    let bySlope = pull * (slope - prior.slope);
    let byIntercept = pull * (intercept - prior.intercept);
    let [xx, x1, ones] = [pull, 0, pull];
    for (let i = 0; i < values.length; i++) {
      const p = 1 / (1 + Math.exp(-slope * values[i] - intercept));
      const weight = matches[i] + nonMatches[i];
      const error = weight * p - matches[i];
      const curvature = weight * p * (1 - p);
      bySlope += error * values[i];
      byIntercept += error;
      xx += curvature * values[i] ** 2;
      x1 += curvature * values[i];
      ones += curvature;
    }
    const determinant = xx * ones - x1 * x1;
    const slopeStep = Math.min(slope - prior.slope / 20, (ones * bySlope - x1 * byIntercept) / determinant);
    const interceptStep = (byIntercept - x1 * slopeStep) / ones;
    const before = loss;
    for (let size = 1; size > 1e-4 && loss === before; size /= 2) {
      // A higher value must never mean a lower probability.
      const nextSlope = slope - size * slopeStep;
      const next = lossAt(nextSlope, intercept - size * interceptStep);
      if (next < loss) [slope, intercept, loss] = [nextSlope, intercept - size * interceptStep, next];
    }
    if (before - loss < 1e-6 * before) break;
  }
  return { slope, intercept, loss };
}
