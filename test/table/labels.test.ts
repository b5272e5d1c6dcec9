import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readLabels } from "../../src/labels/read.ts";
import { matchTest, resolveLabels, subsetLabels, truePairCount } from "../../src/labels/row-labels.ts";
import { subset } from "../../src/table/dataset.ts";
import { openDataset } from "../../src/table/open-dataset.ts";
import { file, read, refusal } from "./files.ts";

const quiet = { onWarning() {} };
const labelsOf = (content, options = quiet) => readLabels(file(content, "labels.csv"), options);
const summary = (labels) => [
  labels.complete,
  ...[...labels].map(({ left, right, match }) => `${left} ${right} ${+match}`),
];
const records = (ids) => ids.split(" ").map((id) => ({ id }));
const pair = (left, right, match) => ({ left, right, match });

describe("reading labels", () => {
  test.each([
    "left_id,right_id\na1,b1\na2,b2",
    "a1,b1\na2,b2",
    "id,id\na1,b1\na2,b2",
    "id1;id2\na1;b1\na2;b2",
    "foo,bar\na1,b1\na2,b2",
    "right_id,left_id\nb1,a1\nb2,a2",
    "left_id,right_id,score\na1,b1,1\na2,b2,0",
    ",idShop,idStore\n0,a1,b1\n1,a2,b2",
    '{"l":"a1","r":"b1"}\n{"l":"a2","r":"b2"}',
  ])("%j lists all the matches", async (content) => {
    expect(summary(await labelsOf(content))).toEqual([true, "a1 b1 1", "a2 b2 1"]);
  });

  test.each([
    "left_id,right_id,label\na1,b1,1\na2,b2,0",
    "a1,b1,TRUE\na2,b2,False",
    "a1,b1,match\na2,b2,non-match",
    "x,y,match\na1,b1,match\na2,b2,no match",
    "verdict,x,y\nyes,a1,b1\nno,a2,b2",
    "_id,ltable_id,rtable_id,gold,note\n0,a1,b1,1.0,x\n1,a2,b2,0.0,y",
    "left_id,right_id,score,label\na1,b1,0,1\na2,b2,1,-1",
    '[{"left":"a1","right":"b1","match":true},{"left":"a2","right":"b2","match":false}]',
  ])("%j labels two pairs", async (content) => {
    expect(summary(await labelsOf(content))).toEqual([false, "a1 b1 1", "a2 b2 0"]);
  });

  test.each(["0,1\n1,0", "id1,id2\nid3,id4", "ann,bob\ncy,di", "d0a7f,d93c1\nd1b2e,dffa0"])(
    "the first line of %j is a pair",
    async (content) => expect((await labelsOf(content)).size).toBe(2),
  );

  test("undecided pairs are skipped and counted", async () => {
    const warnings = [];
    const labels = await labelsOf("a,b,label\n1,2,unsure\n1,3,\n1,4,1\n5,,1", { onWarning: (m) => warnings.push(m) });
    expect(summary(labels)).toEqual([false, "1 4 1"]);
    expect(warnings).toEqual([expect.stringContaining("3 pairs")]);
  });

  test("a header alone is no pair", async () => {
    expect(summary(await labelsOf("left_id,right_id,label\n"))).toEqual([false]);
    expect(summary(await labelsOf("left_id,right_id,score\n"))).toEqual([true]);
  });

  test.each([
    ["a,b,label\n1,2,1\n3,4,perhaps", /label "perhaps" on line 3/],
    ["a,b,verdict\n1,2,good\n3,4,bad\n5,6,bad", /"good", "bad".*not known labels/],
    ["id\n1\n2", /two id columns/],
    ["id,cluster_id\n1,1\n2,1", /--entity-column/],
  ])("%j is refused", async (content, message) => {
    await expect(labelsOf(content)).rejects.toMatchObject(refusal(message));
  });
});

