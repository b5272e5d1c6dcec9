import { findPair } from "../blocking/pairs.ts";
import type { Classifier } from "../model/classifier.ts";
import { conflictsOf, forPlan, priorFor } from "../model/prior.ts";
import { scoreOf } from "../model/scores.ts";
import type { LabelledPair } from "../predict/obey.ts";
import { scoreCandidates } from "../predict/score.ts";
import type { Runner } from "../stage.ts";
import { type Blocked, clusterHeldOut } from "./blocked.ts";
import { rounded } from "./fit.ts";
import { fitPairs, samplePairs } from "./fit-pairs.ts";
import { fitRivals } from "./fit-rivals.ts";
import { type Guess, guessDistinct, guessLabels, weighContext } from "./guess.ts";
import { KeptRows } from "./kept-rows.ts";
import { entitySize, type RecordLabels } from "./record-labels.ts";
import { judgeJoins, thresholdForPrecision } from "./threshold.ts";

/** Labelling waits for these fits, and guessed labels would gain nothing from a larger matrix. */
const CELLS = 2_000_000;
/** Rises to that of complete labels. A small table has the say of 3,000 pairs, or it could not move the prior at all. */
const costFor = (pairs: number, trust: number) => (0.0012 + 0.0018 * trust) * Math.min(10, Math.max(1, 3000 / pairs));
/** With this many labels of each kind, they and the guess are trusted alike. */
const HALF_TRUSTED = 15;
/** Weights for words, learned from little but the guess, would only repeat its mistakes. */
const FEWEST_FOR_WORDS = 50;

/** A guess at these log-odds, 1 in 50 of being wrong, counts for three quarters of a sure one. A doubtful one counts for little. */
const SURE_LOG_ODDS = 4;
/** The middle of what cross-validation chooses from with complete labels. */
const WORD_FREEDOM = 10;
/**
 * A model that learned from guesses is surer than they were, and this share of its log-odds was about right on tasks
 * that the prior had not seen. A slope fitted to the guesses themselves did no better.
 */
const GUESSED_SLOPE = 0.65;

/** Rounds after the prior's own guess. */
const MOST_ROUNDS = 2;
/** A guess still grows if it joins this share of the records anew. */
const GROWING = 0.05;

/** The share of the prior's weight that a feature keeps at least, so that no guess makes a conflict free. */
const FLOOR = 0.5;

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
  return scarcer / (scarcer + HALF_TRUSTED);
}

function scaled({ bias, features }: Classifier, share: number): Classifier {
  return {
    bias: share * bias,
    features: features.map((feature) => ({ ...feature, weights: feature.weights.map((weight) => share * weight) })),
  };
}

/** Fits the pair SVM to a guess and the labels. The more labels, the less the prior counts. */
export function fitGuess(
  blocked: Blocked,
  guess: Guess,
  own: Float32Array,
  listed: LabelledPair[],
  guessWeight: number,
  runner: Runner,
) {
  const { candidates, prior, prepared } = blocked;
  const trust = trustIn(listed);
  const labels = guess.labels.slice();
  const matches = labels.reduce((sum, label) => sum + Number(label === 1), 0);
  for (const { a, b } of listed) labels[findPair(candidates, a, b)] = -1;
  const guessed = samplePairs(blocked, [], labels, own, CELLS).map((pair) => {
    const logOdds = guess.logOdds[findPair(candidates, pair.a, pair.b)];
    const sureness = Math.max(0, Math.tanh(((pair.match ? 1 : -1) * logOdds) / SURE_LOG_ODDS));
    return { ...pair, weight: guessWeight * pair.weight * sureness };
  });
  // Together the labels stand for the doubtful pairs, which are about as many as the matches.
  const weight = Math.max(3, (trust * matches) / listed.length);

  const pairs = [...guessed, ...listed.map((pair) => ({ ...pair, weight }))];
  const settings = [
    { cost: costFor(pairs.length, trust), sparseFreedom: listed.length < FEWEST_FOR_WORDS ? 0 : WORD_FREEDOM },
  ];
  const start = scaled(priorFor(prior, prepared.plan, prepared.records.counts.population), 1 - trust ** 2);
  return fitPairs(
    blocked,
    pairs,
    guess.entityOf,
    {
      start,
      floor: trust > 0.5 ? undefined : FLOOR * (1 - trust),
      settings,
      calibrates: false,
      kept: blocked.scores?.rows,
    },
    runner,
  );
}

/** `byPrior` may be less than `rows` has kept, so that the prior's training can share those. */
export async function priorScores(blocked: Blocked, byPrior: Float32Array, rows: KeptRows, runner: Runner) {
  const { plan, records } = blocked.prepared;
  const weigh = (classifier: Classifier) =>
    rows.score({ heldOut: [forPlan(conflictsOf(classifier), plan, records.counts.population)] }, runner);
  const { pair, context } = blocked.prior;
  const scores = { byPrior, rows, conflicts: await weigh(pair), conflictsInContext: await weigh(context) };
  return { ...scores, weighed: await weighContext(blocked, scores, runner.run) };
}

async function scoreByPrior(blocked: Blocked, runner: Runner) {
  const { prepared, candidates, prior } = blocked;
  const start = priorFor(prior, prepared.plan, prepared.records.counts.population);
  const byPrior = await scoreCandidates(prepared, candidates, [start], runner);
  return priorScores(blocked, byPrior, await KeptRows.of(prepared, candidates, byPrior, runner), runner);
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
  const { byPrior, rows, weighed } = blocked.scores;
  const trust = trustIn(listed);

  const distinct = settings.distinct ?? guessDistinct(blocked, blocked.scores, listed);
  const first = await guessLabels(blocked, weighed, { listed, distinct }, runner.run);
  // The first guess has learned nothing from the labels, so with many it must not outvote them.
  const firstFit = await fitGuess(blocked, first, byPrior, listed, 1 - trust, runner);
  // Held-out fits keep a guess from confirming itself, but would also withhold from each entity its own labels.
  const judges = trust > 0.5 ? { heldOut: [firstFit.classifier], terms: firstFit.terms } : firstFit;
  let [guess, fit, logOdds] = [first, firstFit, await rows.score(judges, runner)];
  for (let round = 0, grows = true; round < MOST_ROUNDS && grows; round++) {
    const before = joinedRecords(guess);
    const inContext = await weighContext(blocked, { ...blocked.scores, adapted: logOdds }, runner.run);
    guess = await guessLabels(blocked, mixed(inContext, logOdds, trust), { listed, distinct }, runner.run);
    fit = await fitGuess(blocked, guess, logOdds, listed, 1, runner);
    logOdds = await rows.score(fit, runner);
    grows = joinedRecords(guess) - before > GROWING * guess.entityOf.length + 2;
  }
  // Weighting the classes makes a fit lenient, most of all where matches are rare.
  const shift =
    (1 - trust) * shiftToMatch(await rows.score({ heldOut: [fit.classifier], terms: fit.terms }, runner), guess);
  const pair = { ...fit.classifier, bias: rounded(fit.classifier.bias + shift) };
  logOdds = logOdds.map((value) => value + shift);
  const rivals = await fitRivals(blocked, logOdds, guess, fit.foldOf, runner);
  const learned = await clusterHeldOut(blocked, { pair, rivals, distinct, logOdds }, runner, listed);

  const calibration = { slope: rounded(GUESSED_SLOPE + (1 - GUESSED_SLOPE) * trust), intercept: 0 };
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
