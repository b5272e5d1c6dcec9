/** Brings the pairs into line with records that came and went. */
import { differentField, rulesOf } from "../../cluster/rules.ts";
import { HOPELESS, overlapsOf } from "../../features/rivals.ts";
import { edgeProbability, rivalWeigher } from "../../model/rivals.ts";
import { cutWarning } from "../../predict/block.ts";
import { pace, type RunOptions, warn } from "../../run.ts";
import { identical } from "../../store/records.ts";
import { LIST } from "../file/sql.ts";
import { endsOf, isHopeful, type Pair, pairKey, pairsOf, rivalsAmong, rowOfPair } from "../pairs.ts";
import type { PartialStore } from "../partial-store.ts";
import { rivalClassifiers } from "../sides.ts";
import type { Modelled, State } from "../state.ts";

export const overlaps = ({ sources }: State): number[][] =>
  overlapsOf(
    sources.map(({ partnered }) => partnered),
    sources.map(({ records }) => records),
  );

/** Scores those candidates of these records that they have no pair with yet. */
async function findPairs({ db, model }: Modelled, partial: PartialStore, numbers: number[], run: RunOptions) {
  if (numbers.length === 0) return [];
  partial.load(numbers);
  const seekers = numbers.map((number) => partial.recordOf(number));
  partial.loadNeeds(seekers);

  const { records, finder, scorer } = partial.primitives();
  const rules = rulesOf(model.plan);
  const known = new Set(pairsOf(db, numbers).map(pairKey));
  const pairs: Pair[] = [];
  const step = pace(run, "scoring pairs", seekers.length);
  let cut = 0;
  for (const [done, record] of seekers.entries()) {
    const found = finder.candidates(record, partial.partnersOf(record));
    cut += Number(found.cut);
    for (const [i, other] of found.records.view().entries()) {
      const [first, second] = [record, other].sort((x, y) => partial.numberOf(x) - partial.numberOf(y));
      const ends = { a: partial.numberOf(first), b: partial.numberOf(second) };
      if (known.has(pairKey(ends))) continue;
      known.add(pairKey(ends));
      const isBarred = differentField(records, rules, record, other) !== undefined;
      pairs.push({
        ...ends,
        sourceA: records.sourceOf[first],
        sourceB: records.sourceOf[second],
        identical: identical(records, record, other),
        logOdds: isBarred ? HOPELESS : scorer.score(record, other, found.similarities.items[i]),
        probability: 0,
      });
    }
    await step(done);
  }
  if (cut > 0) warn(run, cutWarning(cut));
  return pairs;
}

/** Adds to the sources' counts of partners, or takes away, the share of these records. */
function countPartners({ sources }: State, pairs: Pair[], records: ReadonlySet<number>, sign: 1 | -1): void {
  const sums = rivalsAmong(pairs, sources.length, records).rivals.partnered();
  for (const [own, source] of sources.entries()) {
    source.partnered = source.partnered.map((sum, other) => sum + sign * sums[own][other]);
  }
}

/** Weighs pairs among their rivals again, and gives those whose probability changed. */
function reweigh(index: Modelled, pairs: Pair[]): Pair[] {
  const { db, state } = index;
  const { rivals, placeOf } = rivalsAmong(pairsOf(db, endsOf(pairs)), state.sources.length);
  const weigh = rivalWeigher(rivalClassifiers(index), rivals, overlaps(state));
  return pairs.flatMap((pair) => {
    const { a, b, logOdds } = pair;
    const probability = edgeProbability(logOdds, weigh(placeOf(a), placeOf(b), logOdds), pair.identical);
    return probability === pair.probability ? [] : { ...pair, probability };
  });
}

/** Gives the records that may now belong elsewhere. */
export async function rescore(
  index: Modelled,
  partial: PartialStore,
  { created, dropped }: { created: number[]; dropped: number[] },
  run: RunOptions,
): Promise<number[]> {
  const { db, state } = index;
  const gone = new Set(dropped);
  const lost = pairsOf(db, dropped).filter(isHopeful);
  db.run(`DELETE FROM pairs WHERE a IN ${LIST} OR b IN ${LIST}`, JSON.stringify(dropped));
  // A record that lost a neighbour has a place free, perhaps for one that it only reached through that neighbour.
  const bereft = [...endsOf(lost)].filter((record) => !gone.has(record));
  const found = await findPairs(index, partial, [...created, ...bereft], run);

  const touched = endsOf([...lost, ...found.filter(isHopeful)]);
  const kept = pairsOf(db, touched);
  countPartners(state, [...kept, ...lost], touched, -1);
  countPartners(state, [...kept, ...found], touched, 1);
  await db.put("pairs", found.map(rowOfPair));
  const changed = reweigh(index, [...kept, ...found].filter(isHopeful));
  await db.put("pairs", changed.map(rowOfPair));
  return [...bereft, ...endsOf(changed)];
}
