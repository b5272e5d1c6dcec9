import { type Candidates, findPair } from "../blocking/pairs.ts";
import { findJoins } from "../cluster/joins.ts";
import { DisjointSets } from "../collections/disjoint-sets.ts";
import { where } from "../collections/sorting.ts";
import { probability } from "../learn/calibration.ts";
import { decider } from "../model/classifier.ts";
import { type LabelledPair, obey } from "../predict/obey.ts";
import type { RunOptions } from "../run.ts";
import { identical } from "../store/records.ts";
import type { Blocked } from "./blocked.ts";
import { NEIGHBOURHOOD_FEATURES, neighbourhoodMaker, UNLIKE } from "./neighbourhood.ts";
import { surplusShares } from "./record-labels.ts";

/** The labels that the candidates most likely have. */
export interface Guess {
  /** For each record, the lowest record of its entity. */
  entityOf: Int32Array;
  labels: Int8Array;
  /** Each candidate's log-odds, before clustering. */
  logOdds: Float32Array;
  distinct: boolean[];
}

/**
 * The prior knows nothing of how these tables write things, and so is too strict. Added to its log-odds, this gave the
 * best F1 on tasks that it had not seen.
 */
const LENIENCE = 1.2;
/**
 * Within a table, each guess adds this many times the log of a record's partners. It is more than 1 in all, since a guess
 * finds large entities in parts, and so counts too few.
 */
const BY_PARTNERS = { first: 2, later: 0.5 };

/** Public tables with every duplicate removed still seem to match up to the first share of their records. */
const [BY_LOOK_ALIKES, PLAINLY_MATCHED] = [0.13, 0.38];
/** What is taken off the log-odds there. More would lose the few true duplicates of a clean table. */
const STRICTNESS = 0.3;
/** In tables of this many records, a pair's neighbourhood and its own log-odds count alike. */
const HALF_TELLING = 20;
/** The prior is meant for thousands of records. Among a handful, chance makes no look-alikes, so agreement means more. */
const TINY_LENIENCE = 1;

/** The labels move the guess as far as their likelihood outweighs this pull, which takes a few surprises. */
const PULL_OF_GUESS = 2;
/** A source is taken to be free of duplicates unless this share of its sure matches say otherwise, since some are wrong. */
const TOLERATED_SURPLUS = 0.15;
const SURE = 0.85;
/** The log-odds of a pair that is not worth a look. */
const IGNORED = 2 * UNLIKE;
const IDENTICAL = -UNLIKE;

/** What a guess has to go by, besides the pairs' own log-odds. */
interface Grounds {
  listed: LabelledPair[];
  /** How far the labels outweigh a guess, from 0 to 1. */
  trust: number;
  distinct?: boolean[];
  /** Whether the log-odds are the prior's, and not yet those of a fit to these tables. */
  isPrior: boolean;
  conflicts: Float32Array;
}

/** Each candidate's log-odds in the light of its records' other candidates, and of the tables as a whole. */
function weighNeighbourhoods(blocked: Blocked, own: Float32Array, conflicts: Float32Array): Float32Array {
  const { prepared, candidates, prior } = blocked;
  const { records } = prepared;
  const { a, b, similarity } = candidates;
  const describe = neighbourhoodMaker(records, candidates, own, conflicts);
  const [across, within] = (["across", "within"] as const).map((kind) => {
    const { bias, features } = prior.neighbourhood[kind];
    const weighted = NEIGHBOURHOOD_FEATURES.map(
      ({ id }) => features.find((feature) => feature.id === id) ?? { id, weights: [], typical: 0 },
    );
    return decider({ bias, features: weighted });
  });
  return own.map((logOdds, pair) => {
    if (similarity[pair] === 1 && identical(records, a[pair], b[pair])) return IDENTICAL;
    if (logOdds <= UNLIKE) return IGNORED;
    return (records.sourceOf[a[pair]] === records.sourceOf[b[pair]] ? within : across)(describe(pair));
  });
}

/** The largest share of any source's records that would have a match if the guess were lenient. */
function matchedShare({ prepared: { records }, candidates: { a, b } }: Blocked, logOdds: Float32Array): number {
  const matched = new Uint8Array(records.size);
  for (let pair = 0; pair < a.length; pair++) if (logOdds[pair] > -LENIENCE) matched[a[pair]] = matched[b[pair]] = 1;
  const shares = records.within.map((_, source) => {
    const own = matched.filter((_, record) => records.sourceOf[record] === source);
    return own.reduce((sum, flag) => sum + flag, 0) / (own.length || 1);
  });
  return Math.max(...shares);
}

