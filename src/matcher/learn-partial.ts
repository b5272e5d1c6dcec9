import { findPair } from "../blocking/pairs.ts";
import { type Cardinality, cardinalityWith, repeats } from "../cluster/cardinality.ts";
import { findJoins } from "../cluster/joins.ts";
import { DisjointSets } from "../collections/disjoint-sets.ts";
import { probability } from "../features/context.ts";
import { type Calibration, calibrate } from "../learn/calibration.ts";
import { warn } from "../run.ts";
import { scorePairs } from "../runtime/threads/score.ts";
import { type Decision, judgeJoins, thresholdForPrecision } from "./decide.ts";
import { guessFromList, guessFromPairs, similarityRule } from "./first-guess.ts";
import { rounded } from "./fit.ts";
import { FEW_LABELS } from "./fit-pairs.ts";
import { type Known, knownEntities, type LabelledPair } from "./known.ts";
import { type Classroom, concludeWith, type Learned, learn } from "./learn.ts";
import { obey } from "./obey.ts";
import { logOddsOf, scoreOf } from "./scores.ts";
import { findSeeds, type Seeds } from "./seeds.ts";
import type { TrainSettings } from "./train.ts";

/** Labels settle a side's rule once they show a few repeats. Seeds must show many, since some of them are wrong. */
function guessCardinality({ candidates }: Classroom, seeds: Seeds, listed: LabelledPair[], expected: number) {
  const matches = listed.filter(({ match }) => match);
  // A sample of the matches shows fewer repeats than there are.
  const coverage = Math.min(1, matches.length / expected);
  const hasMany = (side: "a" | "b") =>
    repeats(matches.map((pair) => pair[side])) > Math.max(2, 0.03 * coverage * matches.length) ||
    repeats(Array.from(seeds.matches, (pair) => candidates[side][pair])) > 0.08 * seeds.matches.length;
  return cardinalityWith(hasMany("a"), hasMany("b"));
}

/** The entities that a guess makes, with the labels obeyed. */
async function entitiesOf(room: Classroom, guess: Float32Array, listed: LabelledPair[], cardinality?: Cardinality) {
  const { corpus } = room.prepared;
  const { run } = room.engine;
  const edges = await obey({ ...room.candidates, probabilities: guess.map(probability) }, listed, corpus.size, run);
  const joins = await findJoins(edges, corpus.size, { cardinality, leftSize: corpus.leftSize, least: 0.5 }, run);
  const entities = new DisjointSets(corpus.size);
  for (let join = 0; join < joins.a.length; join++) entities.union(joins.a[join], joins.b[join]);
  const entityOf = new Int32Array(corpus.size).map((_, record) => entities.find(record));
  return { ...knownEntities(entityOf, corpus), listed };
}

/** A model that learned from its own guesses is too sure. The labels say by how much, but are too biased to move the cut. */
function temper({ candidates }: Classroom, { probabilities }: Learned, listed: LabelledPair[]): Calibration {
  const judged = listed.flatMap(({ a, b, match }) => {
    const pair = findPair(candidates, a, b);
    return pair < 0 ? [] : [(match ? 1 : -1) * logOddsOf(probabilities[pair])];
  });
  // Each pair stands with its mirror image, which holds the intercept at 0.
  const values = [...judged, ...judged.map((value) => -value)];
  const matches = values.map((_, i) => (i < judged.length ? 0.5 : 0));
  const { slope } = calibrate(
    { values, matches, nonMatches: matches.map((weight) => 0.5 - weight) },
    { slope: 0.5, intercept: 0 },
    100,
  );
  return { slope: rounded(Math.min(1, slope)), intercept: 0 };
}

async function applyRule(room: Classroom, seeds: Seeds, cardinality?: Cardinality): Promise<Learned> {
  const { prepared, candidates, engine } = room;
  const why = seeds.convincing ? "are too small to learn from" : "show no clear sign of matches";
  if (candidates.a.length > 0) warn(engine.run, `The records ${why}, so only very similar ones are matched.`);
  const pair = similarityRule(seeds.convincing ? 0.5 : 0.92, prepared.corpus.population);
  return concludeWith(room, { pair, cardinality, logOdds: await scorePairs(prepared, candidates, [pair], engine) });
}

/**
 * Learns from some labels, or none. Labelled pairs are a biased sample of the candidates, so they only start a guess
 * at every candidate's label. The model is then trained on that guess as it would be on complete labels.
 */
export async function learnFromFew(
  room: Classroom,
  known: Known | undefined,
  settings: TrainSettings,
): Promise<Decision & { learned: Learned }> {
  const { dataset } = room.prepared;
  const listed = known?.listed ?? [];
  const seeds = await findSeeds(room);
  const onlyMatches = known && settings.partialLabels && listed.every(({ match }) => match);
  const guess = await (onlyMatches ? guessFromList(room, seeds, known) : guessFromPairs(room, seeds, known));
  const expected = guess?.reduce((sum, value) => sum + probability(value), 1) ?? 1;
  const cardinality = dataset.linking
    ? (settings.cardinality ?? guessCardinality(room, seeds, listed, expected))
    : undefined;
  const learned = guess
    ? { ...(await learn(room, await entitiesOf(room, guess, listed, cardinality), cardinality, FEW_LABELS)), guess }
    : await applyRule(room, seeds, cardinality);

  const calibration = temper(room, learned, listed);
  const scores = Float64Array.from(learned.joins.levels, (level) => scoreOf(calibration, level));
  const judged = { scores, ...judgeJoins(learned.joins, dataset, (_a, _b, join) => scores[join]) };
  const { minPrecision } = settings;
  const threshold = minPrecision === undefined ? 0.5 : thresholdForPrecision(judged, minPrecision);
  return { learned, calibration, threshold, judged };
}
