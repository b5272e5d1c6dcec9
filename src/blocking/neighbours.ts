import { Growing } from "../collections/memory.ts";
import { type Corpus, gramCosine, loadGrams } from "../store/counts.ts";
import { prefetchText } from "../store/records.ts";
import { GramSet } from "../text/grams.ts";
import { type Effort, HEAD_CHARS, MOST_NEIGHBOURS, VERY_CLOSE } from "./effort.ts";
import type { Index } from "./groups.ts";
import type { Candidates } from "./pairs.ts";
import { Shortlist } from "./shortlist.ts";

/** The cheap similarity that blocking ranks by: the cosine of two records' trigrams. */
export function similarityOf(corpus: Corpus): (a: number, b: number) => number {
  const own = new GramSet(corpus.gramRarity);
  let loaded = -1;
  return (a, b) => {
    if (a !== loaded) loadGrams(own, corpus, a, HEAD_CHARS);
    loaded = a;
    return Math.fround(gramCosine(own, corpus, b, HEAD_CHARS));
  };
}

/** Collects each record's neighbours as candidate pairs. */
export class NeighbourList {
  private readonly a = new Growing(Int32Array);
  private readonly b = new Growing(Int32Array);
  private readonly similarity = new Growing(Float32Array);
  private readonly kept = new Int32Array(MOST_NEIGHBOURS + 1);
  private readonly keptSimilarity = new Float32Array(MOST_NEIGHBOURS + 1);

  constructor(
    private readonly similarityOf: (a: number, b: number) => number,
    private readonly effort: Effort,
  ) {}

  /** Ranks a shortlist by similarity and keeps the best. It reads on for as long as it finds very close records. */
  addBest(record: number, shortlist: Int32Array, length: number): void {
    const { kept, keptSimilarity, effort } = this;
    let count = 0;
    let close = 0;
    for (let i = 0; i < length && i < effort.shortlist + close; i++) {
      const similarity = this.similarityOf(record, shortlist[i]);
      if (similarity >= VERY_CLOSE) close++;
      let slot = count;
      for (; slot > 0 && keptSimilarity[slot - 1] < similarity; slot--) {
        kept[slot] = kept[slot - 1];
        keptSimilarity[slot] = keptSimilarity[slot - 1];
      }
      kept[slot] = shortlist[i];
      keptSimilarity[slot] = similarity;
      count = Math.min(count + 1, MOST_NEIGHBOURS);
    }
    for (let i = 0; i < Math.min(count, effort.neighbours + close); i++) this.push(record, kept[i], keptSimilarity[i]);
  }

  add(record: number, other: number): void {
    this.push(record, other, this.similarityOf(record, other));
  }

  /** Hands over what was collected, and starts afresh. A pair may stand twice, once from each end. */
  take(): Candidates {
    const pairs = { a: this.a.toArray(), b: this.b.toArray(), similarity: this.similarity.toArray() };
    this.a.length = this.b.length = this.similarity.length = 0;
    return pairs;
  }

  private push(record: number, other: number, similarity: number): void {
    const { a, b, similarity: similarities } = this;
    a.reserve(1);
    b.reserve(1);
    similarities.reserve(1);
    a.items[a.length++] = Math.min(record, other);
    b.items[b.length++] = Math.max(record, other);
    similarities.items[similarities.length++] = similarity;
  }
}

/** Records go through each step in runs of this many, so that their waits for memory overlap. */
const RUN = 16;

/** Gives the function that finds the neighbours of the records from..to, and counts those that a bound cut. */
export function neighbourFinder(corpus: Corpus, index: Index, effort: Effort) {
  const shortlist = new Shortlist(index, corpus, effort);
  const list = new NeighbourList(similarityOf(corpus), effort);
  const listed = Array.from({ length: RUN }, () => shortlist.records.slice());
  const lengths = new Int32Array(RUN);
  const wanted = new Int32Array(RUN * effort.shortlist);
  return (from: number, to: number): { pairs: Candidates; cut: number } => {
    let cut = 0;
    for (let first = from; first < to; first += RUN) {
      const count = Math.min(RUN, to - first);
      let wantedCount = 0;
      shortlist.prefetch(first, first + count);
      for (let i = 0; i < count; i++) {
        shortlist.fill(first + i);
        const { records, length, exact } = shortlist;
        if (shortlist.cut) cut++;
        lengths[i] = length;
        for (let k = 0; k < length; k++) listed[i][k] = records[k];
        for (let k = 0; k < length && k < effort.shortlist; k++) wanted[wantedCount++] = records[k];
        for (let k = 0; k < exact.length; k++) list.add(first + i, exact.items[k]);
      }
      prefetchText(corpus, wanted, 0, wantedCount);
      for (let i = 0; i < count; i++) list.addBest(first + i, listed[i], lengths[i]);
    }
    return { pairs: list.take(), cut };
  };
}
