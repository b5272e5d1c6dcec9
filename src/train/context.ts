/** What its context says of a pair: its rivals, the groups of records that it joins, and the tables as a whole. */
import type { Candidates } from "../block/pairs.ts";
import { HOPELESS, type Rivals, rivalFeatureMaker, SYMMETRIC_MEASURES, squash } from "../features/rivals.ts";
import { probability } from "../learn/calibration.ts";
import type { Records } from "../records/records.ts";
import type { RunOptions } from "../run.ts";
import { findRivals } from "../score/score.ts";
import { above, GROUP_MEASURES, joinTree } from "./join-tree.ts";

/** Pairs with lower log-odds by the prior, about 1 in 3,000, are all equally unlike. */
export const UNLIKE = -8;
/** Brings those to where rivals are hopeless. */
const RAISE = HOPELESS - UNLIKE;

const scaled = (logOdds: number) => Math.max(0, Math.min(1, 0.5 - logOdds / (2 * UNLIKE)));

/** Among a record's best three pairs with a source: how far a value leads its rivals, and the widest drop below it. */
function standing({ table }: Rivals, at: number, value: number): { lead: number; drop: number } {
  const [first, second] = [table[at] - table[at + 1], table[at + 1] - table[at + 2]];
  const drop = first >= second ? (value >= table[at] ? first : 0) : value >= table[at + 1] ? second : 0;
  return { lead: value - table[value >= table[at] ? at + 1 : at], drop };
}

/**
 * What one source's records find in another, or in their own: the share with a partner that stands out, the share of
 * those with a possible partner who have a sure one, and the share of those with a likely one who have two.
 */
function overviewOf(rivals: Rivals, own: number, other: number) {
  // It starts with ten records that have no match, so that a small table shows little.
  let [records, partnered, twice, clear, sure, possible] = [10, 0, 0, 0, 0, 0];
  for (let record = 0; record < rivals.sourceOf.length; record++) {
    if (rivals.sourceOf[record] !== own) continue;
    const at = rivals.placeOf(record, other);
    const best = rivals.table[at];
    records++;
    partnered += probability(best - RAISE);
    sure += squash(best - 2 * RAISE, 1);
    possible += squash(best, 1);
    twice += probability(rivals.table[at + 1] - RAISE);
    clear += above(standing(rivals, at, best).drop - 1, 2) * probability(best + RAISE);
  }
  return { sureness: Math.sqrt(sure / (possible + 1)), crowding: twice / (partnered + 3), clarity: clear / records };
}

/** A pair as one of its records sees it. */
interface View {
  sureness: number;
  clarity: number;
  best: number;
  byScore: ReturnType<typeof standing>;
  bySimilarity: ReturnType<typeof standing>;
  /** How plainly its source is a list that the other refers to, so that several partners are no surprise. */
  referredTo: number;
}

const OF_RECORD: Record<string, (view: View) => number> = {
  best: ({ best }) => scaled(best - RAISE),
  drop: ({ byScore }) => above(byScore.drop, 4),
  "similarity-lead": ({ bySimilarity }) => squash(bySimilarity.lead, 0.2),
  "similarity-drop": ({ bySimilarity }) => above(bySimilarity.drop, 0.4),
  clarity: ({ clarity }) => clarity,
  sureness: ({ sureness }) => sureness,
};

interface Pair extends Record<"logOdds" | "similarity" | "clarity" | "size" | "partners", number> {
  /** 1 if nothing in one record contradicts the other. A low score is then more likely to come from noise. */
  consistency: number;
  /** What the prior gave it, once its log-odds are those of a fit to the table. */
  before?: number;
}

const OF_PAIR: Record<string, (pair: Pair, x: View, y: View) => number> = {
  score: ({ logOdds }) => scaled(logOdds),
  probability: ({ logOdds }) => probability(logOdds),
  similarity: ({ similarity }) => similarity,
  consistency: ({ consistency }) => consistency,
  "consistent-by-clarity": ({ consistency, clarity }) => consistency * clarity,
  "consistent-in-tiny-table": ({ consistency, size }) => (consistency * 30) / (30 + size),
  "consistent-by-score": ({ consistency, logOdds }) => consistency * scaled(logOdds),
  "doubt-by-sureness": ({ logOdds }, x, y) => probability(1 - logOdds) * Math.max(x.sureness, y.sureness),
  "best-by-clarity": ({ clarity }, x, y) => (x.byScore.lead >= 0 && y.byScore.lead >= 0 ? clarity : 0),
  "drop-by-clarity": ({ clarity }, x, y) => above(Math.min(x.byScore.drop, y.byScore.drop), 4) * clarity,
  "many-to-one": (_, x, y) => x.referredTo + y.referredTo,
  "lead-of-the-many": (_, x, y) => x.referredTo * squash(y.byScore.lead, 3) + y.referredTo * squash(x.byScore.lead, 3),
  "lag-of-the-one": (_, x, y) => x.referredTo * squash(-x.byScore.lead, 3) + y.referredTo * squash(-y.byScore.lead, 3),
  "partners-in-table": ({ partners }) => partners / (partners + 4),
  "tiny-table": ({ size }) => 30 / (30 + size),
  "small-table": ({ size }) => 400 / (400 + size),
  adapted: ({ before }) => Number(before !== undefined),
  "score-before": ({ before }) => scaled(before ?? UNLIKE),
};

