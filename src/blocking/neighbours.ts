import { type Corpus, loadGrams } from "../fields/frequencies.ts";
import { prefetchText } from "../fields/records.ts";
import { Growing } from "../memory.ts";
import { cosineOf, GramSet } from "../text/grams.ts";
import { type Effort, HEAD_CHARS, MOST_NEIGHBOURS, VERY_CLOSE } from "./effort.ts";
import type { Index } from "./groups.ts";
import type { Candidates } from "./pairs.ts";
import { Shortlist } from "./shortlist.ts";

/** The cheap similarity that blocking ranks by: the cosine of two records' trigrams. */
export function similarityOf(corpus: Corpus): (a: number, b: number) => number {
  const own = new GramSet(corpus.gramRarity);
  const other = new GramSet(corpus.gramRarity);
  const { fieldCount, textStarts, chars } = corpus;
  // A record's squared length is worked out when it is first met.
  const squares = new Uint32Array(corpus.size);
  let loaded = -1;
  return (a, b) => {
    if (a !== loaded) {
      loadGrams(own, corpus, a, HEAD_CHARS);
      squares[a] = own.squares;
      loaded = a;
    }
    if (squares[b] === 0) {
      loadGrams(other, corpus, b, HEAD_CHARS);
      squares[b] = other.squares;
      return Math.fround(own.cosine(other));
    }
    let dot = 0;
    own.beginWalk();
    for (let cell = b * fieldCount, end = cell + fieldCount; cell < end; cell++) {
      dot += own.dotWith(chars, textStarts[cell], Math.min(textStarts[cell + 1], textStarts[cell] + HEAD_CHARS));
    }
    return Math.fround(cosineOf(dot, own.squares, squares[b]));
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

/** Gives the function that finds the neighbours of the records from..to, and counts those that a bound cut. */
export function neighbourFinder(corpus: Corpus, index: Index, effort: Effort) {
  const shortlist = new Shortlist(index, corpus, effort);
  const list = new NeighbourList(similarityOf(corpus), effort);
  return (from: number, to: number): { pairs: Candidates; cut: number } => {
    let cut = 0;
    for (let record = from; record < to; record++) {
      shortlist.fill(record);
      if (shortlist.cut) cut++;
      prefetchText(corpus, shortlist.records, 0, shortlist.length);
      list.addBest(record, shortlist.records, shortlist.length);
      for (let i = 0; i < shortlist.exact.length; i++) list.add(record, shortlist.exact.items[i]);
    }
    return { pairs: list.take(), cut };
  };
}
