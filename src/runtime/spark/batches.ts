/** Cuts batches of records apart and puts them together again. */

import { joined } from "../../collections/memory.ts";
import { groupBy, membersOf } from "../../collections/sorting.ts";
import type { Corpus } from "../../store/counts.ts";
import { allocateRecords, copyRecord, type Records } from "../../store/records.ts";
import { countBelow, distinct, type Layout, upTo } from "./layout.ts";
import type { RowTags, Visit } from "./mail.ts";
import type { Task } from "./task.ts";

/** Some records of a batch, by their places. */
export type Selection<Batch> = [batch: Batch, places: Int32Array];

/** The numbers 0..count by partition, leaving out the partitions that get none. */
export function* byPartition(task: Task, count: number, partitionOf: (item: number) => number) {
  const partitions = upTo(count).map(partitionOf);
  const grouped = groupBy(count, task.partitions, (item) => partitions[item]);
  for (let to = 0; to < task.partitions; to++) {
    const items = membersOf(grouped, to);
    if (items.length > 0) yield { to, items };
  }
}

export function pickRecords(selections: Selection<Records>[]): Records {
  let [size, chars, words] = [0, 0, 0];
  for (const [{ fieldCount, textStarts, wordStarts }, places] of selections) {
    size += places.length;
    for (const place of places) {
      chars += textStarts[(place + 1) * fieldCount] - textStarts[place * fieldCount];
      words += wordStarts[(place + 1) * fieldCount] - wordStarts[place * fieldCount];
    }
  }
  const records = allocateRecords(size, selections[0][0].fieldCount, chars, words);
  let next = 0;
  for (const [batch, places] of selections) for (const place of places) copyRecord(batch, place, records, next++);
  return records;
}

type Visitors = Visit["visitors"];

/** The records with their rarities. Left ones must come first. */
function pickRated(selections: Selection<Visitors>[]): Visitors {
  const records = pickRecords(selections);
  const wordRarity = new Uint8Array(records.words.length);
  const valueRarity = new Uint8Array(records.values.length);
  let [word, value, leftSize] = [0, 0, 0];
  for (const [batch, places] of selections) {
    for (const place of places) {
      const [first, end] = [place * batch.fieldCount, (place + 1) * batch.fieldCount];
      for (let at = batch.wordStarts[first]; at < batch.wordStarts[end]; at++)
        wordRarity[word++] = batch.wordRarity[at];
      for (let cell = first; cell < end; cell++) valueRarity[value++] = batch.valueRarity[cell];
      if (place < batch.leftSize) leftSize++;
    }
  }
  const { linking, population } = selections[0][0];
  return { ...records, linking, population, leftSize, wordRarity, valueRarity, embeddings: [] };
}

/** Sends pairs to the homes of their second records, and with them one copy of each first record. */
export function sendVisits(task: Task, layout: Layout, own: Corpus, { a, b, notes }: Pick<Visit, "a" | "b" | "notes">) {
  for (const { to, items } of byPartition(task, a.length, (pair) => layout.homeOf(b[pair]))) {
    const homePlaces = items.map((pair) => layout.placeOf(task.partition, a[pair]));
    const going = distinct(homePlaces);
    task.send("visits", to, {
      visitors: pickRated([[own, going]]),
      places: homePlaces.map((place) => countBelow(going, place)),
      a: items.map((pair) => a[pair]),
      b: items.map((pair) => b[pair]),
      notes: Float64Array.from(items, (pair) => notes[pair]),
    });
  }
}

/** A small corpus of the visitors and then their hosts, and the visit's pairs within it. */
export function receive(task: Task, layout: Layout, own: Corpus, { visitors, places, b }: Visit) {
  const homePlaces = b.map((record) => layout.placeOf(task.partition, record));
  const hosts = distinct(homePlaces);
  const together = pickRated([
    [visitors, upTo(visitors.size)],
    [own, hosts],
  ]);
  const corpus: Corpus = { ...together, gramRarity: own.gramRarity };
  return { corpus, pairs: { a: places, b: homePlaces.map((place) => visitors.size + countBelow(hosts, place)) } };
}

export function pickTags({ ids, rows, origins }: RowTags, which: Int32Array): RowTags {
  return {
    ids: Array.from(which, (i) => ids[i]),
    rows: which.map((i) => rows[i]),
    origins: which.map((i) => origins[i]),
  };
}

export function joinTags(parts: RowTags[]): RowTags {
  const [rows, origins] = [parts.map((part) => part.rows), parts.map((part) => part.origins)];
  return {
    ids: parts.flatMap((part) => part.ids),
    rows: joined(Int32Array, rows),
    origins: joined(Int32Array, origins),
  };
}
