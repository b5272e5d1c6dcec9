import { type Candidates, pickPairs } from "../blocking/pairs.ts";
import { pairWorkload } from "../engine/score.ts";
import { joinRows } from "../features/rows.ts";
import { groupBy, membersOf, where } from "../sorting.ts";
import { chance } from "../text/hash.ts";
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

/** Whether each pair names two different sizes, or two different models with no rare code in common. */
async function conflictsIn({ prepared, candidates, engine }: Classroom, sample: Int32Array): Promise<boolean[]> {
  const { corpus, plan } = prepared;
  const texts = plan.fields.filter(({ type }) => type === "text");
  const features = texts.flatMap(({ name: field }) =>
    ["a rare code agrees", "rare codes conflict"].map((name) => ({ field, name })),
  );
  const pairs = pickPairs(candidates, sample);
  const workload = pairWorkload(prepared, "finding sure pairs", pairs);
  const { values } = joinRows(await engine.map("makeRows", { corpus, plan, pairs, features }, workload));
  return Array.from(sample, (_, i) => {
    const sizesDiffer = plan.fields.some(({ type }, field) => {
      const [x, y] = [pairs.a[i], pairs.b[i]].map((record) => corpus.values[record * corpus.fieldCount + field]);
      return type === "quantity" && x !== 0 && y !== 0 && x !== y;
    });
    const most = (offset: number) =>
      Math.max(0, ...texts.map((_, text) => values[i * features.length + 2 * text + offset]));
    return sizesDiffer || (most(0) < 0.5 && most(1) > 0);
  });
}

/**
 * Sure matches are neighbours that stand a wide margin above both records' others, and conflict in nothing.
 * Sure non-matches are their runners-up. In one table a runner-up may be a further duplicate, so it must be far behind.
 */
export async function findSeeds(room: Classroom): Promise<Seeds> {
  const { linking, leftSize, size } = room.prepared.corpus;
  const { a, b, similarity } = room.candidates;
  const { best, cliffs } = outlooks(room.candidates, size);
  const clears = (pair: number) =>
    Number(similarity[pair] >= cliffs[a[pair]]) + Number(similarity[pair] >= cliffs[b[pair]]);
  const bestOf = (pair: number) => Math.max(best[a[pair]], best[b[pair]]);
  const isClose = (pair: number) => clears(pair) === 2 || (!linking && similarity[pair] >= Math.max(0.5, bestOf(pair)));
  const isBehind = (pair: number) =>
    linking ? Math.min(cliffs[a[pair]], cliffs[b[pair]]) < Infinity : similarity[pair] < 0.3 * bestOf(pair);

  const close = where(a.length, isClose);
  const closeSample = sampleOf(close, MOST_SEEDS);
  const closeConflicts = await conflictsIn(room, closeSample);
  const clean = closeSample.filter((_, i) => !closeConflicts[i]);
  const others = sampleOf(
    where(a.length, (pair) => clears(pair) === 0 && !isClose(pair)),
    8 * MOST_SEEDS,
  );
  const otherConflicts = await conflictsIn(room, others);
  const nonMatches = sampleOf(
    others.filter((pair, i) => isBehind(pair) || otherConflicts[i]),
    MOST_SEEDS,
  );

  const cleanShare = clean.length / closeSample.length;
  const plentiful = (cleanShare * close.length) / (linking ? Math.min(leftSize, size - leftSize) : size) >= 0.18;
  const veryClose = clean.filter((pair) => similarity[pair] >= 0.75).length / clean.length;
  const matches = plentiful ? clean : clean.filter((pair) => similarity[pair] >= 0.6);
  if (process.env.DEBUG) console.error("seeds", close.length, cleanShare, matches.length, nonMatches.length, veryClose);
  return { matches, nonMatches, convincing: plentiful || (veryClose >= 1 / 3 && cleanShare >= 0.6) };
}
