/** How far the screen can stand in for the whole model, in a table too large to score every pair. */
import { descending } from "../collections/sorting.ts";
import type { Bounds, Settling } from "../model/scorer.ts";
import { rounded } from "./fit.ts";

/** Each bound may add this share to the model's mistakes, net of those that it mends. */
const MOST_HARM = { leastSimilarity: 0.02, screen: { cut: 0.05, sure: 0.025 }, glance: { cut: 0.015, sure: 0.005 } };
/** It is taken to make this many more for each match, as it would on other tables. */
const UNSEEN_MISTAKES = 0.03;
/** Pairs between these log-odds are always read further, since their exact odds matter to their rivals and clusters. */
const NARROWEST = { screen: { cut: -2, sure: 2 }, glance: { cut: -4, sure: 3.5 } };
/** A look-alike can be this similar, so such pairs are always screened. */
const HIGHEST_LEAST_SIMILARITY = 0.35;
/** Similarity goes by rarity, which shifts a little from one table to another. */
const SIMILARITY_MARGIN = 0.85;

/** Goes through the pairs from the highest value down, and gives the last value at which the harm was still allowed. */
function boundOf(values: Float32Array, harmOf: (pair: number) => number, allowed: number, limit: number): number {
  let harm = 0;
  for (const pair of descending(values)) {
    if (values[pair] <= limit) break;
    harm += harmOf(pair);
    if (harm > allowed) return values[pair];
  }
  return limit;
}

/** Of each candidate: the log-odds of the screen and of the glance, if there is one. */
interface Screened {
  screened: Float32Array;
  glanced?: Float32Array;
  similarity: Float32Array;
}

/** `isTaken` says whether the whole model took a candidate for a match. */
export function settlingBounds(
  { screened, glanced, similarity }: Screened,
  isTaken: (pair: number) => boolean,
  isMatch: (pair: number) => boolean,
): Omit<Settling, "glance"> & { glance?: Bounds } {
  const ofDropping = (pair: number) => (isTaken(pair) ? (isMatch(pair) ? 1 : -1) : 0);
  const ofTaking = (pair: number) => (isTaken(pair) ? 0 : isMatch(pair) ? -1 : 1);
  let [matches, wrong] = [0, 0];
  for (let pair = 0; pair < screened.length; pair++) {
    if (isMatch(pair)) matches++;
    if (isMatch(pair) !== isTaken(pair)) wrong++;
  }
  const mistakes = wrong + UNSEEN_MISTAKES * matches;
  const fromBelow = (values: Float32Array, share: number, highest: number) => {
    const negated = values.map((value) => -value);
    return rounded(-boundOf(negated, ofDropping, share * mistakes, -highest));
  };
  const boundsOf = (logOdds: Float32Array, svm: "screen" | "glance") => ({
    cut: fromBelow(logOdds, MOST_HARM[svm].cut, NARROWEST[svm].cut),
    sure: rounded(boundOf(logOdds, ofTaking, MOST_HARM[svm].sure * mistakes, NARROWEST[svm].sure)),
  });
  const leastSimilarity = fromBelow(similarity, MOST_HARM.leastSimilarity, HIGHEST_LEAST_SIMILARITY);
  return {
    leastSimilarity: rounded(SIMILARITY_MARGIN * leastSimilarity),
    ...boundsOf(screened, "screen"),
    glance: glanced && boundsOf(glanced, "glance"),
  };
}
