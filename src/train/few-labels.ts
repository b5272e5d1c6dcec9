import { findPair, pickPairs } from "../block/pairs.ts";
import type { LabelledPair } from "../cluster/ruled-pairs.ts";
import { scoreOf } from "../cluster/scores.ts";
import { where } from "../collections/sorting.ts";
import { conflictsOf, forPlan, priorFor } from "../model/prior.ts";
import { FEW_LABELS } from "../parameters.ts";
import { type Classifier, scaled } from "../score/classifier.ts";
import { type Judges, scorePairs } from "../score/score.ts";
import type { Runner } from "../stage.ts";
import { type Blocked, clusterHeldOut } from "./blocked.ts";
import { fitCheaply, showsCheapStage, withCheapStage } from "./cheap-stage.ts";
import { UNLIKE } from "./context.ts";
import { rounded } from "./fit.ts";
import { changedFit, fitPairs, samplePairs } from "./fit-pairs.ts";
import { fitRivals } from "./fit-rivals.ts";
import { type Guess, guessDistinct, guessLabels, weighContext } from "./guess.ts";
import { entitySize, type RecordLabels } from "./record-labels.ts";
import { judgeJoins, thresholdForPrecision } from "./threshold.ts";

/** Rises to that of complete labels. A small table has the say of 3,000 pairs, or it could not move the prior at all. */
const costFor = (pairs: number, trust: number) => (0.0012 + 0.0018 * trust) * Math.min(10, Math.max(1, 3000 / pairs));

const mixed = (own: Float32Array, other: Float32Array, share: number) =>
  own.map((logOdds, pair) => logOdds + share * (other[pair] - logOdds));

/** What to take off the log-odds, so that no more of them are above 0 than the guess has matches. */
function shiftToMatch(logOdds: Float32Array, { labels }: Guess): number {
  const rising = logOdds.toSorted();
  const at = labels.length - labels.reduce((sum, label) => sum + label, 0);
  return at === 0 ? 0 : Math.min(0, -(rising[at - 1] + (rising[at] ?? rising[at - 1] + 2)) / 2);
}

const joinedRecords = ({ entityOf }: Guess) => entityOf.filter((entity, record) => entity !== record).length;

/** Labels of one kind alone do not say where matches end, so it is the scarcer kind that counts. */
function trustIn(listed: LabelledPair[]): number {
  const matches = listed.filter(({ match }) => match).length;
  const scarcer = Math.min(matches, listed.length - matches);
  return scarcer / (scarcer + FEW_LABELS.halfTrusted);
}

/** Fits the pair SVM to a guess and the labels. The more labels, the less the prior counts. */
export function fitGuess(
  blocked: Blocked,
  guess: Guess,
  own: Float32Array,
  listed: LabelledPair[],
  guessWeight: number,
  runner: Runner,
  cheap: Classifier = { bias: 0, features: [] },
) {
  const { candidates, prior, prepared } = blocked;
  const trust = trustIn(listed);
  const labels = guess.labels.slice();
  const matches = labels.reduce((sum, label) => sum + Number(label === 1), 0);
  for (const { a, b } of listed) labels[findPair(candidates, a, b)] = -1;
  const guessed = samplePairs(blocked, [], labels, own, FEW_LABELS.cells).map((pair) => {
    const logOdds = guess.logOdds[findPair(candidates, pair.a, pair.b)];
    const sureness = Math.max(0, Math.tanh(((pair.match ? 1 : -1) * logOdds) / FEW_LABELS.sureLogOdds));
    return { ...pair, weight: guessWeight * pair.weight * sureness };
  });
  // Together the labels stand for the doubtful pairs, which are about as many as the matches.
  const weight = Math.max(3, (trust * matches) / listed.length);

  const pairs = [...guessed, ...listed.map((pair) => ({ ...pair, weight }))];
  const settings = [
    {
      cost: costFor(pairs.length, trust),
      sparseFreedom: listed.length < FEW_LABELS.fewestForWords ? 0 : FEW_LABELS.wordFreedom,
    },
  ];
  const known = scaled(priorFor(prior, prepared.plan, prepared.records.counts.population), 1 - trust ** 2);
  const start = { bias: known.bias + cheap.bias, features: [...cheap.features, ...known.features] };
  const floor = trust > 0.5 ? undefined : FEW_LABELS.floor * (1 - trust);
  return fitPairs(
    blocked,
    pairs,
    guess.entityOf,
    { cache: blocked.cache, start, floor, settings, calibrates: false },
    runner,
  );
}

/** The log-odds of every candidate. Those that the prior finds wholly unlike keep its, which saves most of the work. */
export async function rescore({ candidates, cache }: Blocked, byPrior: Float32Array, judges: Judges, runner: Runner) {
  const live = where(byPrior.length, (pair) => byPrior[pair] > UNLIKE);
  const scores = await cache.score(pickPairs(candidates, live), judges, runner);
  const logOdds = byPrior.slice();
  for (let i = 0; i < live.length; i++) logOdds[live[i]] = scores[i];
  return logOdds;
}

