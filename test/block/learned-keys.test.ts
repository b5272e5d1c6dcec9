import { describe, expect, it } from "vitest";
import { patients } from "../../bench/made-up/patients.ts";
import { people } from "../../bench/made-up/people.ts";
import { Random } from "../../bench/made-up/random.ts";
import { makeRows } from "../../bench/made-up/table.ts";
import { findCandidates } from "../../src/block/block.ts";
import { CandidateFinder } from "../../src/block/candidates.ts";
import { effortFor, keysFor, withDoubts } from "../../src/block/effort.ts";
import { indexRecords } from "../../src/block/index-keys.ts";
import { MemoryIndex } from "../../src/block/key-index.ts";
import { KEY_PARTS, LearnedKeyMaker } from "../../src/block/learned-keys.ts";
import { Growing } from "../../src/collections/memory.ts";
import { cellText } from "../../src/records/records.ts";
import { learnKeys } from "../../src/train/blocking-keys.ts";
import { range } from "../support/property.ts";
import { PAIRS_ONLY, preparedOf, running } from "../support/records.ts";

function madeUp(subject, seed, count) {
  const random = new Random(seed);
  const known = makeRows(random, subject(random), count, 0.5);
  return { rows: known.map(({ row }) => row), entities: known.map(({ entity }) => entity) };
}

/** The same records, as if they were a few of a large table's. */
const amongMany = ({ records, plan }) => ({
  plan,
  records: { ...records, counts: { ...records.counts, population: 100_000 } },
});
const withKeys = (keys) => ({ ...PAIRS_ONLY, keySets: [{ records: 100_000, keys }] });
const listed = ({ a, b }) => Array.from(a, (first, i) => `${first} ${b[i]}`);

const wordsOf = (text) => text.split(/[ -]/);
const PLAIN_PARTS = {
  value: (text) => [text],
  initial: (text) => [text[0]],
  start: (text) => [text.slice(0, 4)],
  end: (text) => [text.slice(-4)],
  words: (text) => [wordsOf(text).sort().join()],
  word: (text) => wordsOf(text).slice(0, 6),
  "word-start": (text) => PLAIN_PARTS.word(text).map((word) => word.slice(0, 4)),
};

it.each(Object.keys(KEY_PARTS))(
  "two records share a key of the part %s just when their texts agree in it",
  async (part) => {
    const { records, plan } = await preparedOf({}, madeUp(patients, 1, 120).rows);
    const key = [
      { field: "patient", part },
      { field: "address", part: "word" },
    ];
    const maker = new LearnedKeyMaker(records, plan, [key]);
    const keysOf = range(records.size).map((record) => {
      const list = new Growing(Int32Array, 1);
      maker.addTo(list, record);
      return [...list.view()];
    });
    const termsOf = range(records.size).map((record) =>
      key.map((term) => {
        const text = cellText(
          records,
          record,
          plan.fields.findIndex(({ name }) => name === term.field),
        );
        return text === "" ? [] : PLAIN_PARTS[term.part](text);
      }),
    );
    const meet = (x, y) => x.some((item) => y.includes(item));
    const pairs = range(records.size).flatMap((a) => range(a).map((b) => [a, b]));
    const expected = pairs.filter(([a, b]) => termsOf[a].every((term, i) => meet(term, termsOf[b][i])));
    expect(pairs.filter(([a, b]) => meet(keysOf[a], keysOf[b]))).toEqual(expected);
    expect(expected.length).toBeGreaterThan(2);
  },
);

