/** Minimises a smooth loss by Adam, with each weight kept to its sign. */

/** Adds the loss's slopes at these weights into `slopes`, which starts at 0. */
export type Slopes = (weights: Float64Array, slopes: Float64Array) => void;

export function descend(signs: number[], slopesAt: Slopes, steps: number, start?: Float64Array): Float64Array {
  const weights = start?.slice() ?? new Float64Array(signs.length);
  const [slopes, means, squares] = [0, 1, 2].map(() => new Float64Array(signs.length));
  for (let step = 1; step <= steps; step++) {
    slopesAt(weights, slopes.fill(0));
    const rate = 0.3 * (1 - step / (steps + 1));
    for (const [i, slope] of slopes.entries()) {
      means[i] += 0.1 * (slope - means[i]);
      squares[i] += 0.02 * (slope * slope - squares[i]);
      weights[i] -= (rate * means[i]) / (1 - 0.9 ** step) / (Math.sqrt(squares[i] / (1 - 0.98 ** step)) + 1e-9);
      if (weights[i] * signs[i] < 0) weights[i] = 0;
    }
  }
  return weights;
}
