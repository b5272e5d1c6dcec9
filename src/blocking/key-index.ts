import { scramble } from "../collections/hash.ts";
import { shared, TOUCHED } from "../collections/memory.ts";

/** The holders of one key: `holders[from .. to]`, in rising order. */
export interface Group {
  holders: Int32Array;
  from: number;
  to: number;
}

/** Each source's records are indexed apart, under keys that are marked with the source. Odd keys stay odd. */
export const keyIn = (source: number, key: number): number => (key + (scramble(source + 1) << 1)) | 0;

/** An inverted index, wherever it is kept. */
export interface KeyIndex {
  /** Points the group at the holders of a key from `keyIn`. */
  find(key: number, group: Group): void;
  /** Touches what finding the first `count` of these keys will read. */
  touch?(keys: Int32Array, count: number): void;
  /** Where the store holds only some of the indexed records, these translate between its numbers and the index's. */
  holderOf?(record: number): number;
  recordOf?(holder: number): number;
}

/** Keys in order (as unsigned), each beside a record that holds it, in memory that threads share. */
export interface SortedKeys {
  keys: Int32Array;
  holders: Int32Array;
  /** The keys whose top bits are `i` stand at `directory[i] .. directory[i + 1]`. */
  directory: Int32Array;
}

/** Adds the directory, with about eight keys to an entry: half a cache line. */
export function withDirectory(keys: Int32Array, holders: Int32Array): SortedKeys {
  const shift = Math.min(31, Math.clz32(keys.length >>> 3));
  const directory = shared(Int32Array, 2 ** (32 - shift) + 1);
  for (let i = 0; i < keys.length; i++) directory[(keys[i] >>> shift) + 1]++;
  for (let i = 1; i < directory.length; i++) directory[i] += directory[i - 1];
  return { keys, holders, directory };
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

/** An index in memory: the keys of a batch, sorted at once, and those of any records added since. */
export class MemoryIndex implements KeyIndex {
  private readonly shift: number;
  /** The whole groups of the keys that were added to. */
  private readonly changed = new Map<number, Int32Array>();

  constructor(private readonly sorted: SortedKeys = withDirectory(new Int32Array(0), new Int32Array(0))) {
    this.shift = Math.clz32(sorted.directory.length - 1) + 1;
  }

  find(key: number, group: Group): void {
    const changed = this.changed.size > 0 ? this.changed.get(key) : undefined;
    if (changed) {
      group.holders = changed;
      group.from = 0;
      group.to = changed.length;
      return;
    }
    const { keys, holders, directory } = this.sorted;
    const end = directory[(key >>> this.shift) + 1];
    group.holders = holders;
    group.from = firstNotBelow(keys, directory[key >>> this.shift], end, key >>> 0);
    group.to = firstNotBelow(keys, group.from, end, (key >>> 0) + 1);
  }

  touch(wanted: Int32Array, count: number): void {
    const { shift } = this;
    const { keys, holders, directory } = this.sorted;
    let read = 0;
    for (let i = 0; i < count; i++) read ^= directory[wanted[i] >>> shift];
    for (let i = 0; i < count; i++) {
      const at = directory[wanted[i] >>> shift];
      if (at < keys.length) read ^= keys[at] ^ holders[at];
    }
    TOUCHED[0] = read;
  }

  add(record: number, keys: Iterable<number>): void {
    this.change(keys, (holders) => Int32Array.from([...holders, record]).sort());
  }

  /** The keys must be those that the record was added with. */
  remove(record: number, keys: Iterable<number>): void {
    this.change(keys, (holders) => holders.filter((holder) => holder !== record));
  }

  private change(keys: Iterable<number>, edit: (holders: Int32Array) => Int32Array): void {
    const group: Group = { holders: this.sorted.holders, from: 0, to: 0 };
    for (const key of keys) {
      this.find(key, group);
      this.changed.set(key, edit(group.holders.subarray(group.from, group.to)));
    }
  }
}