describe("with learned keys", () => {
  const { rows } = madeUp(people, 2, 1500);
  const value = (field) => ({ field, part: "value" });
  const needs = withKeys([[value("email")], [value("phone")], [value("surname"), value("date_of_birth")]]);

  const inWords = withKeys([
    [value("surname")],
    [{ field: "street", part: "word" }, value("postcode")],
    [value("town")],
  ]);
  const withExact = { blocking: { keys: [["postcode"]] } };
  const filled = rows.filter((row) => row.email && row.phone);
  const fewSparse = [...filled, ...filled.slice(0, 2).map((row) => ({ ...row, email: "", phone: "" }))];

  it.each([
    ["one table", [rows], needs, {}],
    ["two tables", [rows.slice(0, 700), rows.slice(700)], needs, {}],
    ["a table with large groups, and keys of words", [rows], inWords, {}],
    ["a table with an exact key", [rows], needs, withExact],
    ["a table with few records in doubt", [fewSparse], needs, {}],
  ])("a batch of %s has the candidates that the whole index gives each record", async (_, tables, needs, config) => {
    const { records, plan } = amongMany(await preparedOf(config, ...tables));
    const maker = new LearnedKeyMaker(records, plan, needs.keySets[0].keys);
    const inDoubt = range(records.size).filter((record) => maker.leavesInDoubt(record)).length;
    const effort = withDoubts(effortFor(records.counts.population, needs), inDoubt, records.size);
    if (needs !== inWords) expect(effort.rareWordsOnly).toBe(tables[0] === fewSparse);
    const index = new MemoryIndex(await running((runner) => indexRecords({ records, plan, effort }, runner)));
    const finder = new CandidateFinder(records, plan, index, effort);
    const each = range(records.size).flatMap((record) =>
      Array.from(finder.candidates(record), (other) => `${Math.min(record, other)} ${Math.max(record, other)}`),
    );
    const batch = await running((runner) => findCandidates({ records, plan }, needs, runner, "to learn"));
    expect(listed(batch).sort()).toEqual([...new Set(each)].sort());
    expect(new Set(range(records.size).map((record) => finder.keys.goesByWords(record))).size).toBe(2);
  });

  it.each([
    ["small", 2],
    ["large", 40],
  ])("strangers in a %s group, whose key only has the same hash, are no candidates", async (_, size) => {
    const twin = { ...filled[0], street: "1 Other Road" };
    const { records, plan } = amongMany(await preparedOf({}, [...filled.slice(0, size - 1), twin, filled.at(-1)]));
    const postings = Int32Array.from(range(records.size));
    const index = { find: (_, group) => Object.assign(group, { postings, from: 0, to: postings.length }) };
    const finder = new CandidateFinder(records, plan, index, { ...effortFor(100_000, needs), shortlist: 64 });
    const valuesOf = (record) =>
      needs.keySets[0].keys.map((key) =>
        key
          .map(({ field }) =>
            cellText(
              records,
              record,
              plan.fields.findIndex(({ name }) => name === field),
            ),
          )
          .join(),
      );
    const pairs = range(records.size).flatMap((a) => Array.from(finder.candidates(a), (b) => [a, b]));
    expect(pairs.length).toBeGreaterThanOrEqual(2);
    for (const [a, b] of pairs) expect(valuesOf(a).some((value, key) => value === valuesOf(b)[key])).toBe(true);
  });

  it("a record that lacks their fields still finds its duplicate, by its words", async () => {
    const full = rows.findIndex((row) => Object.values(row).every(Boolean));
    const prepared = await preparedOf({}, [...rows, { ...rows[full], email: "", phone: "", date_of_birth: "" }]);
    const found = await running((runner) => findCandidates(amongMany(prepared), needs, runner, "to learn"));
    const pair = [full, rows.length].map((row) => prepared.copies.recordOf[row]).sort((x, y) => x - y);
    expect(listed(found)).toContain(pair.join(" "));
  });

  it("a table gets the set for its size, and a small one gets none", () => {
    const keySets = [100_000, 1_000_000, 10_000_000].map((records) => ({ records, keys: [[value(String(records))]] }));
    const sizes = [50_000, 60_000, 300_000, 400_000, 5_000_000, 1e9];
    const chosen = sizes.map((size) => keysFor(size, { ...PAIRS_ONLY, keySets })?.[0][0].field);
    expect(chosen).toEqual([undefined, "100000", "100000", "1000000", "10000000", "10000000"]);
  });
});

describe("learning keys", () => {
  async function withMatches(seed, count) {
    const { rows, entities } = madeUp(people, seed, count);
    const prepared = await preparedOf({}, rows);
    const [members, a, b] = [new Map(), [], []];
    for (const record of range(prepared.records.size)) {
      const entity = entities[prepared.copies.rows[prepared.copies.rowStarts[record]]];
      for (const other of members.get(entity) ?? []) {
        a.push(other);
        b.push(record);
      }
      members.set(entity, [...(members.get(entity) ?? []), record]);
    }
    const matches = { a: Int32Array.from(a), b: Int32Array.from(b), logOdds: new Float32Array(a.length).fill(9) };
    return { prepared, matches };
  }

  it("finds nearly all the matches of another table, for under half the candidates", async () => {
    const [training, other] = [await withMatches(3, 5000), await withMatches(4, 3000)];
    const [{ keys }] = learnKeys(training.prepared, training.matches, () => true);
    const find = (needs) =>
      running((runner) => findCandidates(amongMany(other.prepared), { ...needs, entitySize: 5 }, runner, "to learn"));
    const [byKeys, byWords] = [new Set(listed(await find(withKeys(keys)))), listed(await find(PAIRS_ONLY))];
    const truth = listed(other.matches);
    expect(truth.filter((pair) => byKeys.has(pair)).length / truth.length).toBeGreaterThan(0.96);
    expect(byKeys.size).toBeLessThan(byWords.length / 2);
  });

  it("gives none from a few hundred matches", async () => {
    const { prepared, matches } = await withMatches(5, 600);
    expect(learnKeys(prepared, matches, () => true)).toEqual([]);
  });
});