/**
 * Each candidate's log-odds: by its neighbourhood, leniently where the tables plainly have matches and strictly where
 * they have no more than look-alikes would give. Its own log-odds count instead, as far as they have learned from labels
 * or the tables are too small to show anything.
 */
function weigh(blocked: Blocked, own: Float32Array, { isPrior, trust, conflicts }: Grounds): Float32Array {
  const { a, b } = blocked.candidates;
  const { sourceOf, size, within } = blocked.prepared.records;
  const ofPrior = isPrior ? blocked.byPrior : undefined;
  const logOdds = ofPrior?.weighed ?? weighNeighbourhoods(blocked, own, conflicts);
  if (ofPrior) ofPrior.weighed = logOdds;
  const plain = Math.max(
    0,
    Math.min(1, (matchedShare(blocked, logOdds) - BY_LOOK_ALIKES) / (PLAINLY_MATCHED - BY_LOOK_ALIKES)),
  );
  const across = (isPrior ? plain * LENIENCE : 0) - (1 - plain) * STRICTNESS;
  // The more partners a record has, the likelier any one candidate is to be among them. Only likely pairs are counted,
  // or a table's many look-alikes would vouch for one another.
  const partners = (2 * where(a.length, (pair) => logOdds[pair] + across > 0).length) / size;
  const byPartners = isPrior ? BY_PARTNERS.first : BY_PARTNERS.later * (1 - trust);
  const inside = across + plain * byPartners * Math.log(Math.max(1, partners));

  const telling = 1 / (1 + (HALF_TELLING / (size / within.length)) ** 2);
  const share = (isPrior ? 1 : 1 - trust) * telling;
  const forTiny = (1 - telling) * (1 - trust) * TINY_LENIENCE;
  return logOdds.map((value, pair) => {
    if (value === IGNORED || value === IDENTICAL) return value;
    const shift = sourceOf[a[pair]] === sourceOf[b[pair]] ? inside : across;
    return share * (value + shift) + (1 - share) * own[pair] + forTiny;
  });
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
  const pull = matches.includes(0) ? PULL_OF_GUESS : PULL_OF_GUESS + matches.length / 4;
  let shift = 0;
  // A label's curvature is a quarter at most, so these steps cannot overshoot.
  for (let step = 0; step < 100; step++) {
    const surprise = values.reduce((sum, value, i) => sum + matches[i] - probability(value + shift), 0);
    shift += (surprise - pull * shift) / (values.length / 4 + pull);
  }
  return logOdds.map((value) => (value > IGNORED ? value + shift : value));
}

/** Guesses every candidate's label from the pairs' own log-odds. The listed labels are obeyed. */
export async function guessLabels(
  blocked: Blocked,
  own: Float32Array,
  known: Grounds,
  run: RunOptions,
): Promise<Guess> {
  const { candidates } = blocked;
  const { records } = blocked.prepared;
  const { a, b } = candidates;
  const logOdds = corrected(weigh(blocked, own, known), candidates, known.listed);
  const edges = await obey({ a, b, probabilities: logOdds.map(probability) }, known.listed, records.size, run);

  const sure = where(edges.a.length, (edge) => edges.probabilities[edge] >= SURE);
  const surpluses = surplusShares(
    records,
    Array.from(sure, (edge) => ({ a: edges.a[edge], b: edges.b[edge] })),
  );
  const distinct =
    known.distinct ?? surpluses.map((share, source) => !records.within[source] && share <= TOLERATED_SURPLUS);

  const joins = await findJoins(edges, { ...records, distinct, least: 0.5 }, run);
  const entities = new DisjointSets(records.size);
  for (let join = 0; join < joins.a.length; join++) entities.union(joins.a[join], joins.b[join]);
  const entityOf = new Int32Array(records.size).map((_, record) => entities.find(record));
  const labels = new Int8Array(a.length).map((_, pair) => Number(entityOf[a[pair]] === entityOf[b[pair]]));
  return { entityOf, labels, logOdds, distinct };
}
