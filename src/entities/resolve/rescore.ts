/** Brings the pairs into line with records that came and went. */
import { overlapsOf } from "../../features/rivals.ts";
import type { RunOptions } from "../../run.ts";
import { edgeProbability, rivalWeigher } from "../../score/rivals.ts";
import { LIST } from "../file/sql.ts";
import { endsOf, isHopeful, type Pair, pairsOf, rivalsAmong, rowOfPair } from "../pairs.ts";
import type { PartialStore } from "../partial-store.ts";
import { rivalClassifier } from "../sides.ts";
import type { Modelled, State } from "../state.ts";
import { type Sought, seek } from "./seek.ts";

export const overlaps = ({ sources }: State): number[][] =>
  overlapsOf(
    sources.map(({ partnered }) => partnered),
    sources.map(({ records }) => records),
  );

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
  const weigh = rivalWeigher(rivalClassifier(index), rivals, overlaps(state));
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
  const sought: Sought = { pairs: new Map(), scored: new Set() };
  await seek(index, partial, created, sought, run);
  // The neighbours of a record that came or went may have other candidates now, and their scores are brought up to date.
  const isNew = new Set(created);
  const neighbours = endsOf([...lost, ...[...sought.pairs.values()].filter(isHopeful)]);
  await seek(
    index,
    partial,
    [...neighbours].filter((record) => !gone.has(record) && !isNew.has(record)),
    sought,
    run,
  );

  const pairs = [...sought.pairs.values()].filter(({ a, b }) => !gone.has(a) && !gone.has(b));
  const touched = endsOf([...lost, ...pairs.filter(isHopeful), ...pairsOf(db, neighbours).filter(isHopeful)]);
  countPartners(state, pairsOf(db, touched), touched, -1);
  db.run(`DELETE FROM pairs WHERE a IN ${LIST} OR b IN ${LIST}`, JSON.stringify(dropped));
  for (const { a, b, chosen } of pairs) if (chosen === 0) db.run("DELETE FROM pairs WHERE a = ? AND b = ?", a, b);
  await db.put("pairs", pairs.filter(({ chosen }) => chosen !== 0).map(rowOfPair));
  const now = pairsOf(db, touched);
  countPartners(state, now, touched, 1);

  const changed = reweigh(index, now.filter(isHopeful));
  await db.put("pairs", changed.map(rowOfPair));
  return [...touched, ...endsOf(changed)].filter((record) => !gone.has(record));
}
