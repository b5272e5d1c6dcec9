/** Takes records out of one store and puts them in another. Each distinct value travels once in a parcel. */

import { Growing, joined } from "../../collections/memory.ts";
import type { Counts } from "../../records/counts.ts";
import { NO_VALUE, type Records, type Values } from "../../records/records.ts";
import type { Store } from "../../store/store.ts";
import { pick } from "./numbering.ts";

/** Text `i` is `chars[starts[i] .. starts[i + 1]]`. Where all characters fit a byte, they take one. */
export interface Texts {
  chars: Uint8Array | Uint16Array;
  starts: Uint32Array;
}

export interface Parcel extends Texts {
  /** For each value: its field, and what it parsed to. */
  fields: Uint16Array;
  numbers: Float64Array;
  /** For each record and field, the value's place in the parcel from 1, or NO_VALUE. */
  cells: Int32Array;
  /** For each value in turn: its count in all the tables, and then those of its words. */
  counts?: Int32Array;
}

export function pickTexts({ chars, starts }: Texts, which: Int32Array): Texts {
  const ends = new Uint32Array(which.length + 1);
  for (let i = 0; i < which.length; i++) ends[i + 1] = ends[i] + starts[which[i] + 1] - starts[which[i]];
  const picked = new Uint16Array(ends[which.length]);
  let bits = 0;
  for (let i = 0, to = 0; i < which.length; i++) {
    for (let at = starts[which[i]]; to < ends[i + 1]; at++) {
      picked[to++] = chars[at];
      bits |= chars[at];
    }
  }
  return { chars: bits < 256 ? new Uint8Array(picked) : picked, starts: ends };
}

/** Gives the function that packs some of the records, with the counts if there are any. */
export function packer(
  records: Values & Pick<Records, "cells" | "fieldCount" | "words">,
  counts?: Pick<Counts, "words" | "values">,
): (which: Int32Array) => Parcel {
  const { fieldCount, wordStarts, words } = records;
  const placeOf = new Int32Array(records.numbers.length);
  return (which) => {
    const cells = new Int32Array(which.length * fieldCount);
    const [values, fields] = [new Int32Array(cells.length), new Uint16Array(cells.length)];
    let size = 0;
    for (let i = 0; i < which.length; i++) {
      for (let field = 0; field < fieldCount; field++) {
        const value = records.cells[which[i] * fieldCount + field];
        if (value !== NO_VALUE && placeOf[value] === 0) {
          fields[size] = field;
          values[size] = value;
          placeOf[value] = ++size;
        }
        cells[i * fieldCount + field] = placeOf[value];
      }
    }
    const packed = values.subarray(0, size);
    const counted = new Growing(Int32Array);
    for (const value of packed) {
      placeOf[value] = 0;
      if (!counts) continue;
      counted.push(counts.values[value]);
      for (let at = wordStarts[value]; at < wordStarts[value + 1]; at++) counted.push(counts.words[words[at]]);
    }
    return {
      ...pickTexts({ chars: records.chars, starts: records.textStarts }, packed),
      fields: fields.subarray(0, size),
      numbers: pick(records.numbers, packed),
      cells,
      counts: counts && counted.view(),
    };
  };
}

/** Adds a parcel's values to the store. Gives the store's numbers for them, and for the cells. */
export function unpack(store: Store, { chars, starts, fields, numbers, cells }: Parcel) {
  const wide = new Uint16Array(chars);
  const values = new Int32Array(fields.length + 1);
  for (let i = 0; i < fields.length; i++) {
    values[i + 1] = store.addValue(fields[i], wide.subarray(starts[i], starts[i + 1]), numbers[i]);
  }
  return { values: values.subarray(1), cells: pick(values, cells) };
}

/** Notes the counts that came with these values, by the numbers of the store that they were added to. */
export function noteCounts(records: Records, values: Int32Array, counted: Int32Array, counts: Counts): void {
  const { wordStarts, words } = records;
  let next = 0;
  for (const value of values) {
    counts.values[value] = counted[next++];
    for (let at = wordStarts[value]; at < wordStarts[value + 1]; at++) counts.words[words[at]] = counted[next++];
  }
}

/** What is kept of rows until the end: their ids, their numbers through all tables, and who holds their blocks. */
export interface RowTags {
  ids: string[];
  rows: Int32Array;
  origins: Int32Array;
}

export function pickTags({ ids, rows, origins }: RowTags, which: Int32Array): RowTags {
  return { ids: Array.from(which, (i) => ids[i]), rows: pick(rows, which), origins: pick(origins, which) };
}

export function joinTags(parts: RowTags[]): RowTags {
  const [rows, origins] = [parts.map((part) => part.rows), parts.map((part) => part.origins)];
  return {
    ids: ([] as string[]).concat(...parts.map((part) => part.ids)),
    rows: joined(Int32Array, rows),
    origins: joined(Int32Array, origins),
  };
}
