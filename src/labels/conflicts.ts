/** Names the labels that cannot all hold. */

import { DisjointSets } from "../collections/disjoint-sets.ts";
import { type RunOptions, warn } from "../run.ts";
import { type Dataset, sourceOfRow } from "../table/dataset.ts";
import { nameReader } from "../table/id-pairs.ts";
import { placeOf } from "../table/sheet.ts";
import { counted, quoted } from "../wording.ts";
import { cardinalityOf } from "./cardinality.ts";
import type { RowLabels } from "./labels.ts";

/** A longer chain is shown by its start. */
const MOST_SHOWN = 10;

/** The shortest chain of matches from one record to another, by the places of its pairs in the list. */
export function chainBetween(pairs: readonly (readonly number[])[], from: number, to: number): number[] {
  const steps = new Map<number, number[]>();
  for (const [i, [a, b, match]] of pairs.entries()) {
    for (const end of match ? [a, b] : []) steps.get(end)?.push(i) ?? steps.set(end, [i]);
  }
  const across = (i: number, end: number) => pairs[i][0] + pairs[i][1] - end;
  const reachedBy = new Map([[to, -1]]);
  for (const record of reachedBy.keys()) {
    if (record === from) break;
    for (const i of steps.get(record) ?? []) if (!reachedBy.has(across(i, record))) reachedBy.set(across(i, record), i);
  }
  const chain: number[] = [];
  for (let at = from, i = reachedBy.get(at) ?? -1; i >= 0; i = reachedBy.get(at) ?? -1) {
    chain.push(i);
    at = across(i, at);
  }
  return chain;
}

export function chainText(links: string[]): string {
  return links.slice(0, MOST_SHOWN).join(", ") + (links.length > MOST_SHOWN ? " and more" : "");
}

/** Puts labelled pairs of rows into words, each with its place in its file. */
export function labelWords(dataset: Dataset, { pairs, origin }: RowLabels) {
  const nameOf = nameReader(dataset);
  const list = Array.from(pairs?.a ?? [], (a, i) => [a, pairs?.b[i] ?? a, pairs?.match[i] ?? 0]);
  const names = (i: number, between: string) =>
    `${quoted(nameOf(list[i][0]))} ${between} ${quoted(nameOf(list[i][1]))}`;
  const place = (i: number) => (origin ? ` on ${placeOf(origin, i)}` : "");
  const matches = (some: number[]) => chainText(some.map((i) => names(i, "=") + place(i)));
  const chain = (a: number, b: number) => matches(chainBetween(list, a, b));
  const contradiction = (i: number) =>
    `calls ${names(i, "and")} a non-match${place(i)}, but its matches join them through other records: ` +
    chain(list[i][0], list[i][1]);
  return { name: origin?.name ?? "The list of answers", list, chain, contradiction };
}

/** Warns of the non-matches that a chain of matches contradicts, which only labels that link two tables may have. */
function warnOfChains({ entityOf }: RowLabels, words: ReturnType<typeof labelWords>, run: RunOptions): void {
  const broken = words.list.flatMap(([a, b, match], i) => (!match && entityOf[a] === entityOf[b] ? i : []));
  if (broken.length === 0) return;
  const others =
    broken.length > 1 ? ` So it is with ${counted(broken.length - 1, "other non-match", "other non-matches")}.` : "";
  warn(
    run,
    `${words.name} ${words.contradiction(broken[0])}.${others} ` +
      "A non-match is obeyed first, so a match of the chain is not. Remove the label that is wrong.",
  );
}

/** Warns of matches that give one entity two records of a source that is said to have no duplicates. */
function warnOfSurplus(
  dataset: Dataset,
  words: ReturnType<typeof labelWords>,
  distinct: boolean[],
  isCopy: Copy,
  run: RunOptions,
) {
  const sets = new DisjointSets(dataset.size);
  const matches = words.list.filter(([, , match]) => match);
  for (const [a, b] of matches) sets.union(a, b);
  const firsts = new Map<number, number>();
  const surplus = [...new Set(matches.flatMap((pair) => pair.slice(0, 2)))].flatMap((row) => {
    const source = sourceOfRow(dataset, row);
    const key = sets.find(row) * distinct.length + source;
    const first = firsts.get(key) ?? row;
    firsts.set(key, first);
    return distinct[source] && !isCopy(first, row) ? [[first, row, source]] : [];
  });
  if (surplus.length === 0) return;
  const [first, second, source] = surplus[0];
  const limit = dataset.linking
    ? `linking is ${cardinalityOf(distinct)}`
    : `${quoted(dataset.sources[source].name)} is taken to have no duplicates`;
  warn(
    run,
    `${words.name} joins two records of one table in ${counted(surplus.length, "case")}, though ${limit}. ` +
      `The first is ${words.chain(first, second)}. Labels outrank that limit, so remove any that is wrong.`,
  );
}

type Copy = (a: number, b: number) => boolean;

/** Warns of the labels that contradict others, or the sources that are `distinct`. Copies of a row count as one record. */
export function warnOfConflicts(
  dataset: Dataset,
  truth: RowLabels,
  distinct: boolean[],
  isCopy: Copy,
  run: RunOptions,
) {
  if (!truth.pairs) return;
  const words = labelWords(dataset, truth);
  warnOfChains(truth, words, run);
  if (distinct.includes(true)) warnOfSurplus(dataset, words, distinct, isCopy, run);
}
