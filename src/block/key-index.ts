import { scramble } from "../collections/hash.ts";
import { PREFETCHED, shared } from "../collections/memory.ts";

/** The postings of one key: `postings[from .. to]`, in rising order. */
export interface Group {
  postings: Int32Array;
  from: number;
  to: number;
}

/** Each source's records are indexed apart, under keys that are marked with the source. Odd keys stay odd. */
export const keyIn = (source: number, key: number): number => (key + (scramble(source + 1) << 1)) | 0;

/** An inverted index, wherever it is kept. */
export interface KeyIndex {
  /** Points the group at the postings of a key from `keyIn`. */
  find(key: number, group: Group): void;
  /** Prefetches what finding the first `count` of these keys will read. */
  prefetch?(keys: Int32Array, count: number): void;
  /** Where the store holds only some of the indexed records, these translate between its numbers and the index's. */
  postingOf?(record: number): number;
  recordOf?(posting: number): number;
}

/** Keys in order (as unsigned), each beside a record that holds it, in memory that threads share. */
export interface SortedKeys {
  keys: Int32Array;
  postings: Int32Array;
  /** The keys whose top bits are `i` stand at `directory[i] .. directory[i + 1]`. */
  directory: Int32Array;
}

/** Adds the directory, with about eight keys to an entry: half a cache line. */
export function withDirectory(keys: Int32Array, postings: Int32Array): SortedKeys {
  const shift = Math.min(31, Math.clz32(keys.length >>> 3));
  const directory = shared(Int32Array, 2 ** (32 - shift) + 1);
  for (let i = 0; i < keys.length; i++) directory[(keys[i] >>> shift) + 1]++;
  for (let i = 1; i < directory.length; i++) directory[i] += directory[i - 1];
  return { keys, postings, directory };
}

/** The first place in from..to whose key is not below this one, as unsigned numbers. */
export function firstNotBelow(keys: Int32Array, from: number, to: number, key: number): number {
  let low = from;
  for (let high = to; low < high; ) {
    const middle = (low + high) >>> 1;
    if (keys[middle] >>> 0 < key) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** An index in memory: the keys of a batch, sorted at once. */
export class MemoryIndex implements KeyIndex {
  private readonly shift: number;

  constructor(private readonly sorted: SortedKeys) {
    this.shift = Math.clz32(sorted.directory.length - 1) + 1;
  }

  find(key: number, group: Group): void {
    const { keys, postings, directory } = this.sorted;
    const end = directory[(key >>> this.shift) + 1];
    group.postings = postings;
    group.from = firstNotBelow(keys, directory[key >>> this.shift], end, key >>> 0);
    group.to = firstNotBelow(keys, group.from, end, (key >>> 0) + 1);
  }

  prefetch(wanted: Int32Array, count: number): void {
    const { shift } = this;
    const { keys, postings, directory } = this.sorted;
    let read = 0;
    for (let i = 0; i < count; i++) read ^= directory[wanted[i] >>> shift];
    for (let i = 0; i < count; i++) {
      const at = directory[wanted[i] >>> shift];
      if (at < keys.length) read ^= keys[at] ^ postings[at];
    }
    PREFETCHED[0] = read;
  }
}