/** The tables' overlap is left out: with it, the few matches of a nearly clean table would be taken for chance. */
const OF_RIVALS = SYMMETRIC_MEASURES.filter(({ id }) => !id.includes("overlap"));

/** Neither record comes first, so each of theirs stands as the lower and the higher. */
const MEASURES = [
  ...OF_RIVALS.map(({ id }) => id),
  ...Object.keys(OF_PAIR),
  ...Object.keys(OF_RECORD).flatMap((id) => [`${id}-lower`, `${id}-higher`]),
  ...Object.keys(GROUP_MEASURES).map((id) => `group.${id}`),
  "any",
];

/** Each stands once more, unsquared, for the pairs within one source, which lets those differ from pairs across two. */
export const CONTEXT_FEATURES = [
  ...MEASURES.map((id) => ({ id, flag: false })),
  ...MEASURES.map((id) => ({ id: `within.${id}`, flag: true })),
];

/** Each candidate's log-odds by the prior, what conflicts take off those, and after the first round those of the last fit. */
export type OwnScores = Record<"byPrior" | "conflicts", Float32Array> & { adapted?: Float32Array };

/** Gives the function from a candidate to those features. */
export async function contextMaker(
  records: Pick<Records, "size" | "sourceOf" | "within">,
  candidates: Candidates,
  { byPrior, conflicts, adapted }: OwnScores,
  run: RunOptions,
): Promise<(pair: number) => Float64Array> {
  const { size, sourceOf, within } = records;
  const logOdds = adapted ?? byPrior;
  const conflict = conflicts.map((value, pair) => (byPrior[pair] > UNLIKE ? above(-value, 5) : 1));
  const groupOf = await joinTree(records, candidates, [logOdds.map(scaled), conflict], run);
  const raised = logOdds.map((value) => value + RAISE);
  const similarities = candidates.similarity.map((value) => value + HOPELESS);
  const { rivals, overlaps } = findRivals(records, candidates, raised);
  const similar = findRivals(records, candidates, similarities).rivals;
  const ofRivals = rivalFeatureMaker(rivals, overlaps, OF_RIVALS);
  const overviews = within.map((_, own) => within.map((_, other) => overviewOf(rivals, own, other)));
  const partners = (2 * raised.reduce((sum, value) => sum + squash(value, 3), 0)) / (size + 10);

  const viewOf = (pair: number, record: number, other: number): View => {
    const at = rivals.placeOf(record, sourceOf[other]);
    const { sureness, crowding, clarity } = overviews[sourceOf[record]][sourceOf[other]];
    const referredTo = above(crowding - overviews[sourceOf[other]][sourceOf[record]].crowding, 0.25) ** 2;
    const [byScore, bySimilarity] = [standing(rivals, at, raised[pair]), standing(similar, at, similarities[pair])];
    return { sureness, clarity, referredTo, best: rivals.table[at], byScore, bySimilarity };
  };
  const values = new Float64Array(CONTEXT_FEATURES.length);
  const [ofPair, ofRecord, ofGroup] = [Object.values(OF_PAIR), Object.values(OF_RECORD), Object.values(GROUP_MEASURES)];
  return (pair) => {
    const [a, b, group] = [candidates.a[pair], candidates.b[pair], groupOf[pair]];
    const [x, y] = [viewOf(pair, a, b), viewOf(pair, b, a)];
    const [similarity, clarity] = [candidates.similarity[pair], Math.max(x.clarity, y.clarity)];
    const [consistency, before] = [1 - conflict[pair], adapted && byPrior[pair]];
    const own = { logOdds: logOdds[pair], before, similarity, consistency, clarity, size, partners };
    values.set(ofRivals(a, b, raised[pair]));
    let at = OF_RIVALS.length;
    for (const measure of ofPair) values[at++] = measure(own, x, y);
    for (const measure of ofRecord) {
      values[at++] = Math.min(measure(x), measure(y));
      values[at++] = Math.max(measure(x), measure(y));
    }
    for (const measure of ofGroup) values[at++] = group ? measure(group) : 0;
    values[at++] = 1;
    return sourceOf[a] === sourceOf[b] ? values.copyWithin(at, 0, at) : values.fill(0, at);
  };
}
