import type { Numbers, NumbersType } from "../../collections/memory.ts";
import { countBelow } from "../../collections/sorting.ts";

/**
 * Numbers things that lie spread over partitions: those of the first source, partition by partition, then those of the
 * next. Within a partition they have places from 0, in the same order. For records, these are the embedded engine's
 * numbers.
 */
export class Numbering {
  readonly size: number;
  /** A run is the things of one source in one partition. These are the first number of each, and its first place. */
  private readonly starts = [0];
  private readonly firstPlaces: number[] = [];

  /** `sizes[partition][source]` is how many things there are. */
  constructor(private readonly sizes: number[][]) {
    const places = sizes.map(() => 0);
    for (let source = 0; source < sizes[0].length; source++) {
      for (const [partition, own] of sizes.entries()) {
        this.firstPlaces.push(places[partition]);
        places[partition] += own[source];
        this.starts.push(this.starts[this.starts.length - 1] + own[source]);
      }
    }
    this.size = this.starts[this.starts.length - 1];
  }

  get sourceSizes(): number[] {
    return this.sizes[0].map((_, source) => this.sizes.reduce((sum, own) => sum + own[source], 0));
  }

  numberOf(partition: number, place: number): number {
    let run = partition;
    while (this.firstPlaces[run + this.sizes.length] <= place) run += this.sizes.length;
    return this.starts[run] + place - this.firstPlaces[run];
  }

  /** The number for each of a partition's places. */
  numbersIn(partition: number): Int32Array {
    const count = this.sizes[partition].reduce((sum, size) => sum + size, 0);
    return new Int32Array(count).map((_, place) => this.numberOf(partition, place));
  }

  partitionOf(number: number): number {
    return this.runOf(number) % this.sizes.length;
  }

  sourceOf(number: number): number {
    return Math.floor(this.runOf(number) / this.sizes.length);
  }

  placeOf(number: number): number {
    const run = this.runOf(number);
    return this.firstPlaces[run] + number - this.starts[run];
  }

  private runOf(number: number): number {
    return countBelow(this.starts, number + 1) - 1;
  }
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

/** The items at these positions. */
export function pick<T extends Numbers>(items: T, positions: Int32Array): T {
  const picked = new (items.constructor as NumbersType<T>)(positions.length);
  for (let i = 0; i < positions.length; i++) picked[i] = items[positions[i]];
  return picked;
}
