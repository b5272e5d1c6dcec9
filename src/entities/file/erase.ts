/** `secure_delete` zeroes a row where it stands. These two steps reach the copies that it leaves. */
import { pace, type RunOptions } from "../../run.ts";
import type { Connection } from "./connection.ts";
import { keepTrying } from "./lock.ts";

const PAGES_AT_ONCE = 256;
const FILE_HEADER_BYTES = 100;
/** The length of a b-tree page's header, by its first byte. Other pages start with the top byte of a page number. */
const HEADER_BYTES: Record<number, number | undefined> = { 2: 12, 5: 12, 10: 8, 13: 8 };
/** Up to here, which is 128 GB, that top byte cannot be taken for a b-tree's. */
const MOST_PAGES = 2 ** 25;

/**
 * Zeroes the unused middle of every b-tree page. When SQLite moves rows between pages, it leaves copies of them there.
 * The layout is that of https://www.sqlite.org/fileformat2.html#b_tree_pages.
 */
export async function wipeUnusedSpace(db: Connection, run: RunOptions): Promise<void> {
  const [pages = 0, size = 0] = ["page_count", "page_size"].map((name) => db.value<number>(`PRAGMA ${name}`));
  if (pages >= MOST_PAGES) throw new RangeError(`${db.path} is too large for records to be erased from it.`);
  const zeros = Buffer.alloc(size);
  const step = pace(run, "erasing", pages);
  for (let first = 1; first <= pages; first += PAGES_AT_ONCE) {
    const numbers = Array.from({ length: Math.min(PAGES_AT_ONCE, pages + 1 - first) }, (_, i) => first + i);
    const sql =
      "SELECT CAST(group_concat(data, '') AS BLOB) FROM json_each(?) CROSS JOIN sqlite_dbpage ON pgno = value";
    const bytes = db.value<Buffer>(sql, JSON.stringify(numbers)) ?? zeros;
    for (const [i, number] of numbers.entries()) {
      const page = bytes.subarray(i * size, (i + 1) * size);
      const start = number === 1 ? FILE_HEADER_BYTES : 0;
      const header = HEADER_BYTES[page[start]];
      if (header === undefined) continue;
      const [from, to] = [start + header + 2 * page.readUInt16BE(start + 3), page.readUInt16BE(start + 5)];
      if (from >= to || page.compare(zeros, from, to, from, to) === 0) continue;
      db.run("UPDATE sqlite_dbpage SET data = ? WHERE pgno = ?", page.fill(0, from, to), number);
    }
    await step(first);
  }
}

/** Moves the log into the file and empties it. It fails while a reader still needs the old pages. */
export function emptyLog(db: Connection, seconds: number): Promise<boolean> {
  return keepTrying(seconds, () => db.value("PRAGMA wal_checkpoint(TRUNCATE)") === 0);
}
