import { joined, shared } from "../collections/memory.ts";
import { sortByKey, where } from "../collections/sorting.ts";
import { type Corpus, type Embedding, sentenceCosine } from "../store/counts.ts";
import { combine } from "../text/hash.ts";
import type { Effort } from "./effort.ts";
import { NeighbourList, similarityOf } from "./neighbours.ts";
import type { Candidates } from "./pairs.ts";

// Records are put in order by the signs of some of their vectors' coordinates, in several ways. Those of like meaning
// land close together in at least one, so each is compared with a fixed number of others however large the tables are.
export const ORDERINGS = 32;
const SIGNS = 24;
export const WINDOW = 64;
const NEAREST = 4;

/** The records that have the field, in one order, and the place of each in it. */
export interface Ordering {
  records: Int32Array;
  places: Int32Array;
}

export function orderByMeaning(corpus: Corpus, field: number, embedding: Embedding, seed: number): Ordering {
  const { vectors, vectorOf, dimensions } = embedding;
  const present = where(corpus.size, (record) => corpus.values[record * corpus.fieldCount + field] !== 0);
  const signs = new Int32Array(present.length);
  for (let bit = 0; bit < SIGNS; bit++) {
    const axis = (combine(seed + 1, bit) >>> 0) % dimensions;
    const along = (record: number) => vectors[vectorOf[record] * dimensions + axis];
    const mean = present.reduce((sum, record) => sum + along(record), 0) / present.length;
    for (let i = 0; i < present.length; i++) if (along(present[i]) > mean) signs[i] |= 1 << bit;
  }
  const records = joined(Int32Array, [sortByKey(signs, present).payloads]);
  const places = shared(Int32Array, corpus.size).fill(-1);
  for (let place = 0; place < records.length; place++) places[records[place]] = place;
  return { records, places };
}

/** Gives the function that pairs each of the records from..to with the nearest few by sentence vector. */
export function meaningFinder(corpus: Corpus, embedding: Embedding, orderings: Ordering[], effort: Effort) {
  const { linking, leftSize } = corpus;
  const list = new NeighbourList(similarityOf(corpus), effort);
  const metBy = new Int32Array(corpus.size).fill(-1);
  return (from: number, to: number): Candidates => {
    for (let record = from; record < to; record++) {
      let nearest: { other: number; cosine: number }[] = [];
      for (const { records, places } of orderings) {
        if (places[record] < 0) break;
        for (const other of records.subarray(Math.max(0, places[record] - WINDOW), places[record] + WINDOW + 1)) {
          if (metBy[other] === record || (linking ? other < leftSize === record < leftSize : other === record))
            continue;
          metBy[other] = record;
          const cosine = sentenceCosine(embedding, record, other);
          if (nearest.length === NEAREST && cosine <= nearest[NEAREST - 1].cosine) continue;
          nearest = [...nearest, { other, cosine }].sort((x, y) => y.cosine - x.cosine).slice(0, NEAREST);
        }
      }
      for (const { other } of nearest) list.add(record, other);
    }
    return list.take();
  };
}
