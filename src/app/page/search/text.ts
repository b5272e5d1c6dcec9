import { Growing } from "../../../collections/memory.ts";
import { countBelow } from "../../../collections/sorting.ts";
import { InputError } from "../../../errors.ts";
import { foldLetters } from "../../../text/fold.ts";
import assembled from "./find.json" with { type: "json" };
import { BETWEEN, MOST_BYTES, WORD_START, writeLetters } from "./letters.ts";

const PAGE_BYTES = 65_536;
/** The patterns of a search stand before the text, and a page after it stays empty, since the loop reads ahead. */
const TEXT_START = PAGE_BYTES;
/** Addresses are signed. */
const MOST_PAGES = 32_000;
const NEARBY = 3000;

/** Pairs of a mask and a value, as find.wat takes them. */
export type Pattern = number[];

/** Gives the first address from..to at which a pattern fits, or -1. */
export type Finder = (from: number, to: number) => number;

/** Every value of every row, end to end. It is kept in memory alone, so an index's file has no more copies to erase. */
export class SearchText {
  readonly start = TEXT_START;
  end = TEXT_START;
  /** How many bytes are of rows that have changed or gone. */
  wasted = 0;
  private readonly memory = new WebAssembly.Memory({ initial: 2 });
  private bytes = new Uint8Array(this.memory.buffer);
  private readonly find: (from: number, to: number, pattern: number, length: number) => number;
  /** An entry is one row's text. These are each entry's first address and row, and each row's latest entry. */
  private readonly starts = new Growing(Int32Array);
  private readonly rows = new Growing(Int32Array);
  private readonly entries = new Growing(Int32Array);
  private lastFound = 0;

  constructor() {
    const module = new WebAssembly.Module(Buffer.from(assembled, "base64"));
    this.find = new WebAssembly.Instance(module, { env: { memory: this.memory } }).exports.find as typeof this.find;
  }

  /** Adds a row's values, in place of any that it had. One that reads like an earlier one is left out. */
  put(row: number, values: string[]): void {
    this.drop(row);
    this.entries.extendTo(row + 1, -1);
    this.entries.items[row] = this.rows.length;
    this.rows.push(row);
    this.starts.push(this.end);
    const kept: number[] = [];
    let at = this.end + 1;
    for (const value of values) {
      const folded = foldLetters(value);
      this.reserve(at + MOST_BYTES * folded.length);
      const end = writeLetters(folded, this.bytes, at);
      if (end === at || this.repeats(kept, at, end)) continue;
      kept.push(at, end);
      this.bytes[at - 1] = BETWEEN;
      at = end + 1;
    }
    this.bytes[at - 1] = BETWEEN;
    this.end = at;
  }

  drop(row: number): void {
    const entry = row < this.entries.length ? this.entries.items[row] : -1;
    if (entry < 0) return;
    const { from, to } = this.entryAt(this.starts.items[entry]);
    this.bytes.fill(0, from, to);
    this.wasted += to - from;
    this.entries.items[row] = -1;
  }

  /** The row whose text has this address, and where that text lies. */
  entryAt(address: number): { row: number; from: number; to: number } {
    const { items: starts, length } = this.starts;
    let entry = this.lastFound;
    // A search stays near one place for a while, and a few steps cost less than a binary search.
    if (Math.abs(address - starts[entry]) > NEARBY) entry = countBelow(this.starts.view(), address + 1) - 1;
    while (starts[entry] > address) entry--;
    while (entry + 1 < length && starts[entry + 1] <= address) entry++;
    this.lastFound = entry;
    return { row: this.rows.items[entry], from: starts[entry], to: entry + 1 < length ? starts[entry + 1] : this.end };
  }

  /** Gives the function from a pattern to its finder. Those finders hold until this is called again. */
  finders(): (pattern: Pattern) => Finder {
    let free = 0;
    return (pattern) => {
      const address = free;
      this.bytes.set(pattern, address);
      free += pattern.length;
      return (from, to) => this.find(from, to, address, pattern.length / 2);
    };
  }

  /** Whether the letters from..to are those of one of the values that `bounds` has the starts and ends of. */
  private repeats(bounds: number[], from: number, to: number): boolean {
    const { bytes } = this;
    for (let value = 0; value < bounds.length; value += 2) {
      if (bounds[value + 1] - bounds[value] !== to - from) continue;
      let i = 0;
      while (from + i < to && ((bytes[from + i] ^ bytes[bounds[value] + i]) & ~WORD_START) === 0) i++;
      if (from + i === to) return true;
    }
    return false;
  }

  private reserve(end: number): void {
    if (end + PAGE_BYTES <= this.bytes.length) return;
    const [pages, needed] = [this.bytes.length / PAGE_BYTES, Math.ceil(end / PAGE_BYTES) + 1];
    if (needed > MOST_PAGES)
      throw new InputError("The records have over 2 GB of letters, which is too much to search.\nUse a lookup.");
    // Pages that are never written take no memory.
    this.memory.grow(Math.min(MOST_PAGES, 2 * needed) - pages);
    this.bytes = new Uint8Array(this.memory.buffer);
  }
}
