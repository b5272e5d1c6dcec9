import { Growing } from "../collections/memory.ts";
import { Mention } from "../mention/mention.ts";
import { BLOCKING, MENTIONS } from "../parameters.ts";
import type { CountedRecords } from "../records/counts.ts";
import { prefetch, TEXTS } from "../records/prefetch.ts";
import { choose, fingerprint, gramCosine, loadGrams } from "../records/records.ts";
import type { Plan } from "../schema/field.ts";
import { GramSet } from "../text/grams.ts";
import type { Chosen } from "../text/lists.ts";
import type { Effort } from "./effort.ts";
import type { KeyIndex } from "./key-index.ts";
import { KeyMaker } from "./keys.ts";
import type { NameKeys } from "./name-keys.ts";
import { Shortlist } from "./shortlist.ts";
import { SketchCosine } from "./sketch.ts";

/** The cheap similarity that blocking ranks by: the cosine of two records' trigrams. */
export function similarityOf(records: CountedRecords): (a: number, b: number) => number {
  const own = new GramSet(records.gramRarity);
  const [ofA, ofB]: Chosen[] = records.lists.length > 0 ? [[], []] : [];
  let loaded = -1;
  return (a, b) => {
    if (ofA) choose(own, records, a, b, ofA, ofB);
    if (ofA || a !== loaded) loadGrams(own, records, a, BLOCKING.headChars, ofA);
    loaded = a;
    return Math.fround(gramCosine(own, records, b, BLOCKING.headChars, ofB));
  };
}

/** Finds the records that are worth scoring with one. */
export class CandidateFinder {
  readonly keys: KeyMaker;
  /** Whether a bound kept the last search from reading even the record's rarest key in full, or all of an exact key. */
  cut = false;
  private readonly list: Shortlist;
  readonly similarity: (a: number, b: number) => number;
  /** If the effort says so, this ranks the shortlist instead. */
  private readonly sketches?: SketchCosine;
  private readonly byName?: { keys: NameKeys; list: Shortlist; mention: Mention };
  private readonly found = new Growing(Int32Array);
  private readonly kept = new Int32Array(BLOCKING.mostNeighbours + 1);
  private readonly keptSimilarity = new Float32Array(BLOCKING.mostNeighbours + 1);
  /** For each source, those whose records its own may match. */
  private readonly partners: number[][];

  constructor(
    private readonly records: CountedRecords,
    plan: Plan,
    private readonly index: KeyIndex,
    private readonly effort: Effort,
    /** Those of all the records, if a batch has made them. */
    sketches?: Int32Array,
  ) {
    this.keys = new KeyMaker(records, plan, effort);
    this.list = new Shortlist(index, records.counts.population, effort);
    this.similarity = similarityOf(records);
    if (effort.bySketch) this.sketches = new SketchCosine(records, sketches);
    if (effort.byName && plan.reference && this.keys.names) {
      const list = new Shortlist(index, records.counts.population, { ...effort, ...MENTIONS.search });
      this.byName = { keys: this.keys.names, list, mention: new Mention(records, plan, plan.reference) };
    }
    const sources = [...records.within.keys()];
    this.partners = records.within.map((within, source) => sources.filter((other) => within || other !== source));
  }

  /** The record's closest in each source that it may match, or in those given. The array is reused for the next. */
  candidates(record: number, sources = this.partners[this.records.sourceOf[record]]): Int32Array {
    const { found, list } = this;
    found.length = 0;
    this.cut = false;
    this.load(record);
    for (const source of sources) {
      this.fill(record, source);
      this.cut ||= list.cut;
      const first = found.length;
      this.keepClosest(record);
      this.keepMentioned(record, first);
      for (let i = 0; i < list.grouped.length; i++) {
        const other = this.recordOf(list.grouped.items[i]);
        if (other >= 0 && this.keys.learned?.shareKey(record, other)) this.keepOnce(other, first);
      }
      for (let i = 0; i < list.exact.length; i++) this.keepOnce(this.recordOf(list.exact.items[i]), first);
    }
    return found.view();
  }

  /** By the index's numbers, the records that `candidates` may read, for a store that has yet to load them. */
  needs(record: number, sources = this.partners[this.records.sourceOf[record]]): number[] {
    const { list } = this;
    this.load(record);
    return sources.flatMap((source) => {
      this.fill(record, source);
      const named = this.byName?.list.postings.subarray(0, this.byName.list.length) ?? [];
      return [...list.postings.subarray(0, list.length), ...named, ...list.grouped.view(), ...list.exact.view()];
    });
  }

