import type { LabelledPair } from "../cluster/ruled-pairs.ts";
import { logOddsOf, scoreOf } from "../cluster/scores.ts";
import { descending } from "../collections/sorting.ts";
import { type Choosing, choose, NO_ROW } from "../join/choose.ts";
import { joinsOf, optionReader, REFERENCE } from "../join/join.ts";
import { matchTest, type RowLabels } from "../labels/row-labels.ts";
import { type Prior, priorFor } from "../model/prior.ts";
import { JOINING } from "../parameters.ts";
import { between, LinearSum } from "../score/classifier.ts";
import { queryWeigher } from "../score/query.ts";
import type { Runner } from "../stage.ts";
import type { Blocked, Learned } from "./blocked.ts";
import { fitGuess } from "./few-labels.ts";
import { rounded } from "./fit.ts";
import type { Guess } from "./guess.ts";
import { bestOfRows, LEVEL_FEATURES, levelFeatures, shapeOf } from "./join-level.ts";
import type { RecordLabels } from "./record-labels.ts";
import { judgeJoins, thresholdForPrecision } from "./threshold.ts";

const AS_IT_IS = { slope: 1, intercept: 0 };

/**
 * What a join makes of the candidates at these log-odds, with the listed labels obeyed. A matched row's other
 * candidates are surely strangers. A row that takes none may have a match that is hard to see, unless most have none.
 */
function guessAt(blocked: Blocked, logOdds: Float32Array, listed: LabelledPair[], distinct: boolean[]) {
  const { prepared, candidates } = blocked;
  const { dataset, copies, records, plan } = prepared;
  const choosing: Choosing = {
    ...{ rows: dataset.starts[REFERENCE], copies, isExclusive: distinct[0], given: new Map() },
    optionsOf: optionReader({ prepared, candidates, logOdds }, listed),
    weigh: queryWeigher({ plan }, { side: REFERENCE }),
    isEnough: (level) => level >= JOINING.guessed,
  };
  const probabilities = new Float32Array(logOdds.length);
  const choices = choose(choosing, (options) => {
    for (const { pair, level } of options) probabilities[pair] = level;
  });
  const entityOf = new Int32Array(records.size).map((_, record) => record);
  for (const [row, other] of choices.taken.entries())
    if (other !== NO_ROW) entityOf[copies.recordOf[row]] = copies.recordOf[other];
  const labels = Int8Array.from(candidates.a, (a, pair) => Number(entityOf[a] === candidates.b[pair]));
  const rows = new Set(candidates.a);
  const unmatched = [...rows].filter((a) => entityOf[a] === a).length / rows.size;
  const sureness = (pair: number) =>
    entityOf[candidates.a[pair]] === candidates.a[pair] ? unmatched ** JOINING.doubtOfNone : 1;
  const guess: Guess = {
    labels,
    entityOf,
    logOdds: probabilities.map((level, pair) => sureness(pair) * logOddsOf(level)),
  };
  return { guess, probabilities, joins: joinsOf(choices, copies, choosing.isEnough) };
}

/** The prior for rows of this table's shape, at the level that its context finds. */
async function levelled({ prepared, candidates, cache, prior }: Blocked, runner: Runner): Promise<Prior> {
  const shape = shapeOf(prepared);
  const pair = between(prior.pair, prior.mentions ?? prior.pair, shape.longer);
  const classifiers = [priorFor({ ...prior, pair }, prepared.plan, prepared.records.counts.population)];
  const best = bestOfRows(candidates, await cache.score(candidates, { classifiers }, runner));
  const level = new LinearSum(prior.context, LEVEL_FEATURES).ofFeatures(levelFeatures(best, shape));
  return { ...prior, pair: { ...pair, bias: pair.bias + level } };
}

/** A list of all the matches also says that each row's closest other candidates are none. */
function withNonMatches({ candidates }: Blocked, known: RecordLabels, logOdds: Float32Array): LabelledPair[] {
  const counts = new Map<number, number>();
  const others = Array.from(descending(logOdds)).flatMap((pair) => {
    const [a, b] = [candidates.a[pair], candidates.b[pair]];
    const count = counts.get(a) ?? 0;
    if (count === JOINING.nonMatches || known.labelOf(a, b) !== false) return [];
    counts.set(a, count + 1);
    return { a, b, match: false };
  });
  return [...known.listed.filter(({ a, match }) => match && counts.has(a)), ...others];
}

export async function learnToJoin(
  given: Blocked,
  labels: { truth: RowLabels; known: RecordLabels } | undefined,
  { distinct = [false, true], minPrecision }: { distinct?: boolean[]; minPrecision?: number },
  runner: Runner,
) {
  const blocked = { ...given, prior: await levelled(given, runner) };
  const { prepared, candidates, cache, prior } = blocked;
  let pair = priorFor(prior, prepared.plan, prepared.records.counts.population);
  let logOdds = await cache.score(candidates, { classifiers: [pair] }, runner);
  const isWhole = labels?.truth.complete ?? false;
  const listed = labels && isWhole ? withNonMatches(blocked, labels.known, logOdds) : (labels?.known.listed ?? []);
  // The prior has weights for all that one field can show, so there a fit to the guess alone would only harden it.
  const rounds = prepared.plan.fields.length > 1 && !isWhole ? JOINING.rounds : Math.min(1, listed.length);
  let { guess } = guessAt(blocked, logOdds, listed, distinct);
  for (let round = 1; round <= rounds && (listed.length > 0 || guess.labels.includes(1)); round++) {
    const fit = await fitGuess(blocked, guess, logOdds, listed, isWhole ? 0 : 1, runner);
    pair = fit.classifier;
    // Held-out fits keep a guess from confirming itself, and can be judged by complete labels.
    const isHeldOut = round < rounds || isWhole;
    logOdds = await cache.score(candidates, isHeldOut ? fit : { classifiers: [pair] }, runner);
    ({ guess } = guessAt(blocked, logOdds, listed, distinct));
  }

  const { joins, probabilities } = guessAt(blocked, logOdds, isWhole ? [] : listed, distinct);
  const scores = Float64Array.from(joins.levels, (own) => scoreOf(AS_IT_IS, own));
  const isMatch = labels && isWhole ? matchTest(prepared.dataset, labels.truth) : undefined;
  const truthOf = (a: number, b: number, join: number) => (isMatch ? Number(isMatch(a, b)) : scores[join]);
  const judged = { scores, ...judgeJoins(joins, prepared.dataset, truthOf) };
  const learned: Learned = { pair: { ...pair, bias: rounded(pair.bias) }, distinct, logOdds, probabilities, joins };
  const threshold = minPrecision === undefined ? JOINING.threshold : thresholdForPrecision(judged, minPrecision);
  return { learned, calibration: AS_IT_IS, threshold, judged };
}
