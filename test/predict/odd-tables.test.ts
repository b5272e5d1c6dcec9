import { describe, expect, it } from "vitest";
import { people } from "../../bench/made-up/people.ts";
import { Random } from "../../bench/made-up/random.ts";
import { InputError, Matcher } from "../../src/index.ts";
import {
  accuracy,
  customers,
  deduper,
  linker,
  madeUpPeople,
  quiet,
  shops,
  truePairs,
  withoutEntity,
} from "../matcher/support.ts";

const blank = (row, id) => ({ ...Object.fromEntries(Object.keys(row).map((name) => [name, ""])), id });
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const clusterWith = ({ clusters }, id) => clusters.find(({ left }) => left.includes(id));

describe("identical rows", () => {
  it("are together even at the highest threshold", async () => {
    const left = [...customers, ...customers.map((row) => ({ ...row, id: `twin-${row.id}` }))];
    const found = await (await deduper()).predict({ left, threshold: 1 }, quiet);
    const informative = withoutEntity(customers).filter((row) => Object.values(row).filter(Boolean).length > 5);
    expect(informative.length).toBeGreaterThan(500);
    for (const { id } of informative) expect(clusterWith(found, id).left).toContain(`twin-${id}`);
  });

  it("stay apart even at the lowest threshold if they are blank", async () => {
    const blanks = times(6, (i) => ({ ...blank(customers[0], `blank${i}`), surname: i < 3 ? "" : "N/A" }));
    const found = await (await deduper()).predict({ left: [...customers, ...blanks], threshold: 0 }, quiet);
    for (const { id } of blanks) expect(clusterWith(found, id).left).toEqual([id]);
  });

  it("are not linked if they are blank", async () => {
    const [left, right] = [shops.left, shops.right].map((rows) => [...rows.slice(0, 50), blank(rows[0], "blank")]);
    const found = await (await linker()).predict({ left, right, threshold: 0 }, quiet);
    expect(clusterWith(found, "blank")).toMatchObject({ left: ["blank"], right: [] });
  });
});

it("an entity with 300 records comes out as one cluster", async () => {
  const random = new Random(1);
  const subject = people(random);
  const [person] = subject.lookAlikes();
  const crowd = times(300, (i) => ({ id: `x${i}`, ...subject.record(person), entity: "x" }));
  const { clusters } = await (await deduper()).predict({ left: [...customers, ...crowd] }, quiet);
  const [largest] = clusters.map(({ left }) => left).sort((x, y) => y.length - x.length);
  expect(largest.filter((id) => !id.startsWith("x"))).toEqual([]);
  expect(largest.length).toBeGreaterThan(285);
});

describe.each([
  ["one record", { left: [customers[0]] }],
  [
    "records that share nothing",
    { left: ["Ng", "Abara", "Whitcombe"].map((surname) => ({ ...blank(customers[0], surname), surname })) },
  ],
  ["one record on each side", { left: [shops.left[0]], right: [shops.right[1]] }],
])("a table of %s", (_, tables) => {
  const input = { ...tables, left: withoutEntity(tables.left), id: "id" };
  const alone = tables.left.length + (tables.right?.length ?? 0);

  it("has no matches by a trained model", async () => {
    const { matches, clusters } = await (await (tables.right ? linker() : deduper())).predict(input, quiet);
    expect([matches, clusters.length]).toEqual([[], alone]);
  });

  it("gives, with no labels, a model that loads and finds none", async () => {
    const matcher = await Matcher.fromJSON((await Matcher.train(input, quiet)).toJSON());
    const { matches, clusters } = await matcher.predict(input, quiet);
    expect([matches, clusters.length]).toEqual([[], alone]);
  });
});

it("a filler that many rows share counts for no more than an empty cell", async () => {
  const people = madeUpPeople(2, 600);
  const filled = (phone, date_of_birth) => people.map((row, i) => (i % 3 ? row : { ...row, phone, date_of_birth }));
  const predict = async (left) => (await (await deduper()).predict({ left }, quiet)).matches;
  const found = await predict(filled("0000000000", "1900-01-01"));
  expect(found).toEqual(await predict(filled("", "")));
  expect(accuracy(found, truePairs(people)).precision).toBeGreaterThan(0.95);
});

it("a column that the model needs is named when it is absent", async () => {
  const right = shops.right.map(({ manufacturer: _, ...row }) => row);
  const error = await (await linker()).predict({ ...shops, right }, quiet).catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(/right table.*"manufacturer"|"manufacturer".*right table/s);
});
