import type { RunOptions } from "../run.ts";
import type { Dataset } from "../table/dataset.ts";
import { PairList, type Search, sweep } from "./search.ts";

/** A left record competes for this many of its best neighbours, which bounds the memory. */
const CHOICES = 50;

/** Adds a row's best pairs to the list. */
function addBest(list: PairList, { rows, scores }: Search, row: number, count: number): void {
  const best: number[] = [];
  for (let i = 0; i < count; i++) {
    if (best.length === CHOICES && scores[i] <= scores[best[CHOICES - 1]]) continue;
    best.splice(best.findLastIndex((other) => scores[other] >= scores[i]) + 1, 0, i);
    if (best.length > CHOICES) best.pop();
  }
  for (const i of best) list.add(row, rows[i], scores[i]);
}

/**
 * Takes pairs from the highest score down, skipping any whose record is taken. Cutting the result at a threshold
 * gives the same as assigning only the pairs that reach it.
 */
export async function assignOneToOne(dataset: Dataset, search: Search, run: RunOptions): Promise<PairList> {
  const choices = new PairList();
  await sweep(dataset, search, (row, count) => addBest(choices, search, row, count), run);
  const taken = new Uint8Array(dataset.size);
  const assigned = new PairList();
  for (const position of choices.ranked()) {
    const [a, b, score] = choices.at(position);
    if (taken[a] || taken[b]) continue;
    taken[a] = taken[b] = 1;
    assigned.add(a, b, score);
  }
  return assigned;
}
