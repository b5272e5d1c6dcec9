import { cutWarning } from "../../block/block.ts";
import { partingRule, rulesOf } from "../../cluster/rules.ts";
import { HOPELESS } from "../../features/rivals.ts";
import { identical } from "../../records/records.ts";
import { pace, type RunOptions, warn } from "../../run.ts";
import { BY_A, BY_B, type Pair, pairKey, pairsOf } from "../pairs.ts";
import type { PartialStore } from "../partial-store.ts";
import type { Modelled } from "../state.ts";

/** Pairs by their keys, and which of them have been scored by today's counts. */
export interface Sought {
  pairs: Map<string, Pair>;
  scored: Set<string>;
}

/**
 * Finds and scores these records' candidates, and notes in `pairs` all that they are in now. As in a batch, a pair
 * lasts for as long as either record has the other among its candidates, so one that neither has is left unchosen.
 */
export async function seek(
  index: Modelled,
  partial: PartialStore,
  numbers: number[],
  { pairs, scored }: Sought,
  run: RunOptions,
) {
  if (numbers.length === 0) return;
  const seeking = new Set(numbers);
  for (const pair of pairsOf(index.db, numbers)) if (!pairs.has(pairKey(pair))) pairs.set(pairKey(pair), pair);
  for (const pair of pairs.values()) pair.chosen &= (seeking.has(pair.a) ? 0 : BY_A) | (seeking.has(pair.b) ? 0 : BY_B);

  partial.load(numbers);
  const queries = numbers.map((number) => partial.recordOf(number));
  partial.loadNeeds(queries);
  const { records, finder, scorer } = partial.primitives();
  const rules = rulesOf(index.model.plan);
  const step = pace(run, "scoring pairs", queries.length);
  let cut = 0;
  for (const [done, record] of queries.entries()) {
    const found = finder.candidates(record, partial.partnersOf(record));
    cut += Number(finder.cut);
    for (const other of found) {
      const [first, second] = partial.numberOf(record) < partial.numberOf(other) ? [record, other] : [other, record];
      const [a, b] = [partial.numberOf(first), partial.numberOf(second)];
      const key = pairKey({ a, b });
      const known = pairs.get(key);
      const chosen = (known?.chosen ?? 0) | (first === record ? BY_A : BY_B);
      if (known && scored.has(key)) {
        known.chosen = chosen;
        continue;
      }
      const isBarred = partingRule(records, rules, record, other) !== undefined;
      const logOdds = isBarred ? HOPELESS : scorer.score(record, other);
      const [sourceA, sourceB] = [records.sourceOf[first], records.sourceOf[second]];
      pairs.set(key, {
        a,
        b,
        sourceA,
        sourceB,
        chosen,
        identical: identical(records, record, other),
        logOdds,
        probability: 0,
      });
      scored.add(key);
    }
    await step(done);
  }
  if (cut > 0) warn(run, cutWarning(cut));
}
