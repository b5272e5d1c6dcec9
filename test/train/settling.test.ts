import { expect, it } from "vitest";
import { settlingBounds } from "../../src/train/settling.ts";
import { range } from "../support/property.ts";

/** 10,000 plain matches and as many plain non-matches, and then the odd pairs: log-odds, taken, match. */
function boundsWith(odd) {
  const pairs = [
    ...range(10_000).flatMap(() => [
      [9, true, true],
      [-9, false, false],
    ]),
    ...odd,
  ];
  const screened = Float32Array.from(pairs, ([logOdds]) => logOdds);
  const similarity = new Float32Array(pairs.length).fill(0.5);
  return settlingBounds(
    { screened, similarity },
    (pair) => pairs[pair][1],
    (pair) => pairs[pair][2],
  );
}

const many = (pair) => range(50).map(() => pair);

it("a screen that agrees with the model settles all but the middle", () => {
  expect(boundsWith([])).toMatchObject({ cut: -2, sure: 2 });
});

it("the bounds stop short of the pairs on which the model is right and the screen wrong", () => {
  expect(boundsWith([...many([-5, true, true]), ...many([7, false, false])])).toMatchObject({ cut: -5, sure: 7 });
});

it("pairs that the model gets wrong as well do not hold them back", () => {
  expect(boundsWith([...many([-5, false, true]), ...many([7, true, false])])).toMatchObject({ cut: -2, sure: 2 });
});
