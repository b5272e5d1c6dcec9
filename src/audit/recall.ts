/**
 * The recall, from how the misses thin out among ever less alike pairs. The last strata are far too large to be
 * counted by their own few answers, so one falling curve is fitted through all.
 */
import { chance } from "../collections/hash.ts";
import { countBelow } from "../collections/sorting.ts";
import { probability } from "../learn/calibration.ts";
import { AUDIT } from "../parameters.ts";
import { type Interval, TAIL, type Tally } from "./precision.ts";

/** So many draws place an interval's ends to a few tenths of a point. */
const DRAWS = 8000;

const steps = (from: number, to: number, count: number) =>
  Array.from({ length: count }, (_, i) => from + ((i + 0.5) * (to - from)) / count);

/** Gives the function from a chance to one of the values, each as often as its log-weight says. */
function sampler(values: number[], logWeights: number[]): (chance: number) => number {
  const most = Math.max(...logWeights);
  let sum = 0;
  const ends = logWeights.map((logWeight) => (sum += Math.exp(logWeight - most)));
  return (share) => values[countBelow(ends, share * sum)];
}

/** Standard normal values, far enough out for any answers. */
const DEVIATIONS = steps(-4.5, 4.5, 72);
const logDensity = (deviations: number) => -(deviations ** 2) / 2;

/** How many of the unanswered non-matches are misses, by each curve that the answers allow. */
function missesAmong(strata: Tally[]) {
  const { start, fall, curveAnswers } = AUDIT;
  const curves = DEVIATIONS.flatMap((x) =>
    DEVIATIONS.map((y) => {
      let [misses, logWeight] = [0, logDensity(x) + logDensity(y)];
      for (const [at, { pairs, answered, yes }] of strata.entries()) {
        const logOdds = start.mean + x * start.deviation - at * fall.median * Math.exp(y * fall.deviation);
        const trust = curveAnswers / (curveAnswers + answered);
        misses += (pairs - answered) * ((yes + curveAnswers * probability(logOdds)) / (answered + curveAnswers));
        logWeight += trust * (yes * logOdds - answered * Math.log1p(Math.exp(logOdds)));
      }
      return { misses, logWeight };
    }),
  );
  return sampler(
    curves.map(({ misses }) => misses),
    curves.map(({ logWeight }) => logWeight),
  );
}

/** The share of the unanswered matches that are true, from an even start. */
function trueShare({ answered, yes }: Tally) {
  const shares = steps(0, 1, 1000);
  return sampler(
    shares,
    shares.map((share) => yes * Math.log(share) + (answered - yes) * Math.log(1 - share)),
  );
}

export function recallOf(matches: Tally, nonMatches: Tally[]): Interval {
  const isUnanswered = (strata: Tally[]) =>
    strata.some(({ pairs }) => pairs > 0) && strata.every(({ answered }) => answered === 0);
  if (isUnanswered([matches]) || isUnanswered(nonMatches)) return { estimate: null, low: 0, high: 1 };
  const [misses, share, normal] = [
    missesAmong(nonMatches),
    trueShare(matches),
    sampler(DEVIATIONS, DEVIATIONS.map(logDensity)),
  ];
  const known = nonMatches.reduce((sum, { yes }) => sum + yes, 0);
  const recalls = Float64Array.from({ length: DRAWS }, (_, draw) => {
    const hits = matches.yes + (matches.pairs - matches.answered) * share(chance(draw, 1));
    const unanswered = misses(chance(draw, 2)) * Math.exp(AUDIT.misfit * normal(chance(draw, 3)));
    const unseen = (known + unanswered + AUDIT.leastMissed * hits) * AUDIT.unseen * Math.log(1 - chance(draw, 4)) ** 2;
    // Those are expected numbers. The root of a count strays from the root of what was expected by about a half.
    const count = Math.floor(Math.max(0, Math.sqrt(unanswered + unseen) + normal(chance(draw, 5)) / 2) ** 2);
    return hits / (hits + known + count) || 0;
  }).sort();
  const [low, estimate, high] = [TAIL, 0.5, 1 - TAIL].map((quantile) => recalls[Math.floor(quantile * DRAWS)]);
  return { estimate, low, high };
}
