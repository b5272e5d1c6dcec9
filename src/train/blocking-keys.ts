/** Chooses blocking keys by greedy set cover: the most matches not yet covered, for the least work. */

import type { KeySet } from "../block/effort.ts";
import type { Pairs } from "../block/pairs.ts";
import { bitCount } from "../collections/bits.ts";
import { DisjointSets } from "../collections/disjoint-sets.ts";
import { chance } from "../collections/hash.ts";
import { Heap } from "../collections/heap.ts";
import { where } from "../collections/sorting.ts";
import { KEYS } from "../parameters.ts";
import type { Prepared } from "../store/prepare.ts";
import { type KeyOption, KeyOptions } from "./key-options.ts";

const sizeOf = (bits: Int32Array) => bits.reduce((sum, word) => sum + bitCount(word), 0);

/** Those of the wanted matches that the keys neither cover nor join through a chain, as clustering will. */
function missedBy(keys: KeyOption[], options: KeyOptions, wanted: Int32Array, { a, b }: Pairs): Int32Array {
  const missed = wanted.slice();
  for (const key of keys) options.remove(key, missed);
  const chains = new DisjointSets(2 * a.length);
  for (let i = 0; i < a.length; i++) if (((wanted[i >> 5] & ~missed[i >> 5]) >>> i) & 1) chains.union(a[i], b[i]);
  for (let i = 0; i < a.length; i++) {
    if ((missed[i >> 5] >>> i) & 1 && chains.find(a[i]) === chains.find(b[i])) missed[i >> 5] ^= 1 << i;
  }
  return missed;
}

function cover(
  options: KeyOptions,
  wanted: Int32Array,
  links: Pairs,
  size: number,
  { share, mostWork }: typeof KEYS.aim,
  workOfAPair: number,
): KeySet | undefined {
  const total = sizeOf(wanted);
  const workOf = (key: KeyOption) => key.entries + workOfAPair * options.strangers(key, size);
  const isEnough = (missed: Int32Array) => sizeOf(missed) < (1 - share) * total;
  const pays = (key: KeyOption, gain: number, optional: boolean) =>
    gain >= KEYS.fewestCovered && (!optional || gain >= KEYS.leastMerit * total * workOf(key));
  const work = () => chosen.reduce((sum, key) => sum + workOf(key), 0);
  let chosen: KeyOption[] = [];
  let [missed, enough] = [wanted, false];
  const offer = (key: KeyOption) => {
    const gain = options.gain(key, missed);
    return { key, gain, merit: gain / workOf(key) };
  };
  const offers = new Heap<ReturnType<typeof offer>>((x, y) => x.merit > y.merit);
  for (const key of options.all) if (workOf(key) < mostWork) offers.push(offer(key));

  for (let best = offers.pop(); best && work() < 2 * mostWork; best = offers.pop()) {
    // Merits only fall, as matches are covered and as keys are measured, so one that still holds is the best.
    let now = offer(best.key);
    if (now.merit >= best.merit && pays(now.key, now.gain, enough) && options.measure(now.key)) now = offer(now.key);
    if (!pays(now.key, now.gain, enough)) continue;
    if (now.merit < best.merit) offers.push(now);
    else {
      chosen.push(now.key);
      missed = missedBy(chosen, options, wanted, links);
      enough = isEnough(missed);
    }
  }
  // Later keys may have left an earlier one with little of its own.
  for (const key of chosen.toReversed()) {
    const others = chosen.filter((other) => other !== key);
    const without = missedBy(others, options, wanted, links);
    if (!pays(key, sizeOf(without) - sizeOf(missed), isEnough(without))) [chosen, missed] = [others, without];
  }
  return isEnough(missed) && work() <= mostWork
    ? { records: size, keys: chosen.map(({ terms }) => terms.map(({ field, part }) => ({ field, part }))) }
    : undefined;
}

/** The same pairs, with their records numbered from 0. */
function renumbered({ a, b }: Pairs): Pairs {
  const numbers = new Map<number, number>();
  const numberOf = (record: number) => numbers.get(record) ?? numbers.set(record, numbers.size).size - 1;
  return { a: a.map(numberOf), b: b.map(numberOf) };
}

/** The keys for tables of each size, from the candidates that training took for matches. */
export function learnKeys(
  { records, plan }: Pick<Prepared, "records" | "plan">,
  { a, b, logOdds }: Pairs & { logOdds: Float32Array },
  isMatch: (pair: number) => boolean,
  population = records.size,
): KeySet[] {
  const all = where(a.length, isMatch);
  if (all.length < KEYS.fewestMatches) return [];
  const entities = new DisjointSets(records.size);
  for (const pair of all) entities.union(a[pair], b[pair]);
  const sample = all.filter((pair) => chance(entities.find(a[pair]), 11) * all.length < KEYS.mostMatches);
  const matches = { a: sample.map((pair) => a[pair]), b: sample.map((pair) => b[pair]) };
  const links = renumbered(matches);
  // Many matches among a few large entities show no more than those few.
  if (new Set(matches.a.map((record) => entities.find(record))).size < KEYS.fewestMatches / 4) return [];

  const options = new KeyOptions(records, plan, matches, (record) => entities.find(record) === record);
  const workOfAPair = population > records.size ? KEYS.workOfAPairInSample : KEYS.workOfAPair;
  return KEYS.setSizes.flatMap((size) => {
    // In a larger table the same agreement means less, and what would be no match there needs no key.
    const least = Math.min(KEYS.mostLogOddsAsked, Math.log(size / population));
    const wanted = options.matchesWhere((match) => logOdds[sample[match]] >= least);
    const coverTo = (aim: typeof KEYS.aim) => cover(options, wanted, links, size, aim, workOfAPair);
    return coverTo(KEYS.aim) ?? coverTo(KEYS.aimWithHeavyErrors) ?? [];
  });
}
