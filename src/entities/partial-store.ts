import { CandidateFinder } from "../block/candidates.ts";
import { type Effort, effortFor, keysFor, lookupEffort } from "../block/effort.ts";
import { type KeyIndex, keyIn } from "../block/key-index.ts";
import type { Numbers, NumbersType } from "../collections/memory.ts";
import { type CountedRecords, Counter, type Counts, withCounts, withQuery } from "../records/counts.ts";
import type { Reference } from "../schema/field.ts";
import { Scorer } from "../score/scorer.ts";
import { sourceLayouts } from "../store/parse.ts";
import { Store } from "../store/store.ts";
import { readGramCounts, saveGramCounts } from "./counts.ts";
import { Buckets } from "./file/buckets.ts";
import { asJson, LIST } from "./file/sql.ts";
import { type StoredValues, valuesOf } from "./records.ts";
import { planOf } from "./sides.ts";
import { type Modelled, population } from "./state.ts";

/** The number in the file of a record that is not in it. */
const NOT_STORED = -1;

/** Enough for the neighbourhood of a few records. */
const LITTLE_ROOM = { records: 500, values: 2000, words: 5000, chars: 30_000 };

/** The batch's own primitives, over what is loaded. */
export interface Primitives {
  records: CountedRecords;
  finder: CandidateFinder;
  scorer: Scorer;
}

/** One kind of counts, by the store's numbers: each one's hash, and its count as the file has it. */
interface Fetched {
  buckets: Buckets;
  hashes: number[];
  stored: number[];
}

const arraysOf = (of: object) =>
  Object.entries(of).filter((entry): entry is [string, Numbers] => ArrayBuffer.isView(entry[1]));

/** The same arrays with their spare room, where whatever is added next will stand. */
function withRoom<T extends object>(view: T): T {
  const whole = (array: Numbers) => new (array.constructor as NumbersType<Numbers>)(array.buffer);
  return { ...view, ...Object.fromEntries(arraysOf(view).map(([name, array]) => [name, whole(array)])) };
}

/** The few records that some work needs, in a store whose counts and keys are those of the whole index. */
export class PartialStore {
  readonly store: Store;
  readonly postings: Buckets;
  /** The source of queries, after those of the index. */
  readonly querySource: number;
  private readonly loaded = new Map<number, number>();
  private readonly numbers: number[] = [];
  private readonly counter = new Counter();
  private readonly words: Fetched;
  private readonly values: Fetched;
  private readonly storedGrams: Int32Array;
  private readonly reference?: Reference;
  private wordsSeen = 0;
  private kept?: Primitives & { buffers: ArrayBufferLike[] };

  /** With `neighbours`, it serves queries, which keep that many candidates at least. The store may outgrow its `room`. */
  constructor(
    private readonly index: Modelled,
    readonly neighbours = 0,
    private readonly room = LITTLE_ROOM,
  ) {
    const { db, state, model } = index;
    const within = [...state.sources.map((source) => source.within), false];
    const plan = planOf(index);
    this.querySource = state.sources.length;
    this.store = new Store(model.plan.fields.length, sourceLayouts(plan, within), room);
    this.reference = plan.reference;
    this.counter.allow(room.words, room.values);
    this.postings = new Buckets(db, "postings", state.buckets.postings);
    this.words = { buckets: new Buckets(db, "word_counts", state.buckets.word_counts), hashes: [], stored: [] };
    this.values = { buckets: new Buckets(db, "value_counts", state.buckets.value_counts), hashes: [], stored: [] };
    readGramCounts(db, this.counter.counts.grams);
    this.storedGrams = this.counter.counts.grams.slice();
  }

  /** The store's number for a record of the file, or -1 if it is not loaded. */
  recordOf(number: number): number {
    return this.loaded.get(number) ?? -1;
  }

  numberOf(record: number): number {
    return this.numbers[record] ?? NOT_STORED;
  }

  /** Says that a record of the store is this one of the file. */
  name(record: number, number: number): void {
    while (this.numbers.length <= record) this.numbers.push(NOT_STORED);
    this.numbers[record] = number;
    this.loaded.set(number, record);
  }

  load(numbers: Iterable<number>): void {
    const wanted = [...new Set(numbers)].filter((number) => !this.loaded.has(number));
    if (wanted.length === 0) return;
    const sql = `SELECT ${asJson("record", "source", "cells")} FROM records WHERE record IN ${LIST}`;
    for (const [number, source, cells] of this.index.db.json<[number, number, StoredValues]>(
      sql,
      JSON.stringify(wanted),
    )) {
      this.name(this.store.add(source, valuesOf(cells)), number);
    }
  }