/** What the prior makes of the candidates, given its pair SVM's log-odds. */
export async function priorScores(blocked: Blocked, byPrior: Float32Array, runner: Runner) {
  const { plan, records } = blocked.prepared;
  const weigh = (classifier: Classifier) =>
    rescore(
      blocked,
      byPrior,
      { classifiers: [forPlan(conflictsOf(classifier), plan, records.counts.population)] },
      runner,
    );
  const { pair, context } = blocked.prior;
  const scores = { byPrior, conflicts: await weigh(pair), conflictsInContext: await weigh(context) };
  return { ...scores, weighed: await weighContext(blocked, scores, runner.run) };
}

async function scoreByPrior(blocked: Blocked, runner: Runner) {
  const { prepared, candidates, prior } = blocked;
  const classifiers = [priorFor(prior, prepared.plan, prepared.records.counts.population)];
  return priorScores(blocked, await scorePairs(prepared, candidates, { classifiers }, runner), runner);
}

/**
 * Learns from some labels, or none. The prior guesses every candidate's label, and the pair SVM is fitted to the guess
 * and the labels. That teaches it these tables' columns, so it guesses once more, and is fitted again. It goes on
 * only while the guess still grows, since a further round otherwise gains nothing, and lets errors grow.
 */
export async function learnFromFew(
  blocked: Blocked,
  known: RecordLabels | undefined,
  settings: { distinct?: boolean[]; minPrecision?: number },
  runner: Runner,
) {
  const { dataset } = blocked.prepared;
  const listed = known?.listed ?? [];
  blocked.scores ??= await scoreByPrior(blocked, runner);
  const { byPrior, weighed } = blocked.scores;
  const score = (judges: Judges) => rescore(blocked, byPrior, judges, runner);
  const trust = trustIn(listed);

  const distinct = settings.distinct ?? guessDistinct(blocked, blocked.scores, listed);
  const first = await guessLabels(blocked, weighed, { listed, distinct }, runner.run);
  // The first guess has learned nothing from the labels, so with many it must not outvote them.
  const firstFit = await fitGuess(blocked, first, byPrior, listed, 1 - trust, runner);
  // Held-out fits keep a guess from confirming itself, but would also withhold from each entity its own labels.
  const judges = trust > 0.5 ? { classifiers: [firstFit.classifier] } : firstFit;
  let [guess, logOdds] = [first, await score(judges)];
  for (let round = 1; ; round++) {
    const before = joinedRecords(guess);
    const inContext = await weighContext(blocked, { ...blocked.scores, adapted: logOdds }, runner.run);
    guess = await guessLabels(blocked, mixed(inContext, logOdds, trust), { listed, distinct }, runner.run);
    const grows = joinedRecords(guess) - before > FEW_LABELS.growing * guess.entityOf.length + 2;
    if (!grows || round === FEW_LABELS.mostRounds) break;
    logOdds = await score(await fitGuess(blocked, guess, logOdds, listed, 1, runner));
  }
  const cheap = blocked.sample || showsCheapStage(guess.labels) ? await fitCheaply(blocked, guess, runner) : undefined;
  const last = await fitGuess(blocked, guess, cheap?.logOdds ?? logOdds, listed, 1, runner, cheap?.start);
  // Weighting the classes makes a fit lenient, most of all where matches are rare.
  const shift = (1 - trust) * shiftToMatch(await score({ classifiers: [last.classifier] }), guess);
  const shifted = changedFit(last, (each) => ({ ...each, bias: rounded(each.bias + shift) }));
  const fit = cheap ? await withCheapStage(blocked, shifted, blocked.cache, runner) : shifted;
  logOdds = await (cheap ? scorePairs(blocked.prepared, blocked.candidates, fit, runner) : score(fit));
  const rivals = await fitRivals(blocked, logOdds, guess, fit.foldOf, runner);
  const learned = await clusterHeldOut(blocked, { pair: fit.classifier, rivals, distinct, logOdds }, runner, listed);

  const calibration = { slope: rounded(FEW_LABELS.guessedSlope + (1 - FEW_LABELS.guessedSlope) * trust), intercept: 0 };
  const scores = Float64Array.from(learned.joins.levels, (level) => scoreOf(calibration, level));
  const judged = { scores, ...judgeJoins(learned.joins, dataset, (_a, _b, join) => scores[join]) };
  const { minPrecision } = settings;
  const threshold = minPrecision === undefined ? 0.5 : thresholdForPrecision(judged, minPrecision);
  return {
    learned: {
      ...learned,
      guess: mixed(guess.logOdds, first.logOdds, (1 - trust) / 2),
      entitySize: entitySize(guess.entityOf),
    },
    calibration,
    threshold,
    judged,
  };
}