describe("labels against tables", () => {
  const linked = openDataset({ left: records("a1 a2"), right: records("b1 b2") });
  const single = openDataset({ left: records("a b c d e") });
  const rowsOf = (dataset, labels, run = quiet) => {
    const { pairs } = resolveLabels(dataset, { labels }, run);
    return Array.from(pairs.a, (a, i) => [a, pairs.b[i]]);
  };

  test("id columns may come in either order, and pairs twice", () => {
    const labels = [pair("b2", "a1"), pair("b1", "a2"), pair("a2", "b1")];
    expect(rowsOf(linked, labels).join(" ")).toBe("0,3 1,2");
  });

  test("where both tables use the same ids, the header decides, or else the file's order", async () => {
    const { table: left } = await read("id\n1\n2", {}, "shops.csv");
    const { table: right } = await read("id\n1\n2", {}, "outlets.csv");
    const rows = async (header) => rowsOf(openDataset({ left, right }), await labelsOf(`${header}\n1,2`));
    expect(await rows("x,y")).toEqual([[0, 3]]);
    expect(await rows("right_id,left_id")).toEqual([[1, 2]]);
    expect(await rows("outlet_id,shop_id")).toEqual([[1, 2]]);
  });

  test("unknown ids are counted, and refused if there are no others", () => {
    const warnings = [];
    expect(rowsOf(linked, [pair("a1", "b1"), pair("a2", "zz")], { onWarning: (m) => warnings.push(m) })).toHaveLength(
      1,
    );
    expect(warnings).toEqual([expect.stringMatching(/1 pair with an unknown id.*"zz"/)]);
    expect(() => rowsOf(linked, [pair("x", "y")])).toThrow(/no pair of known ids.*--id/s);
  });

  test("contradictions are refused, direct or through other matches", async () => {
    const direct = await labelsOf("left,right,label\na,b,1\nc,d,1\nb,a,0");
    expect(() => rowsOf(single, direct)).toThrow(/both a match and a non-match, on lines 2 and 4/);
    const chain = [pair("a", "b", true), pair("b", "c", true), pair("a", "c", false)];
    expect(() => rowsOf(single, chain)).toThrow(/"a" and "c" a non-match.*through other records/);
  });

  test("malformed pairs are refused", () => {
    expect(() => rowsOf(single, [["a", "b"]])).toThrow(/Item 1/);
    expect(() => rowsOf(single, [{ left: "a", right: "b", label: 0 }])).toThrow(/Item 1/);
    expect(() => resolveLabels(single, {}, quiet)).toThrow(/--labels or --entity-column/);
  });

  test("partial labels say only what follows from them", () => {
    const labels = [pair("a", "b", true), pair("b", "c", true), pair("c", "d", false)];
    const truth = resolveLabels(single, { labels }, quiet);
    const matches = matchTest(single, truth);
    expect([matches(2, 0), matches(0, 3), matches(0, 4), truePairCount(single, truth)]).toEqual([
      true,
      false,
      undefined,
      3,
    ]);
  });

  test("in linking only listed pairs match", () => {
    const truth = resolveLabels(linked, { labels: [pair("a1", "b1"), pair("a1", "b2"), pair("a2", "b2")] }, quiet);
    const matches = matchTest(linked, truth);
    expect([matches(3, 0), matches(1, 2), truePairCount(linked, truth)]).toEqual([true, false, 3]);
  });

  test("an entity column joins equal values across tables, but not empty ones", () => {
    const side = (...values) => values.map((who) => ({ who }));
    const dataset = openDataset({ left: side("x", "", "x"), right: side("", "x ") });
    const truth = resolveLabels(dataset, { entityColumn: "Who" }, quiet);
    expect([[...truth.entityOf], truePairCount(dataset, truth)]).toEqual([[0, 1, 0, 3, 0], 2]);
  });

  test("a subset's truth says of its rows what the whole said", () => {
    const id = fc.constantFrom(..."abcde");
    const labels = fc.array(fc.record({ left: id, right: id }), { minLength: 1 });
    const property = fc.property(
      labels,
      fc.boolean(),
      fc.subarray([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]),
      (labels, linking, picked) => {
        const whole = linking ? openDataset({ left: records("a b c d e"), right: records("a b c d e") }) : single;
        const rows = Int32Array.from(picked).filter((row) => row < whole.size);
        const truth = resolveLabels(whole, { labels }, quiet);
        const [part, partTruth] = [subset(whole, rows), subsetLabels(truth, rows)];
        const [before, after] = [matchTest(whole, truth), matchTest(part, partTruth)];
        let count = 0;
        for (let a = 0; a < part.starts[1]; a++) {
          for (let b = linking ? part.starts[1] : a + 1; b < part.size; b++) {
            expect(after(a, b)).toBe(before(rows[a], rows[b]));
            count += after(a, b);
          }
        }
        expect(truePairCount(part, partTruth)).toBe(count);
      },
    );
    fc.assert(property, { seed: 4 });
  });
});
