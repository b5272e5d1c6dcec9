import { firstNotBelow, type Group } from "../../block/key-index.ts";
import { joined } from "../../collections/memory.ts";
import type { Connection } from "./connection.ts";
import { asJson, bytesOf, type Cell, LIST, numbersOf } from "./sql.ts";

/** Numbers under 32-bit hashes, in order of hash (as unsigned). A hash may stand many times. */
export interface Entries {
  keys: Int32Array;
  payloads: Int32Array;
}

/** What the index's state keeps of a table of buckets. */
export interface BucketShape {
  /** A key's top `bits` are its bucket. */
  bits: number;
  entries: number;
}

/** About half a kilobyte: few enough rows to write quickly, and little to copy for one key. */
const ENTRIES_PER_BUCKET = 64;
/** Buckets are split when they have grown to this many times their size. */
const OVERFULL = 4;
const NONE = new Int32Array(0);

export const NO_BUCKETS: BucketShape = { bits: 1, entries: 0 };

/** Fills an empty table. Each bucket is one blob: its keys, and then their payloads. */
export async function fillBuckets(
  db: Connection,
  table: string,
  { keys, payloads }: Entries,
  step?: (done: number) => Promise<void>,
): Promise<BucketShape> {
  const bits = Math.max(1, Math.ceil(Math.log2(1 + keys.length / ENTRIES_PER_BUCKET)));
  let to = 0;
  function* rows(): Generator<Cell[]> {
    for (let from = 0; from < keys.length; from = to) {
      const bucket = keys[from] >>> (32 - bits);
      while (to < keys.length && keys[to] >>> (32 - bits) === bucket) to++;
      const packed = new Int32Array(2 * (to - from));
      packed.set(keys.subarray(from, to));
      packed.set(payloads.subarray(from, to), to - from);
      yield [bucket, bytesOf(packed)];
    }
  }
  await db.put(table, rows(), step && (() => step(to)));
  return { bits, entries: keys.length };
}

/** A table of buckets, read as they are needed. Changes stay in memory until they are saved. */
export class Buckets {
  private readonly read = new Map<number, Int32Array>();
  private readonly changed = new Set<number>();
  private readonly select: string;
  private readonly group: Group = { postings: NONE, from: 0, to: 0 };
  /** How many numbers are held in memory. */
  held = 0;

  constructor(
    private readonly db: Connection,
    private readonly table: string,
    private readonly shape: BucketShape,
  ) {
    this.select = `SELECT entries FROM ${table} WHERE bucket = ?`;
  }

  /** Points the group at the key's payloads. */
  find(key: number, group: Group): void {
    const packed = this.bucket(key >>> (32 - this.shape.bits));
    const size = packed.length / 2;
    group.postings = packed;
    group.from = size + firstNotBelow(packed, 0, size, key >>> 0);
    group.to = size + firstNotBelow(packed, group.from - size, size, (key >>> 0) + 1);
  }

  /** Reads these keys' buckets at once and in order, which is several times faster than one by one. */
  fetch(keys: Iterable<number>): void {
    const wanted = new Set<number>();
    for (const key of keys) wanted.add(key >>> (32 - this.shape.bits));
    const unread = [...wanted].filter((bucket) => !this.read.has(bucket));
    if (unread.length === 0) return;
    const sql = `SELECT ${asJson("bucket", "(length(entries) / 4)")}, CAST(group_concat(entries, '') AS BLOB)
      FROM ${this.table} WHERE bucket IN ${LIST}`;
    const [layout, bytes] = this.db.get<[string | null, Buffer | null]>(sql, JSON.stringify(unread)) ?? [];
    const all = bytes ? numbersOf(bytes) : NONE;
    for (const bucket of unread) this.read.set(bucket, NONE);
    let from = 0;
    for (const [bucket, length] of JSON.parse(`[${layout ?? ""}]`) as number[][]) {
      this.read.set(bucket, all.subarray(from, from + length));
      from += length;
    }
    this.held += all.length + unread.length;
  }

  /** The key's one payload, or 0. */
  count(key: number): number {
    const { group } = this;
    this.find(key, group);
    return group.from < group.to ? group.postings[group.from] : 0;
  }

  /** Replaces the key's payloads. */
  change(key: number, edit: (payloads: Int32Array) => ArrayLike<number>): void {
    this.find(key, this.group);
    const { postings: old, from, to } = this.group;
    const payloads = edit(old.subarray(from, to));
    const [oldSize, growth] = [old.length / 2, payloads.length - (to - from)];
    const packed = new Int32Array(old.length + 2 * growth);
    packed.set(old.subarray(0, from - oldSize));
    packed.fill(key, from - oldSize, to - oldSize + growth);
    packed.set(old.subarray(to - oldSize, from), to - oldSize + growth);
    packed.set(payloads, from + growth);
    packed.set(old.subarray(to), to + 2 * growth);
    const bucket = key >>> (32 - this.shape.bits);
    this.read.set(bucket, packed);
    this.changed.add(bucket);
    this.shape.entries += growth;
  }

  async save(): Promise<void> {
    const { db, table, shape } = this;
    const changed = Array.from(Int32Array.from(this.changed).sort(), (at) => [at, bytesOf(this.bucket(at))]);
    await db.put(table, changed);
    this.changed.clear();
    if (shape.entries <= OVERFULL * ENTRIES_PER_BUCKET * 2 ** shape.bits) return;

    const all = db.all<[Buffer]>(`SELECT entries FROM ${table} ORDER BY bucket`).map(([bytes]) => numbersOf(bytes));
    const [keys, payloads] = [0, 1].map((half) =>
      joined(
        Int32Array,
        all.map((packed) => packed.subarray((half * packed.length) / 2, ((half + 1) * packed.length) / 2)),
      ),
    );
    db.exec(`DELETE FROM ${table}`);
    Object.assign(shape, await fillBuckets(db, table, { keys, payloads }));
    this.forget();
  }

  /** Frees the memory. There must be no change left to save. */
  forget(): void {
    this.read.clear();
    this.held = 0;
  }

  private bucket(bucket: number): Int32Array {
    let packed = this.read.get(bucket);
    if (!packed) {
      const bytes = this.db.value<Buffer>(this.select, bucket);
      packed = bytes ? numbersOf(bytes) : NONE;
      this.read.set(bucket, packed);
      this.held += packed.length + 1;
    }
    return packed;
  }
}
