/** Items by group: group g holds `items[starts[g] .. starts[g + 1]]`. */
export interface Grouped {
  starts: Int32Array;
  items: Int32Array;
}

/** Sorts the numbers 0..count into groups in linear time, keeping their order. A group below 0 leaves one out. */
export function groupBy(count: number, groups: number, groupOf: (item: number) => number): Grouped {
  const starts = new Int32Array(groups + 2);
  const own = new Int32Array(count);
  for (let item = 0; item < count; item++) own[item] = groupOf(item);
  for (let item = 0; item < count; item++) {
    const group = own[item];
    if (group >= 0) starts[group + 2]++;
  }
  for (let group = 2; group < starts.length; group++) starts[group] += starts[group - 1];
  const items = new Int32Array(starts[groups + 1]);
  for (let item = 0; item < count; item++) {
    const group = own[item];
    if (group >= 0) items[starts[group + 1]++] = item;
  }
  return { starts: starts.subarray(0, groups + 1), items };
}

export function membersOf({ starts, items }: Grouped, group: number): Int32Array {
  return items.subarray(starts[group], starts[group + 1]);
}

/** The numbers 0..count that pass the test. */
export function where(count: number, test: (item: number) => boolean): Int32Array {
  const items = new Int32Array(count);
  let length = 0;
  for (let item = 0; item < count; item++) if (test(item)) items[length++] = item;
  return items.slice(0, length);
}

const RADIX_BITS = 11;

/** Sorts keys (as unsigned) and their payloads together by radix, keeping the order of equal keys. */
export function sortByKey(keys: Int32Array, payloads: Int32Array): { keys: Int32Array; payloads: Int32Array } {
  let from = { keys, payloads };
  let to: typeof from = { keys: new Int32Array(keys.length), payloads: new Int32Array(keys.length) };
  const mask = (1 << RADIX_BITS) - 1;
  for (let shift = 0; shift < 32; shift += RADIX_BITS) {
    const next = new Int32Array(mask + 2);
    const { keys: fromKeys, payloads: fromPayloads } = from;
    const { keys: toKeys, payloads: toPayloads } = to;
    for (let i = 0; i < fromKeys.length; i++) next[((fromKeys[i] >>> shift) & mask) + 1]++;
    for (let digit = 1; digit <= mask; digit++) next[digit] += next[digit - 1];
    for (let i = 0; i < fromKeys.length; i++) {
      const at = next[(fromKeys[i] >>> shift) & mask]++;
      toKeys[at] = fromKeys[i];
      toPayloads[at] = fromPayloads[i];
    }
    [from, to] = [to, from];
  }
  return from;
}

/** The positions of the values from the highest to the lowest. Equal values keep their order. */
export function descending(values: Float32Array): Int32Array {
  const bits = new Int32Array(values.slice().buffer);
  // With the magnitude of positive floats flipped, their bits sort as unsigned numbers from high to low.
  for (let i = 0; i < bits.length; i++) if (bits[i] >= 0) bits[i] ^= 0x7fffffff;
  return sortByKey(
    bits,
    bits.map((_, position) => position),
  ).payloads;
}

/** Sorts `values[from .. to]`. For a few, a call to the native sort costs more than the sorting. */
export function sortRange(values: Int32Array | Float64Array, from: number, to: number): void {
  if (to - from > 32) return void values.subarray(from, to).sort();
  for (let i = from + 1; i < to; i++) {
    const value = values[i];
    let slot = i;
    for (; slot > from && values[slot - 1] > value; slot--) values[slot] = values[slot - 1];
    values[slot] = value;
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
