import { expect, it } from "vitest";
import { settlingBounds } from "../../src/train/settling.ts";
import { randomFrom, range } from "../support/property.ts";

/** Made-up candidates whose screened log-odds are true ones, and a model that is right but for one in `errs`. */
function candidates(errs = Infinity) {
  const random = randomFrom(1);
  return range(40_000).map((i) => {
    const logOdds = 24 * random() - 12;
    const match = random() < 1 / (1 + Math.exp(-logOdds));
    return { logOdds, match, taken: i % errs === 0 && i > 0 ? !match : match };
  });
}

/** What the screen does within the bounds that these pairs give: the share that it settles, and all mistakes with it. */
function settle(pairs) {
  const screened = Float32Array.from(pairs, ({ logOdds }) => logOdds);
  const similarity = new Float32Array(pairs.length).fill(0.5);
  const { cut, sure } = settlingBounds(
    { screened, similarity },
    (i) => pairs[i].taken,
    (i) => pairs[i].match,
  );
  const verdictOf = ({ logOdds }) => (logOdds < cut ? false : logOdds > sure ? true : undefined);
  return {
    verdictOf,
    settled: pairs.filter((pair) => verdictOf(pair) !== undefined).length / pairs.length,
    mistakes: pairs.filter((pair) => (verdictOf(pair) ?? pair.taken) !== pair.match).length,
  };
}

const many = (pair) => range(100).map(() => pair);

it("the screen settles most pairs, and adds few mistakes to a model that makes none", () => {
  const pairs = candidates();
  const { settled, mistakes } = settle(pairs);
  expect(settled).toBeGreaterThan(0.55);
  expect(mistakes / pairs.filter(({ match }) => match).length).toBeLessThan(0.003);
});

it("it leaves to the model a pair at even odds, however well the two agree", () => {
  const agreeing = candidates().map(({ logOdds }) => ({ logOdds, match: logOdds > 0, taken: logOdds > 0 }));
  const { verdictOf, settled, mistakes } = settle(agreeing);
  expect([-1, 0, 1].map((logOdds) => verdictOf({ logOdds }))).toEqual([undefined, undefined, undefined]);
  expect([settled > 0.8, mistakes]).toEqual([true, 0]);
});

it("it leaves to the model the pairs on which the model is right and the screen wrong", () => {
  const odd = [
    { logOdds: -8, match: true, taken: true },
    { logOdds: 9, match: false, taken: false },
  ];
  const { verdictOf } = settle([...candidates(), ...odd.flatMap(many)]);
  expect(odd.map(verdictOf)).toEqual([undefined, undefined]);
  expect([-11, 11].map((logOdds) => verdictOf({ logOdds }))).toEqual([false, true]);
});

it("pairs that the model gets wrong as well do not hold it back", () => {
  const odd = [
    { logOdds: -8, match: true, taken: false },
    { logOdds: 9, match: false, taken: true },
  ];
  expect(odd.map(settle([...candidates(), ...odd.flatMap(many)]).verdictOf)).toEqual([false, true]);
});

it("beside a model that errs, it settles more, and the two together err no more than the model", () => {
  const pairs = candidates(20);
  const { settled, mistakes } = settle(pairs);
  expect(settled).toBeGreaterThan(settle(candidates()).settled);
  expect(mistakes).toBeLessThanOrEqual(pairs.filter(({ match, taken }) => match !== taken).length);
});
