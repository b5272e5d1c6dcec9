import { inferCardinality } from "../resolve/cardinality.ts";
import { matchTest, type Truth, truePairCount } from "../table/truth.ts";
import { checkEnoughLabels, countLabels } from "./checks.ts";
import { decide, judgeJoins } from "./decide.ts";
import type { Known, LabelledPair } from "./known.ts";
import { type Classroom, learn } from "./learn.ts";
import type { TrainSettings } from "./train.ts";

export function cardinalityOf(listed: LabelledPair[], coverage?: number) {
  const matches = listed.filter(({ match }) => match);
  return inferCardinality(
    Int32Array.from(matches, ({ a }) => a),
    Int32Array.from(matches, ({ b }) => b),
    coverage,
  );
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
  const learned = await learn(room, known, cardinality);
  const isMatch = matchTest(dataset, truth);
  const counts = judgeJoins(learned.joins, dataset, (a, b) => Number(isMatch(a, b)));
  return { learned, ...decide(learned.joins.levels, counts, truePairCount(dataset, truth), settings.minPrecision) };
}
