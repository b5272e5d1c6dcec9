import { denseMatrix } from "../../src/learn/matrix.ts";
import { randomFrom, range, sum } from "../support/property.ts";

export const dot = (a, b) => sum(a.map((value, i) => value * b[i]));

export const matrixOf = (points) => denseMatrix(Float32Array.from(points.flat()), points.length, points[0].length);

/** A hyperplane's value at a point. Its last weight is the bias. */
export const valueAt = (plane, point) => dot([...point, 1], plane);

/** Two round clouds of unit deviation, at `centre` for label 1 and opposite it for 0. One row in `every` is a 1. */
export function clouds(count, centre, seed, every = 2) {
  const random = randomFrom(seed);
  const normal = () => Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
  const labels = Uint8Array.from(range(count), (row) => Number(row % every === 0));
  return { labels, points: Array.from(labels, (label) => centre.map((x) => Math.fround((label ? x : -x) + normal()))) };
}
