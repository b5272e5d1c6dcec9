import { Growing, TOUCHED } from "../collections/memory.ts";
import { NO_VALUE } from "../store/records.ts";
import type { Store, ValueList } from "../store/store.ts";
import { ROWS_TOUCHED, touchRows } from "./copies.ts";

/** Normalised distinct cells. The text of cell `i` is `chars[starts[i] .. starts[i + 1]]`. */
export interface ParsedBatch {
  chars: Uint16Array;
  starts: Uint32Array;
  hashes: Int32Array;
  numbers: Float64Array;
  unparsed: Uint8Array;
  /** No fewer than they have. */
  words: number;
}

/** The value of an item that is listed, and about to be added. */
const LISTED = -1;

/**
 * Adds a table's parsed cells to a store as its records will meet them. What only one record has then lies together, and
 * in the records' order, which spares every later stage most of its waits for memory.
 * Items are the parsed cells, numbered from 1 through all the batches. An empty one is NO_VALUE.
 */
export class ValueLoader {
  /** By item. */
  readonly hashes: Int32Array;
  private readonly values: Int32Array;
  private readonly list: ValueList;
  private readonly listedItems: Int32Array;
  private readonly listedValues: Int32Array;

  constructor(
    private readonly store: Store,
    private readonly batches: ParsedBatch[],
    private readonly batchBits: number,
  ) {
    const total = (of: (batch: ParsedBatch) => number) => batches.reduce((sum, batch) => sum + of(batch), 0);
    const values = total(({ hashes }) => hashes.length);
    store.reserve({ values, words: total(({ words }) => words), chars: total(({ chars }) => chars.length) });
    this.values = new Int32Array(values + 1);
    this.hashes = new Int32Array(values + 1);
    for (const [i, { hashes }] of batches.entries()) this.hashes.set(hashes, (i << batchBits) + 1);

    const room = ROWS_TOUCHED * store.fieldCount + 1;
    const [fields, starts, hashes] = [new Int32Array(room), new Int32Array(room), new Int32Array(room)];
    this.list = { count: 0, fields, starts, hashes, numbers: new Float64Array(room), chars: new Growing(Uint16Array) };
    this.listedItems = new Int32Array(room);
    this.listedValues = new Int32Array(room);
  }

  /** The items of each row, `fieldCount` to a row, and by field how many rows have one that did not parse. */
  itemsOf(fields: { codes: Int32Array; rows: Int32Array }[], size: number) {
    const cells = new Int32Array(size * fields.length);
    let first = 0;
    const unparsed = fields.map(({ codes, rows }, field) => {
      const states = this.statesOf(first, rows.length);
      const count = fillColumn(cells, field, fields.length, codes, states, first + 1);
      first += rows.length;
      return count;
    });
    return { cells, unparsed };
  }

  /** Adds the items of `rows[from .. to]`, which are ROWS_TOUCHED at most, and puts their values in their place. */
  load(cells: Int32Array, rows: Int32Array, from: number, to: number): void {
    const { values, list, listedItems, listedValues, store } = this;
    const { fieldCount } = store;
    touchRows(cells, fieldCount, rows, from, to);
    let read = 0;
    for (let at = from; at < to; at++) {
      for (let cell = rows[at] * fieldCount, end = cell + fieldCount; cell < end; cell++) read ^= values[cells[cell]];
    }
    TOUCHED[0] = read;

    list.count = 0;
    for (let at = from; at < to; at++) {
      for (let field = 0; field < fieldCount; field++) {
        const item = cells[rows[at] * fieldCount + field];
        if (item === NO_VALUE || values[item] !== NO_VALUE) continue;
        values[item] = LISTED;
        list.fields[list.count] = field;
        listedItems[list.count++] = item;
      }
    }
    this.fillList();
    store.addValues(list, listedValues);
    for (let i = 0; i < list.count; i++) values[listedItems[i]] = listedValues[i];
    for (let at = from; at < to; at++) {
      for (let cell = rows[at] * fieldCount, end = cell + fieldCount; cell < end; cell++)
        cells[cell] = values[cells[cell]];
    }
  }

  private fillList(): void {
    const { batches, batchBits, list, listedItems } = this;
    const mask = (1 << batchBits) - 1;
    let read = 0;
    for (let i = 0; i < list.count; i++) {
      const { starts, numbers } = batches[(listedItems[i] - 1) >> batchBits];
      read ^= starts[(listedItems[i] - 1) & mask];
      list.numbers[i] = numbers[(listedItems[i] - 1) & mask];
      list.hashes[i] = this.hashes[listedItems[i]];
    }
    for (let i = 0; i < list.count; i++) {
      const { starts, chars } = batches[(listedItems[i] - 1) >> batchBits];
      const place = (listedItems[i] - 1) & mask;
      read ^= chars[starts[place]];
      list.starts[i + 1] = list.starts[i] + starts[place + 1] - starts[place];
    }
    TOUCHED[0] = read;
    list.chars.reserve(list.starts[list.count]);
    const { items } = list.chars;
    for (let i = 0, at = 0; i < list.count; i++) {
      const { starts, chars } = batches[(listedItems[i] - 1) >> batchBits];
      for (let from = starts[(listedItems[i] - 1) & mask], end = list.starts[i + 1]; at < end; )
        items[at++] = chars[from++];
    }
  }

  private statesOf(first: number, count: number): Uint8Array {
    const states = new Uint8Array(count);
    for (let i = 0; i < count; i++) {
      const { starts, unparsed } = this.batches[(first + i) >> this.batchBits];
      const place = (first + i) & ((1 << this.batchBits) - 1);
      states[i] = (starts[place] < starts[place + 1] ? FILLED : 0) | (unparsed[place] ? UNPARSED : 0);
    }
    return states;
  }
}

const FILLED = 1;
const UNPARSED = 2;

/** Writes one field's items, and gives how many did not parse. */
function fillColumn(
  cells: Int32Array,
  field: number,
  width: number,
  codes: Int32Array,
  states: Uint8Array,
  first: number,
) {
  let unparsed = 0;
  for (let row = 0; row < codes.length; row++) {
    const state = states[codes[row]];
    // Products, since the processor could not predict a branch.
    cells[row * width + field] = (state & FILLED) * (first + codes[row]);
    unparsed += state >> 1;
  }
  return unparsed;
}
