import { combine } from "../collections/hash.ts";
import { joined, shared } from "../collections/memory.ts";
import { sortByKey, where } from "../collections/sorting.ts";
import { BLOCKING } from "../parameters.ts";
import { type CountedRecords, type Embedding, sentenceCosine } from "../records/counts.ts";
import { PairList, type Pairs } from "./pairs.ts";

// Records are put in order by the signs of some of their vectors' coordinates, in several ways. Those of like meaning
// land close together in at least one, so each is compared with a fixed number of others however large the tables are.
const SIGNS = 24;

/** The records that have the field, in one order, and the place of each in it. */
export interface Ordering {
  records: Int32Array;
  places: Int32Array;
}

export function orderByMeaning(counted: CountedRecords, field: number, embedding: Embedding, seed: number): Ordering {
  const { vectors, vectorOf, dimensions } = embedding;
  const present = where(counted.size, (record) => counted.cells[record * counted.fieldCount + field] !== 0);
  const signs = new Int32Array(present.length);
  for (let bit = 0; bit < SIGNS; bit++) {
    const axis = (combine(seed + 1, bit) >>> 0) % dimensions;
    const along = (record: number) => vectors[vectorOf[record] * dimensions + axis];
    const mean = present.reduce((sum, record) => sum + along(record), 0) / present.length;
    for (let i = 0; i < present.length; i++) if (along(present[i]) > mean) signs[i] |= 1 << bit;
  }
  const records = joined(Int32Array, [sortByKey(signs, present).payloads]);
  const places = shared(Int32Array, counted.size).fill(-1);
  for (let place = 0; place < records.length; place++) places[records[place]] = place;
  return { records, places };
}

/** Gives the function that pairs each of the records from..to with the nearest few by sentence vector. */
export function meaningFinder(counted: CountedRecords, embedding: Embedding, orderings: Ordering[]) {
  const { sourceOf, within } = counted;
  const list = new PairList();
  const metBy = new Int32Array(counted.size).fill(-1);
  return (from: number, to: number): Pairs => {
    for (let record = from; record < to; record++) {
      let nearest: { other: number; cosine: number }[] = [];
      for (const { records, places } of orderings) {
        if (places[record] < 0) break;
        for (const other of records.subarray(
          Math.max(0, places[record] - BLOCKING.window),
          places[record] + BLOCKING.window + 1,
        )) {
          const mayMatch = sourceOf[other] !== sourceOf[record] || (within[sourceOf[record]] && other !== record);
          if (metBy[other] === record || !mayMatch) continue;
          metBy[other] = record;
          const cosine = sentenceCosine(embedding, record, other);
          if (nearest.length === BLOCKING.nearest && cosine <= nearest[BLOCKING.nearest - 1].cosine) continue;
          nearest = [...nearest, { other, cosine }].sort((x, y) => y.cosine - x.cosine).slice(0, BLOCKING.nearest);
        }
      }
      for (const { other } of nearest) list.add(record, other);
    }
    return list.take();
  };
}
