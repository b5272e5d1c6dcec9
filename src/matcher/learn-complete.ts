import { cardinalityWith, repeats } from "../cluster/cardinality.ts";
import { matchTest, type Truth, truePairCount } from "../labels/truth.ts";
import { warn } from "../run.ts";
import { checkEnoughLabels, countLabels } from "./checks.ts";
import { decide, judgeJoins } from "./decide.ts";
import { listedShare } from "./first-guess.ts";
import { ALL_LABELS } from "./fit-pairs.ts";
import type { Known, LabelledPair } from "./known.ts";
import { type Classroom, learn } from "./learn.ts";
import type { TrainSettings } from "./train.ts";

/** A rule is worth keeping if it would cost less than this share of the matches. */
const TOLERATED_LOSS = 0.03;
/** With complete labels, far more than this share of the best-scored pairs are listed. */
const PLAINLY_INCOMPLETE = 0.75;

function cardinalityOf(matches: LabelledPair[]) {
  const hasMany = (side: "a" | "b") => repeats(matches.map((pair) => pair[side])) > TOLERATED_LOSS * matches.length;
  return cardinalityWith(hasMany("a"), hasMany("b"));
}

/** Learns where every true match is known, and sets the threshold by the held-out final decisions. */
export async function learnFromAll(room: Classroom, truth: Truth, known: Known, settings: TrainSettings) {
  const { candidates, prepared } = room;
  const { dataset } = prepared;
  let nonMatches = 0;
  for (let pair = 0; pair < candidates.a.length; pair++)
    if (!known.labelOf(candidates.a[pair], candidates.b[pair])) nonMatches++;
  checkEnoughLabels(countLabels(known).matches, nonMatches);

  const cardinality = dataset.linking ? (settings.cardinality ?? cardinalityOf(known.listed)) : undefined;
  const learned = await learn(room, known, cardinality, ALL_LABELS);
  const listed = listedShare(room, known, learned.logOdds);
  if (listed < PLAINLY_INCOMPLETE) {
    warn(
      room.engine.run,
      `The matches look incomplete: only ${Math.round(100 * listed)}% of the surest pairs are among them, and the ` +
        "rest were taken as non-matches.\nIf the labels leave true matches out, add --partial-labels.",
    );
  }
  const isMatch = matchTest(dataset, truth);
  const counts = judgeJoins(learned.joins, dataset, (a, b) => Number(isMatch(a, b)));
  return { learned, ...decide(learned.joins.levels, counts, truePairCount(dataset, truth), settings.minPrecision) };
}
