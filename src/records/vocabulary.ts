import { scramble } from "../collections/hash.ts";
import { HashTable } from "../collections/hash-table.ts";
import { Growing } from "../collections/memory.ts";
import { haveEqualChars } from "../text/words.ts";

/** Numbers the distinct spans of a store's characters, in the order first seen. */
export class Vocabulary extends HashTable {
  /** Where each one starts, and then where it ends. */
  readonly spans = new Growing(Uint32Array);

  // The span that is sought, for one test that serves every call: making a function each time would cost more.
  private chars: Uint16Array = new Uint16Array(0);
  private from = 0;
  private to = 0;
  private readonly isSought = (id: number) =>
    haveEqualChars(this.chars, this.from, this.to, this.spans.items[2 * id], this.spans.items[2 * id + 1]);

  numberOf(chars: Uint16Array, from: number, to: number, hash: number): number {
    const { spans, size } = this;
    this.chars = chars;
    this.from = from;
    this.to = to;
    const id = this.add(hash, size, this.isSought);
    if (id < size) return id;
    spans.reserve(2);
    spans.items[spans.length++] = from;
    spans.items[spans.length++] = to;
    return id;
  }
}

/** The same text never has one hash in two fields, since each step can be undone. */
export function hashValue(chars: Uint16Array, from: number, to: number, field: number): number {
  let hash = scramble(field + 1);
  for (let at = from; at < to; at++) {
    hash = Math.imul(hash ^ chars[at], 0x5bd1e995);
    hash ^= hash >>> 15;
  }
  return scramble(hash);
}
