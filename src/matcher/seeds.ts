import type { Candidates } from "../blocking/pairs.ts";
import { groupBy, membersOf, where } from "../collections/sorting.ts";
import { chance } from "../text/hash.ts";
import { findConflicts } from "./conflicts.ts";
import type { Classroom } from "./learn.ts";

/** The candidates that the tables themselves mark as matches, and as non-matches. */
export interface Seeds {
  matches: Int32Array;
  nonMatches: Int32Array;
  /** Whether the matches are too many, or too close, to be the look-alikes that any table has. */
  convincing: boolean;
}

const WIDE_MARGIN = 0.15;
const LEAST_SIMILARITY = 0.4;
const MOST_SEEDS = 600;
/** Seeds for this share of the records are more than look-alikes would give. Fewer must be very close to convince. */
const PLENTIFUL = 0.17;

/** For each record, the similarity of its best neighbour, and that above the widest drop among them, if it is wide. */
function outlooks({ a, b, similarity }: Candidates, records: number) {
  const ends = groupBy(2 * a.length, records, (end) => (end & 1 ? b : a)[end >> 1]);
  const best = new Float32Array(records);
  const cliffs = new Float32Array(records).fill(Infinity);
  for (let record = 0; record < records; record++) {
    const rising = Float32Array.from(membersOf(ends, record), (end) => similarity[end >> 1]).sort();
    let widest = WIDE_MARGIN;
    // A record with only a neighbour or two has a drop to nothing below them.
    let below = rising.length > 2 ? rising[0] : 0;
    for (const value of rising) {
      if (value >= LEAST_SIMILARITY && value - below > widest) [cliffs[record], widest] = [value, value - below];
      best[record] = below = value;
    }
  }
  return { best, cliffs };
}

function sampleOf(pairs: Int32Array, most: number): Int32Array {
  return pairs.filter((pair) => chance(pair, 30) < most / pairs.length);
}

/**
 * Sure matches are neighbours that stand a wide margin above both records' others, and conflict in nothing.
 * Sure non-matches are their runners-up. In one table a runner-up may be a further duplicate, so it must be far behind.
 */
export async function findSeeds(room: Classroom): Promise<Seeds> {
  const { linking, leftSize, size } = room.prepared.corpus;
  const { a, b, similarity } = room.candidates;
  const { best, cliffs } = outlooks(room.candidates, size);
  const ends = (pair: number, bars: Float32Array) =>
    Number(similarity[pair] >= bars[a[pair]]) + Number(similarity[pair] >= bars[b[pair]]);
  const isClose = (pair: number) =>
    linking
      ? ends(pair, cliffs) === 2 && ends(pair, best) > 0
      : ends(pair, cliffs) === 2 || (ends(pair, best) === 2 && similarity[pair] >= 0.5);
  const isBehind = (pair: number) =>
    linking
      ? ends(pair, best) === 0 && Math.min(cliffs[a[pair]], cliffs[b[pair]]) < Infinity
      : similarity[pair] < 0.3 * Math.max(best[a[pair]], best[b[pair]]);

  const allClose = where(a.length, isClose);
  const close = sampleOf(allClose, MOST_SEEDS);
  const others = sampleOf(
    where(a.length, (pair) => !isClose(pair) && (linking || ends(pair, cliffs) === 0)),
    8 * MOST_SEEDS,
  );
  const { variants, relatives } = await findConflicts(room, close, others);
  const conflicts = (pair: number) => variants.has(pair) || relatives.has(pair);
  const clean = close.filter((pair) => !conflicts(pair));
  // The most similar non-matches teach the most, and a plain sample would hold few of them.
  const behind = others.filter((pair) => isBehind(pair) || conflicts(pair));
  const sampled = behind.filter(
    (pair) => chance(pair, 31) < MOST_SEEDS / behind.length || (linking && similarity[pair] >= LEAST_SIMILARITY),
  );
  const nonMatches = Int32Array.from([...sampled, ...close.filter((pair) => relatives.has(pair))]);

  const cleanShare = clean.length / close.length;
  const plentiful =
    (cleanShare * allClose.length) / (linking ? Math.min(leftSize, size - leftSize) : size) >= PLENTIFUL;
  const veryClose = clean.filter((pair) => similarity[pair] >= 0.75).length / clean.length;
  const matches = plentiful ? clean : clean.filter((pair) => similarity[pair] >= 0.6);
  return { matches, nonMatches, convincing: plentiful || (veryClose >= 1 / 3 && cleanShare >= 0.6) };
}
