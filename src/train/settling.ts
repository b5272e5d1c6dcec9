/** How far the screen can stand in for the whole model, in a table too large to score every pair. */
import { descending } from "../collections/sorting.ts";
import type { Settling } from "../model/scorer.ts";
import { rounded } from "./fit.ts";

/** Each bound may add this share to the model's mistakes, net of those that it mends: a tenth in all. */
const MOST_HARM = { leastSimilarity: 0.02, cut: 0.06, sure: 0.02 };
/** A model that makes next to none is taken to have this many for each match, as it would on other tables. */
const FEWEST_MISTAKES = 0.02;
/** Pairs between these log-odds are always scored, since their exact odds matter to their rivals and their clusters. */
const HIGHEST_CUT = -2.5;
const LEAST_SURE = 4;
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

/** `screened` is the screen's log-odds of each candidate, and `isTaken` whether the whole model took it for a match. */
export function settlingBounds(
  { screened, similarity }: { screened: Float32Array; similarity: Float32Array },
  isTaken: (pair: number) => boolean,
  isMatch: (pair: number) => boolean,
): Settling {
  const ofDropping = (pair: number) => (isTaken(pair) ? (isMatch(pair) ? 1 : -1) : 0);
  const ofTaking = (pair: number) => (isTaken(pair) ? 0 : isMatch(pair) ? -1 : 1);
  let [matches, wrong] = [0, 0];
  for (let pair = 0; pair < screened.length; pair++) {
    if (isMatch(pair)) matches++;
    if (isMatch(pair) !== isTaken(pair)) wrong++;
  }
  const mistakes = Math.max(wrong, FEWEST_MISTAKES * matches);
  const fromBelow = (values: Float32Array, share: number, highest: number) =>
    rounded(
      -boundOf(
        values.map((value) => -value),
        ofDropping,
        share * mistakes,
        -highest,
      ),
    );
  return {
    leastSimilarity: rounded(
      SIMILARITY_MARGIN * fromBelow(similarity, MOST_HARM.leastSimilarity, HIGHEST_LEAST_SIMILARITY),
    ),
    cut: fromBelow(screened, MOST_HARM.cut, HIGHEST_CUT),
    sure: rounded(boundOf(screened, ofTaking, MOST_HARM.sure * mistakes, LEAST_SURE)),
  };
}
