import { Growing } from "../collections/memory.ts";
import type { Plan } from "../schema/field.ts";
import type { CountedRecords } from "../store/counts.ts";
import { choose, fingerprint, gramCosine, loadGrams, REMOVED, touchTexts } from "../store/records.ts";
import { GramSet } from "../text/grams.ts";
import type { Chosen } from "../text/lists.ts";
import { type Effort, HEAD_CHARS, MOST_NEIGHBOURS, VERY_CLOSE } from "./effort.ts";
import type { KeyIndex } from "./key-index.ts";
import { KeyMaker } from "./keys.ts";
import { Shortlist } from "./shortlist.ts";
import { SketchCosine } from "./sketch.ts";

/** Records whose sketches are less alike share next to nothing. */
const LEAST_BY_SKETCH = 0.15;

/** The cheap similarity that blocking ranks by: the cosine of two records' trigrams. */
export function similarityOf(records: CountedRecords): (a: number, b: number) => number {
  const own = new GramSet(records.gramRarity);
  const [ofA, ofB]: Chosen[] = records.lists.length > 0 ? [[], []] : [];
  let loaded = -1;
  return (a, b) => {
    if (ofA) choose(own, records, a, b, ofA, ofB);
    if (ofA || a !== loaded) loadGrams(own, records, a, HEAD_CHARS, ofA);
    loaded = a;
    return Math.fround(gramCosine(own, records, b, HEAD_CHARS, ofB));
  };
}

/** One record's candidates. A finder refills the same lists for each record. */
export class Neighbours {
  readonly records = new Growing(Int32Array);
  readonly similarities = new Growing(Float32Array);
  /** Whether a bound kept blocking from reading even the record's rarest key in full, or all of an exact key. */
  cut = false;
}

/** The first of the two primitives: from a record to those that are worth scoring with it. */
export class CandidateFinder {
  readonly keys: KeyMaker;
  private readonly list: Shortlist;
  private readonly similarity: (a: number, b: number) => number;
  /** If the effort says so, this ranks the shortlist instead. */
  private readonly sketches?: SketchCosine;
  private readonly found = new Neighbours();
  private readonly kept = new Int32Array(MOST_NEIGHBOURS + 1);
  private readonly keptSimilarity = new Float32Array(MOST_NEIGHBOURS + 1);
  /** For each source, those whose records its own may match. */
  private readonly partners: number[][];

  constructor(
    private readonly records: CountedRecords,
    plan: Plan,
    private readonly index: KeyIndex,
    private readonly effort: Effort,
    /** A batch is given NaN for a similarity that is not needed to choose, since it meets most pairs from both ends. */
    private readonly batch?: { sketches?: Int32Array },
  ) {
    this.keys = new KeyMaker(records, plan, effort);
    this.list = new Shortlist(index, records.counts.population, effort);
    this.similarity = similarityOf(records);
    if (effort.bySketch) this.sketches = new SketchCosine(records, batch?.sketches);
    const sources = [...records.within.keys()];
    this.partners = records.within.map((within, source) => sources.filter((other) => within || other !== source));
  }

  /** The record's closest in each source that it may match, or in those given. It need not be in the index itself. */
  candidates(record: number, sources = this.partners[this.records.sourceOf[record]]): Neighbours {
    const { found, list } = this;
    found.records.length = found.similarities.length = 0;
    found.cut = false;
    this.keys.load(record);
    for (const source of sources) {
      this.fill(record, source);
      found.cut ||= list.cut;
      const first = found.records.length;
      this.keepClosest(record);
      for (let i = 0; i < list.grouped.length; i++) {
        const other = this.recordOf(list.grouped.items[i]);
        if (other >= 0 && this.keys.learned?.shareKey(record, other)) this.keepOnce(record, other, first);
      }
      for (let i = 0; i < list.exact.length; i++) {
        const other = this.recordOf(list.exact.items[i]);
        if (other >= 0) this.keepOnce(record, other, first);
      }
    }
    return found;
  }

  /** By the index's numbers, the records that `candidates` may read, for a store that has yet to load them. */
  needs(record: number, sources = this.partners[this.records.sourceOf[record]]): number[] {
    const { list } = this;
    this.keys.load(record);
    return sources.flatMap((source) => {
      this.fill(record, source);
      return [...list.holders.subarray(0, list.length), ...list.grouped.view(), ...list.exact.view()];
    });
  }

  private fill(record: number, source: number): void {
    const { valueHashes, cells, fieldCount } = this.records;
    // A batch is in order of fingerprint, so this is about where the record stands in any group.
    const place = fingerprint(valueHashes, cells, record * fieldCount, fieldCount) / 2 ** 32 + 0.5;
    this.list.fill(this.keys, source, this.index.holderOf?.(record) ?? record, place);
  }

  /** The store's number for a holder, or -1 if it was removed. */
  private recordOf(holder: number): number {
    if (this.batch && !this.index.recordOf) return holder;
    const record = this.index.recordOf?.(holder) ?? holder;
    return this.records.sourceOf[record] === REMOVED ? -1 : record;
  }

  /** Ranks the shortlist by similarity and keeps the best. It reads on for as long as it finds very close records. */
  private keepClosest(record: number): void {
    const { kept, keptSimilarity, effort, list } = this;
    const sketches = this.sketches?.load(record) ? this.sketches : undefined;
    // A record that goes by its learned keys alone meets strangers only through hashes that are equal by chance.
    const mustShare = list.length > 0 && !this.keys.goesByWords(record) ? this.keys.learned : undefined;
    if (this.batch && !sketches && list.length <= effort.neighbours) {
      for (let i = 0; i < list.length; i++) {
        const other = this.recordOf(list.holders[i]);
        if (mustShare?.shareKey(record, other) !== false) this.keep(other, Number.NaN);
      }
      return;
    }
    let count = 0;
    let close = 0;
    const usual = this.index.recordOf ? 0 : Math.min(list.length, effort.shortlist);
    if (sketches) sketches.touch(list.holders, usual);
    else touchTexts(this.records, list.holders, 0, usual);
    for (let i = 0; i < list.length && i < effort.shortlist + close; i++) {
      const other = this.recordOf(list.holders[i]);
      if (other < 0) continue;
      const similarity = sketches ? sketches.to(other) : this.similarity(record, other);
      if (sketches && similarity < LEAST_BY_SKETCH) continue;
      if (similarity >= VERY_CLOSE) close++;
      let slot = count;
      for (; slot > 0 && keptSimilarity[slot - 1] < similarity; slot--) {
        kept[slot] = kept[slot - 1];
        keptSimilarity[slot] = keptSimilarity[slot - 1];
      }
      kept[slot] = other;
      keptSimilarity[slot] = similarity;
      count = Math.min(count + 1, effort.neighbours + close, MOST_NEIGHBOURS);
    }
    for (let i = 0; i < count; i++) {
      if (mustShare?.shareKey(record, kept[i]) === false) continue;
      if (!sketches) this.keep(kept[i], keptSimilarity[i]);
      else this.keep(kept[i], this.batch ? Number.NaN : this.similarity(record, kept[i]));
    }
  }

  /** Keeps the other record unless it is among those found from `first` on. */
  private keepOnce(record: number, other: number, first: number): void {
    const { items, length } = this.found.records;
    for (let at = first; at < length; at++) if (items[at] === other) return;
    this.keep(other, this.batch ? Number.NaN : this.similarity(record, other));
  }

  private keep(other: number, similarity: number): void {
    const { records, similarities } = this.found;
    records.reserve(1);
    records.items[records.length++] = other;
    similarities.reserve(1);
    similarities.items[similarities.length++] = similarity;
  }
}
