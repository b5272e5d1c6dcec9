import { describe, expect, it } from "vitest";
import { CandidateFinder, similarityOf } from "../../src/block/candidates.ts";
import { effortFor } from "../../src/block/effort.ts";
import { indexRecords } from "../../src/block/index-keys.ts";
import { MemoryIndex } from "../../src/block/key-index.ts";
import { BLOCKING } from "../../src/parameters.ts";
import { times, word } from "../schema/support.ts";
import { randomFrom, range, sum } from "../support/property.ts";
import { blocked, PAIRS_ONLY, preparedOf, running, typed } from "../support/records.ts";
import { trigramsOf } from "../text/support.ts";

/** Gives the function from a row to the rows that are its candidates, from the closest. */
async function finderOf(config, rows, effort) {
  const { records, plan, copies } = await preparedOf(config, rows);
  const index = new MemoryIndex(await running((runner) => indexRecords({ records, plan, effort }, runner)));
  const finder = new CandidateFinder(records, plan, index, effort);
  return (row) =>
    Array.from(finder.candidates(copies.recordOf[row]), (record) => copies.rows[copies.rowStarts[record]]);
}

describe("blocking's similarity", () => {
  it("is the IDF-weighted cosine of the trigrams at the start of each field, in any order of asking", async () => {
    const random = randomFrom(1);
    const pick = (count) => Math.floor(random() * count);
    const text = (most) => times(pick(most), () => word(pick(30))).join(" ");
    const rows = times(100, (row) => ({ a: `${word(row)}-${word(pick(5))}`, b: text(3), c: text(40) }));
    const { records, copies } = await preparedOf(typed({ a: "text", b: "text", c: "text" }), rows);

    const whole = rows.map((row) => new Set(trigramsOf(Object.values(row))));
    const heads = rows.map((row) => trigramsOf(Object.values(row).map((cell) => cell.slice(0, BLOCKING.headChars))));
    const countOf = (gram) => whole.filter((grams) => grams.has(gram)).length || 1;
    const weights = new Map([...new Set(heads.flat())].map((gram) => [gram, Math.log(100 / countOf(gram)) ** 2]));
    const dot = (a, b) => sum(heads[a].filter((gram) => heads[b].includes(gram)).map((gram) => weights.get(gram)));

    const similarity = similarityOf(records);
    const recordSimilarity = (a, b) => similarity(copies.recordOf[a], copies.recordOf[b]);
    for (const [a, b] of times(300, (i) => [i % 30 < 25 ? Math.floor(i / 30) : pick(100), pick(100)])) {
      // Rarities are rounded to twelfths, hence the slack.
      expect(Math.abs(recordSimilarity(a, b) - dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b)))).toBeLessThan(0.015);
      expect(recordSimilarity(a, b)).toBe(similarityOf(records)(copies.recordOf[b], copies.recordOf[a]));
    }
  });
});

describe("a record's neighbours", () => {
  const title = times(12, word);
  /** The neighbours of a title, among rows that have so many of its first words and then one of their own. */
  async function kept(lengths, effort = { neighbours: 2, shortlist: 6, budget: 8000 }) {
    const own = (length, i) => `${title.slice(0, length).join(" ")} ${i}`;
    const strangers = times(40 * Math.max(0, lengths.length - 10), (i) => `x${i}`);
    const rows = [title.join(" "), ...lengths.map(own), ...strangers].map((name) => ({ name }));
    return (await finderOf(typed({ name: "text" }), rows, effort))(0);
  }

  it("are the most similar of its shortlist", async () => {
    expect(await kept([1, 4, 2, 5, 3])).toEqual([4, 2]);
  });

  it("are more where they are very close, up to 64", async () => {
    expect(await kept([11, 1, 12, 4, 10, 3])).toEqual([3, 1, 5, 4, 6]);
    expect(await kept(times(70, () => 12))).toHaveLength(64);
  });

  const inLargeTable = (needs) => effortFor(5_000_000, needs, "to learn");
  /** Rows that have half of the title, which is too little to be very close, and a last one that has less. */
  const behind = (count) => [...times(count, () => 5), 3];

  it("take in a match that look-alikes come before: in a small table, or if training saw as many", async () => {
    expect(await kept(behind(6), effortFor(1000, PAIRS_ONLY))).toContain(7);
    expect(await kept(behind(6), inLargeTable(PAIRS_ONLY))).not.toContain(7);
    expect(await kept(behind(6), inLargeTable({ entitySize: 2, lookAlikes: 6 }))).toContain(7);
  });

  it("take in all of an entity as large as those of training, and stay few where entities were pairs", async () => {
    const members = times(30, () => 3);
    const found = await kept(members, inLargeTable({ entitySize: 31, lookAlikes: 0 }));
    expect(found).toEqual(expect.arrayContaining(times(30, (i) => i + 1)));
    expect((await kept(members, inLargeTable(PAIRS_ONLY))).length).toBeLessThan(5);
  });
});

