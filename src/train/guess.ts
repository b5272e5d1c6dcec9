import { type Candidates, findPair } from "../block/pairs.ts";
import { findJoins } from "../cluster/joins.ts";
import { obey } from "../cluster/obey.ts";
import type { LabelledPair } from "../cluster/ruled-pairs.ts";
import { DisjointSets } from "../collections/disjoint-sets.ts";
import { descending } from "../collections/sorting.ts";
import { probability } from "../learn/calibration.ts";
import { FEW_LABELS } from "../parameters.ts";
import { identical } from "../records/records.ts";
import { pace, type RunOptions } from "../run.ts";
import { LinearSum } from "../score/classifier.ts";
import type { Blocked, PriorScores } from "./blocked.ts";
import { CONTEXT_FEATURES, contextMaker, UNLIKE } from "./context.ts";
import type { KnownPairs } from "./fit-pairs.ts";
import { surplusShares } from "./record-labels.ts";

/** The labels that the candidates most likely have. */
export interface Guess extends KnownPairs {
  /** Each candidate's log-odds, before clustering. */
  logOdds: Float32Array;
}

/** The log-odds of a pair that is not worth a look. */
const IGNORED = 2 * UNLIKE;
const IDENTICAL = -UNLIKE;

/** Each candidate's log-odds in the light of its context. */
export async function weighContext({ prepared, candidates, prior }: Blocked, scores: PriorScores, run: RunOptions) {
  const { records } = prepared;
  const { a, b, similarity } = candidates;
  const describe = await contextMaker(records, candidates, scores, run);
  const sum = new LinearSum(prior.context, CONTEXT_FEATURES);
  const weigh = (logOdds: number, pair: number) => {
    if (similarity[pair] === 1 && identical(records, a[pair], b[pair])) return IDENTICAL;
    return logOdds > UNLIKE
      ? Math.max(UNLIKE, sum.ofFeatures(describe(pair)) + scores.conflictsInContext[pair])
      : IGNORED;
  };
  const weighed = (scores.adapted ?? scores.byPrior).slice();
  const step = pace(run, "weighing pairs", weighed.length);
  for (let pair = 0; pair < weighed.length; pair++) {
    if (pair % 4096 === 0) await step(pair);
    weighed[pair] = weigh(weighed[pair], pair);
  }
  return scores.adapted ? weighed : believable(weighed, records.size);
}

/** Lowers the log-odds until they expect no more matches than a table can be believed to have: real ones range up to the sure. */
function believable(logOdds: Float32Array, records: number): Float32Array {
  if (logOdds.filter((value) => value > 0).length > FEW_LABELS.plainlyMatched * records) return logOdds;
  const most =
    FEW_LABELS.matchesPerSure * (logOdds.filter((value) => probability(value) >= FEW_LABELS.sure).length + 0.5);
  const expected = (shift: number) => logOdds.reduce((sum, value) => sum + probability(value + shift), 0);
  let shift = 0;
  for (let step = -UNLIKE / 2; step > 0.05; step /= 2) if (expected(shift - step) >= most) shift -= step;
  return logOdds.map((value) => (value > IGNORED && value !== IDENTICAL ? value + shift : value));
}

/**
 * Shifts all the log-odds as far as the labels show them to be off. It leaves their scale: labels are of the doubtful
 * pairs, which would make any guess look worthless, and the surest non-matches then doubtful too.
 */
function corrected(logOdds: Float32Array, candidates: Candidates, listed: LabelledPair[]): Float32Array {
  const judged = listed.filter(({ a, b }) => logOdds[findPair(candidates, a, b)] > IGNORED);
  const values = judged.map(({ a, b }) => logOdds[findPair(candidates, a, b)]);
  const matches = judged.map(({ match }) => Number(match));
  // Matches alone would be explained best by calling everything a match.
  const pull = matches.includes(0) ? FEW_LABELS.pullOfGuess : FEW_LABELS.pullOfGuess + matches.length / 4;
  let shift = 0;
  // A label's curvature is a quarter at most, so these steps cannot overshoot.
  for (let step = 0; step < 100; step++) {
    const surprise = values.reduce((sum, value, i) => sum + matches[i] - probability(value + shift), 0);
    shift += (surprise - pull * shift) / (values.length / 4 + pull);
  }
  return logOdds.map((value) => (value > IGNORED ? value + shift : value));
}

/** Which sources are free of duplicates. It goes by the pairs' own log-odds, since their context counts a rival against them. */
export function guessDistinct(
  { prepared: { records }, candidates }: Blocked,
  { byPrior, weighed }: NonNullable<Blocked["scores"]>,
  listed: LabelledPair[],
): boolean[] {
  if (!records.within.includes(false)) return records.within.map(() => false);
  const likely = weighed.filter((value) => value >= 0).length;
  const best = descending(byPrior).subarray(
    0,
    Math.min(likely, FEW_LABELS.fewMatches + Math.ceil(FEW_LABELS.bestShare * likely)),
  );
  const labelled = new Set(listed.map(({ a, b }) => findPair(candidates, a, b)));
  const guessed = [...best].flatMap((pair) =>
    labelled.has(pair) ? [] : { a: candidates.a[pair], b: candidates.b[pair] },
  );
  const matches = [...guessed, ...listed.filter(({ match }) => match)];
  return surplusShares(records, matches).map(
    (share, source) => !records.within[source] && share <= FEW_LABELS.toleratedSurplus,
  );
}

/** Guesses every candidate's label from its log-odds in context. The listed labels are obeyed. */
export async function guessLabels(
  blocked: Blocked,
  weighed: Float32Array,
  { listed, distinct }: { listed: LabelledPair[]; distinct: boolean[] },
  run: RunOptions,
): Promise<Guess> {
  const { candidates } = blocked;
  const { records } = blocked.prepared;
  const { a, b } = candidates;
  const logOdds = corrected(weighed, candidates, listed);
  const edges = await obey({ a, b, probabilities: logOdds.map(probability) }, listed, records.size, run);
  const joins = await findJoins(edges, { ...records, distinct, least: 0.5 }, run);
  const entities = new DisjointSets(records.size);
  for (let join = 0; join < joins.a.length; join++) entities.union(joins.a[join], joins.b[join]);
  const entityOf = new Int32Array(records.size).map((_, record) => entities.find(record));
  const labels = new Int8Array(a.length).map((_, pair) => Number(entityOf[a[pair]] === entityOf[b[pair]]));
  return { entityOf, labels, logOdds };
}
