import type { Sizes } from "./mail.ts";

/**
 * Numbers things that lie spread over partitions: all the left ones, partition by partition, and then the right ones.
 * Within a partition they have places from 0, in the same order. For records, these are the embedded engine's numbers.
 */
export class Layout {
  readonly size: number;
  readonly leftSize: number;
  /** The first number of each partition's left things, and then of each partition's right things. */
  private readonly starts = [0];

  constructor(private readonly sizes: Sizes[]) {
    for (const side of ["left", "right"] as const) {
      for (const size of sizes) this.starts.push(this.starts[this.starts.length - 1] + size[side]);
    }
    this.leftSize = this.starts[sizes.length];
    this.size = this.starts[2 * sizes.length];
  }

  numberOf(partition: number, place: number): number {
    const { left } = this.sizes[partition];
    return place < left ? this.starts[partition] + place : this.starts[this.sizes.length + partition] + place - left;
  }

  /** The partition that has this number. */
  homeOf(number: number): number {
    return (countBelow(this.starts, number + 1) - 1) % this.sizes.length;
  }

  /** The place of a number in its home. */
  placeOf(home: number, number: number): number {
    if (number < this.leftSize) return number - this.starts[home];
    return number - this.starts[this.sizes.length + home] + this.sizes[home].left;
  }
}

/** How many of the sorted values are below this one, which is its position if it is among them. */
export function countBelow(sorted: ArrayLike<number>, value: number): number {
  let low = 0;
  for (let high = sorted.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Each value once, in ascending order. */
export function distinct(values: Int32Array): Int32Array {
  const sorted = values.slice().sort();
  let count = 0;
  for (let i = 0; i < sorted.length; i++) if (i === 0 || sorted[i] !== sorted[count - 1]) sorted[count++] = sorted[i];
  return sorted.subarray(0, count);
}

/** The numbers 0..count. */
export function upTo(count: number): Int32Array {
  return new Int32Array(count).map((_, i) => i);
}