  /** The keys that a record looks up, for an index that fetches them together. */
  keysOf(record: number): number[] {
    this.load(record);
    return [...this.keys.keys.view(), ...(this.byName?.keys.keys.view() ?? [])];
  }

  private load(record: number): void {
    this.keys.load(record);
    this.byName?.keys.load(record);
  }

  private fill(record: number, source: number): void {
    const { valueHashes, cells, fieldCount } = this.records;
    // A batch is in order of fingerprint, so this is about where the record stands in any group.
    const place = fingerprint(valueHashes, cells, record * fieldCount, fieldCount) / 2 ** 32 + 0.5;
    const self = this.index.postingOf?.(record) ?? record;
    this.list.fill(this.keys, source, self, place);
    this.byName?.list.fill(this.byName.keys, source, self, place);
  }

  /** The store's number for one of the index's, or -1 if the store lacks it. */
  private recordOf(posting: number): number {
    return this.index.recordOf?.(posting) ?? posting;
  }

  /** Ranks the shortlist by similarity and keeps the best. It reads on for as long as it finds very close records. */
  private keepClosest(record: number): void {
    const { kept, keptSimilarity, effort, list } = this;
    const sketches = this.sketches?.load(record) ? this.sketches : undefined;
    // A record that goes by its learned keys alone meets strangers only through hashes that are equal by chance.
    const mustShare = list.length > 0 && !this.keys.goesByWords(record) ? this.keys.learned : undefined;
    const keep = (other: number) =>
      other >= 0 && mustShare?.shareKey(record, other) !== false && this.found.push(other);
    if (!sketches && list.length <= effort.neighbours) {
      for (let i = 0; i < list.length; i++) keep(this.recordOf(list.postings[i]));
      return;
    }
    let count = 0;
    let close = 0;
    const usual = this.index.recordOf ? 0 : Math.min(list.length, effort.shortlist);
    if (sketches) sketches.prefetch(list.postings, usual);
    else prefetch(this.records, TEXTS, 0, usual, list.postings);
    for (let i = 0; i < list.length && i < effort.shortlist + close; i++) {
      const other = this.recordOf(list.postings[i]);
      if (other < 0) continue;
      const similarity = sketches ? sketches.to(other) : this.similarity(record, other);
      if (sketches && similarity < BLOCKING.leastBySketch) continue;
      if (similarity >= BLOCKING.veryClose) close++;
      this.insert(other, similarity, count);
      count = Math.min(count + 1, effort.neighbours + close, BLOCKING.mostNeighbours);
    }
    while (sketches && count > 1 && keptSimilarity[count - 1] < effort.leastSimilarity) count--;
    for (let i = 0; i < count; i++) keep(kept[i]);
  }

  /** A name inside a long text is not among the most similar records, so both shortlists are ranked by their names. */
  private keepMentioned(record: number, first: number): void {
    const { byName, list, kept } = this;
    if (!byName) return;
    const usual = list.postings.subarray(0, Math.min(list.length, this.effort.shortlist));
    let count = 0;
    for (const posting of new Set([...usual, ...byName.list.postings.subarray(0, byName.list.length)])) {
      const other = this.recordOf(posting);
      const merit = other < 0 ? 0 : Math.fround(byName.mention.find(record, other));
      if (merit === 0) continue;
      this.insert(other, merit, count);
      count = Math.min(count + 1, MENTIONS.search.neighbours);
    }
    for (let i = 0; i < count; i++) this.keepOnce(kept[i], first);
  }

  /** Puts a record in its place among the first `count` that are kept. */
  private insert(other: number, similarity: number, count: number): void {
    const { kept, keptSimilarity } = this;
    let slot = count;
    for (; slot > 0 && keptSimilarity[slot - 1] < similarity; slot--) {
      kept[slot] = kept[slot - 1];
      keptSimilarity[slot] = keptSimilarity[slot - 1];
    }
    kept[slot] = other;
    keptSimilarity[slot] = similarity;
  }

  /** Keeps the other record unless it is among those found from `first` on. */
  private keepOnce(other: number, first: number): void {
    if (other >= 0 && !this.found.view().includes(other, first)) this.found.push(other);
  }
}