describe("blocking", () => {
  it("finds a mistyped duplicate though each of its values is too common to look up", async () => {
    // Every value is in 196 rows, more than a large table's budget, and any three values single out one row.
    const rows = times(14 ** 3, (n) => {
      const [a, b, c] = [n % 14, Math.floor(n / 14) % 14, Math.floor(n / 196)];
      return { a: word(a), b: word(20 + b), c: word(40 + c), d: word(60 + ((a + b + c) % 14)) };
    });
    const originals = times(14, (i) => 191 * i);
    const typos = originals.map((row, i) => ({ ...rows[row], b: "cfghjlnopqtvwx"[i] + rows[row].b.slice(1) }));
    const config = typed({ a: "name", b: "name", c: "text", d: "text" });
    const candidatesOf = await finderOf(config, [...rows, ...typos], effortFor(1_000_000, PAIRS_ONLY));
    for (const [i, row] of originals.entries()) expect(candidatesOf(rows.length + i)).toContain(row);
  });

  it("finds records that share no whole word, by their trigrams", async () => {
    const rows = ["schwarzenegger", "oak table", "schwarzeneger", "pine shelf"].map((name) => ({ name }));
    expect((await blocked(typed({ name: "text" }), rows)).pairs).toEqual([[0, 2]]);
  });

  it("pairs rows only across two tables", async () => {
    const table = (...names) => names.map((name) => ({ name }));
    const { pairs } = await blocked(
      typed({ name: "text" }),
      table("oak bed", "oak desk"),
      table("oak shelf", "red oak"),
    );
    expect(pairs.sort()).toEqual([
      [0, 2],
      [0, 3],
      [1, 2],
      [1, 3],
    ]);
  });

  it("gives blank rows no candidates, even under an exact key", async () => {
    const rows = ["oak table", "", "oak tables", "N/A", " ", ""].map((name) => ({ name, shop: name && " " }));
    const config = { ...typed({ name: "text", shop: "text" }), blocking: { keys: [["name"], ["shop"]] } };
    expect(await blocked(config, rows)).toEqual({ pairs: [[0, 2]], warnings: [] });
  });

  it("offers the same pairs in any order of rows", async () => {
    const rows = times(120, (n) => ({ name: `${word(n % 7)} ${word(10 + (n % 11))} ${word(30 + (n % 13))}` }));
    const named = async (table) => {
      const { pairs } = await blocked(typed({ name: "text" }), table);
      return pairs
        .map((pair) =>
          pair
            .map((row) => table[row].name)
            .sort()
            .join(),
        )
        .sort();
    };
    const pairs = await named(rows);
    expect(pairs.length).toBeGreaterThanOrEqual((120 * 12) / 2);
    expect(await named(rows.toReversed())).toEqual(pairs);
  });
});

describe("an exact key of the config", () => {
  const config = typed({ name: "text", floor: "number", wing: "category" });
  const keyed = (...key) => ({ ...config, blocking: { keys: [key] } });

  it("makes candidates of all rows that agree on the whole of it, however unlike", async () => {
    const rows = times(120, (n) => ({ name: word(n), floor: String(1 + (n % 2)), wing: ["east", "west"][+(n < 60)] }));
    const sameKey = ([a, b]) => rows[a].floor === rows[b].floor && rows[a].wing === rows[b].wing;
    const [without, { pairs, warnings }] = [await blocked(config, rows), await blocked(keyed("floor", "wing"), rows)];
    const everyPair = (4 * 30 * 29) / 2;
    expect(without.pairs.filter(sameKey).length).toBeLessThan(everyPair);
    expect(pairs.filter(sameKey)).toHaveLength(everyPair);
    expect(pairs.filter((pair) => !sameKey(pair))).toEqual(without.pairs.filter((pair) => !sameKey(pair)));
    expect(warnings).toEqual([]);
  });

  it("draws a warning that counts the records for which it was too wide", async () => {
    const rows = range(260).map((n) => ({ name: word(n), floor: "1", wing: n < 250 ? "east" : "west" }));
    const { warnings } = await blocked(keyed("wing"), rows);
    expect(warnings).toEqual([expect.stringMatching(/^For 250 of the records, blocking met too many look-alikes/)]);
  });
});