  /** The sources whose records this one may match. */
  readonly partnersOf = (record: number): number[] => {
    const { sources } = this.index.state;
    const own = this.kept?.records.sourceOf[record];
    return [...sources.keys()].filter((other) => other !== own || sources[other].within);
  };

  /** Loads what finding these records' candidates will read. */
  loadNeeds(records: number[], sourcesOf = this.partnersOf): void {
    const { finder } = this.primitives();
    const keys = records.flatMap((record) => {
      const sought = finder.keysOf(record);
      return sourcesOf(record).flatMap((source) => sought.map((key) => keyIn(source, key)));
    });
    this.postings.fetch(keys);
    this.load(records.flatMap((record) => finder.needs(record, sourcesOf(record))));
  }

  /** The counts of the whole index, for the words and values in the store. */
  counts(): Counts {
    const { store, counter, words, values } = this;
    const { records } = store;
    counter.allow(store.words.size, store.values.size);
    const { counts } = counter;
    values.buckets.fetch(records.valueHashes.subarray(values.hashes.length));
    words.buckets.fetch(
      records.wordHashes
        .subarray(this.wordsSeen)
        .filter((_, i) => records.words[this.wordsSeen + i] >= words.hashes.length),
    );
    const fetch = (kind: Fetched, hash: number, into: Int32Array) => {
      into[kind.hashes.length] = kind.buckets.count(hash);
      kind.stored.push(into[kind.hashes.length]);
      kind.hashes.push(hash);
    };
    while (values.hashes.length < store.values.size)
      fetch(values, records.valueHashes[values.hashes.length], counts.values);
    for (; this.wordsSeen < records.words.length; this.wordsSeen++) {
      const isNew = records.words[this.wordsSeen] === words.hashes.length;
      if (isNew) fetch(words, records.wordHashes[this.wordsSeen], counts.words);
    }
    return { ...counts, population: population(this.index.state) };
  }

  /** Counts records in or out, in memory. */
  count(records: number[], change: 1 | -1): void {
    this.counts();
    const view = this.store.records;
    for (const record of records) this.counter.count(view, record, change);
  }

  /** They take milliseconds to make, so they are kept until the store outgrows one of its arrays. */
  primitives(): Primitives {
    const { model, extensions } = this.index;
    const [view, counts] = [this.store.records, this.counts()];
    const buffers = [...arraysOf(view), ...arraysOf(counts)].map(([, array]) => array.buffer);
    if (this.kept?.buffers.every((buffer, i) => buffer === buffers[i])) {
      this.kept.records.size = view.size;
      return this.kept;
    }
    const records = withCounts(withRoom(view), counts);
    const keys: KeyIndex = {
      find: (key, group) => this.postings.find(key, group),
      postingOf: (record) => this.numberOf(record),
      recordOf: (number) => this.recordOf(number),
    };
    const plan = { ...model.plan, reference: this.reference };
    const finder = new CandidateFinder(records, plan, keys, this.effort(counts.population));
    const scorer = new Scorer(this.neighbours > 0 ? withQuery(records) : records, plan, model.pair, extensions);
    this.kept = { records, finder, scorer, buffers };
    return this.kept;
  }

  /** Whether its room is mostly taken. */
  get isFull(): boolean {
    const { size, valueHashes, words, chars } = this.store.records;
    const { room } = this;
    const shares = [
      size / room.records,
      valueHashes.length / room.values,
      words.length / room.words,
      chars.length / room.chars,
    ];
    return Math.max(...shares) > 0.9;
  }

  /** Keeps the memory for buckets within this many numbers. There must be no change left to save. */
  limitBuckets(most: number): void {
    for (const buckets of [this.postings, this.words.buckets, this.values.buckets])
      if (buckets.held > most) buckets.forget();
  }

  /** Writes the postings and counts that changed. */
  async save(): Promise<void> {
    const counts = this.counts();
    for (const kind of ["words", "values"] as const) {
      const { buckets, hashes, stored } = this[kind];
      for (const [i, hash] of hashes.entries()) {
        const change = counts[kind][i] - stored[i];
        if (change !== 0) buckets.change(hash, ([count = 0]) => (count + change > 0 ? [count + change] : []));
      }
      await buckets.save();
    }
    await this.postings.save();
    await saveGramCounts(this.index.db, counts.grams, this.storedGrams);
  }

  private effort(population: number): Effort {
    const { neighbours, index } = this;
    const { model, state } = index;
    const keyedAmong = state.keyedAmong ?? 0;
    if (neighbours > 0) return lookupEffort(model, population, { neighbours, keyedAmong });
    return { ...effortFor(Math.max(1, population), model.blocking), keys: keysFor(keyedAmong, model.blocking) };
  }
}
