export type Numbers = Uint8Array | Uint16Array | Int32Array | Uint32Array | Float32Array | Float64Array;

export interface NumbersType<T extends Numbers> {
  new (buffer: ArrayBufferLike): T;
  new (length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** A zeroed array that threads can read without a copy. */
export function shared<T extends Numbers>(Type: NumbersType<T>, length: number): T {
  return new Type(new SharedArrayBuffer(length * Type.BYTES_PER_ELEMENT));
}

/** The parts end to end, in shared memory. */
export function joined<T extends Numbers>(Type: NumbersType<T>, parts: readonly T[]): T {
  const whole = shared(
    Type,
    parts.reduce((sum, part) => sum + part.length, 0),
  );
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/**
 * Work on large tables mostly waits for memory. So before a run of look-ups, what they will need is read in short
 * loops, where the processor overlaps the waits. What was read goes here, or the compiler would leave the reads out.
 */
export const PREFETCHED = new Int32Array(1);
/** Enough items for the waits to overlap, and few enough to stay in the cache until they are used. */
export const PREFETCHED_AT_ONCE = 32;

/** A typed array that grows as it is filled. */
export class Growing<T extends Numbers> {
  items: T;
  length = 0;
  // Kept apart from `items.length`, which is slow to read where one class serves many kinds of array.
  private capacity: number;

  constructor(
    private readonly Type: NumbersType<T>,
    capacity = 256,
    private readonly memory?: "shared",
  ) {
    this.items = memory ? shared(Type, capacity) : new Type(capacity);
    this.capacity = capacity;
  }

  /** Makes room for `extra` more items. */
  reserve(extra: number): void {
    if (this.length + extra <= this.capacity) return;
    const capacity = Math.max(this.length + extra, this.capacity * 2);
    const larger = this.memory ? shared(this.Type, capacity) : new this.Type(capacity);
    this.capacity = larger.length;
    larger.set(this.items);
    this.items = larger;
  }

  /** Hot loops `reserve` and write to `items` themselves, which is several times faster. */
  push(item: number): void {
    if (this.length === this.capacity) this.reserve(1);
    this.items[this.length++] = item;
  }

  append(items: Numbers): void {
    this.reserve(items.length);
    this.items.set(items, this.length);
    this.length += items.length;
  }

  /** Adds the item until there are `length`. */
  extendTo(length: number, item = 0): void {
    this.reserve(length - this.length);
    this.items.fill(item, this.length, length);
    this.length = Math.max(this.length, length);
  }

  /** What was added, without a copy. It holds until more is added. */
  view(): T {
    return this.items.subarray(0, this.length) as T;
  }

  /** As `toArray`, in shared memory. */
  toShared(): T {
    return joined(this.Type, [this.view()]);
  }

  /** A copy of what was added, with no spare room. */
  toArray(): T {
    return this.items.slice(0, this.length) as T;
  }
}
