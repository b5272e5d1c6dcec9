import { expect, it } from "vitest";
import { CHEAP_STAGE } from "../../src/parameters.ts";
import { cheapBounds } from "../../src/train/cheap-stage.ts";
import { randomFrom, range } from "../support/property.ts";

/** Made-up candidates whose cheap log-odds are true ones, and a model that is right but for one in `errs`. */
function candidates(errs = Infinity) {
  const random = randomFrom(1);
  return range(40_000).map((i) => {
    const logOdds = 24 * random() - 12;
    const match = random() < 1 / (1 + Math.exp(-logOdds));
    return { logOdds, match, taken: i % errs === 0 && i > 0 ? !match : match };
  });
}

/** What the cheap stage does within the bounds that these pairs give: the share that it decides, and all mistakes with it. */
function decide(pairs) {
  const { share } = CHEAP_STAGE;
  const { slope, intercept, cut, sure } = cheapBounds(
    pairs.map(({ match }) => ({ match, weight: 1 })),
    Float32Array.from(pairs, ({ logOdds }) => share * logOdds),
    Float32Array.from(pairs, ({ taken }) => (taken ? 5 : -5)),
  );
  const verdictOf = ({ logOdds }) =>
    slope * share * logOdds + intercept < cut ? false : slope * share * logOdds + intercept > sure ? true : undefined;
  return {
    verdictOf,
    decided: pairs.filter((pair) => verdictOf(pair) !== undefined).length / pairs.length,
    mistakes: pairs.filter((pair) => (verdictOf(pair) ?? pair.taken) !== pair.match).length,
  };
}

const many = (pair) => range(100).map(() => pair);

it("the cheap stage decides most pairs, and adds few mistakes to a model that makes none", () => {
  const pairs = candidates();
  const { decided, mistakes } = decide(pairs);
  expect(decided).toBeGreaterThan(0.55);
  expect(mistakes / pairs.filter(({ match }) => match).length).toBeLessThan(0.003);
});

it("it leaves to the model a pair at even odds, however well the two agree", () => {
  const agreeing = candidates().map(({ logOdds }) => ({ logOdds, match: logOdds > 0, taken: logOdds > 0 }));
  const { verdictOf, decided, mistakes } = decide(agreeing);
  expect([-1, 0, 1].map((logOdds) => verdictOf({ logOdds }))).toEqual([undefined, undefined, undefined]);
  expect([decided > 0.8, mistakes]).toEqual([true, 0]);
});

it("it leaves to the model the pairs on which the model is right and the cheap stage wrong", () => {
  const odd = [
    { logOdds: -8, match: true, taken: true },
    { logOdds: 9, match: false, taken: false },
  ];
  const { verdictOf } = decide([...candidates(), ...odd.flatMap(many)]);
  expect(odd.map(verdictOf)).toEqual([undefined, undefined]);
  expect([-11, 11].map((logOdds) => verdictOf({ logOdds }))).toEqual([false, true]);
});

it("pairs that the model gets wrong as well do not hold it back", () => {
  const odd = [
    { logOdds: -8, match: true, taken: false },
    { logOdds: 9, match: false, taken: true },
  ];
  expect(odd.map(decide([...candidates(), ...odd.flatMap(many)]).verdictOf)).toEqual([false, true]);
});

it("beside a model that errs, it decides more, and the two together err no more than the model", () => {
  const pairs = candidates(20);
  const { decided, mistakes } = decide(pairs);
  expect(decided).toBeGreaterThan(decide(candidates()).decided);
  expect(mistakes).toBeLessThanOrEqual(pairs.filter(({ match, taken }) => match !== taken).length);
});
