import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Matcher, match, readLabels } from "../../src/index.ts";
import { ADA, csvOf, NUMBERED } from "../entities/support.ts";
import { startLabelling } from "../labelling/support.ts";
import { customers, deduper, keyOf, listening, quiet, truePairs, withoutEntity } from "../matcher/support.ts";
import { workspace } from "../support/cli.ts";
import { check, range } from "../support/property.ts";
import { file } from "../table/files.ts";

const labelsOf = (...rows) => readLabels(file(["left_id,right_id,label", ...rows].join("\n"), "labels.csv"), quiet);
const keysOf = (matches) => matches.map(keyOf).sort();

const COPIES = range(3).map((i) => ({ ...ADA, id: `l${i}` }));
const LOOK_ALIKES = range(3).map((i) => ({ ...ADA, id: `r${i}`, street: `${i + 1} Mill Road` }));

async function predict(input, ...rows) {
  const run = listening();
  const { matches } = await (await deduper()).predict({ ...input, labels: await labelsOf(...rows) }, run);
  return {
    pairs: keysOf(matches),
    warnings: run.warnings.filter((warning) => warning.includes("labels.csv")).join("\n"),
  };
}

describe("identical rows", () => {
  it.each([
    ["on the left", COPIES, LOOK_ALIKES],
    ["on both sides", COPIES, COPIES.map((row, i) => ({ ...row, id: `r${i}` }))],
  ])("%s each get the partner that labels give them", async (_, left, right) => {
    const input = { left, right, cardinality: "one-to-one" };
    expect(await predict(input, "l0,r2,1", "l1,r0,1", "l2,r1,1")).toEqual({
      pairs: ["l0 r2", "l1 r0", "l2 r1"],
      warnings: "",
    });
    const labels = range(3).map((i) => ({ left: `l${i}`, right: `r${i}`, match: true }));
    expect(keysOf((await match({ ...input, labels }, quiet)).matches)).toEqual(keysOf(labels));
  });

  it("are one record in training, which would otherwise learn that a pair both matches and does not", async () => {
    const labels = range(3).map((i) => ({ left: `l${i}`, right: `r${i}` }));
    const { summary } = await Matcher.train({ left: COPIES, right: LOOK_ALIKES, labels }, quiet);
    expect(summary).toMatchObject({ candidates: 3, truePairsKept: 3 });
  });

  it("stay together where labels speak of just one of them", async () => {
    const input = { left: COPIES, right: LOOK_ALIKES, cardinality: "one-to-one" };
    expect((await predict(input, "l1,r2,1")).pairs).toEqual(["l0 r2", "l1 r2", "l2 r2"]);
  });
});

describe("labels that cannot all hold", () => {
  const input = { left: NUMBERED.slice(0, 2), right: NUMBERED.slice(2, 4) };
  const CHAIN = ["1,3,1", "2,3,1", "2,4,1", "1,4,0"];

  it("through a chain are named by their lines, and explain quotes each rightly", async () => {
    const { pairs, warnings } = await predict(input, ...CHAIN);
    expect(warnings).toMatch(
      /"1" and "4" a non-match on line 5.*"1" = "3" on line 2, "2" = "3" on line 3, "2" = "4" on line 4/,
    );
    const labels = await labelsOf(...CHAIN);
    for (const [left, right, label] of CHAIN.map((row) => row.split(","))) {
      const { reason, match } = await (await deduper()).explain({ ...input, labels, pair: [left, right] }, quiet);
      expect(match).toBe(pairs.includes(`${left} ${right}`));
      const said = `The labels say that they ${label === "1" ? "match" : "do not match"}`;
      expect(reason).toMatch(
        match === (label === "1") ? `${said}, and are obeyed` : `${said}, but the labels keep "1" and "4" apart`,
      );
    }
  });

  it("with the cardinality are obeyed, and named by their lines", async () => {
    expect(await predict({ ...input, cardinality: "one-to-one" }, "1,3,1", "2,3,1")).toEqual({
      pairs: ["1 3", "2 3"],
      warnings: expect.stringMatching(/though linking is one-to-one.* on line \d, .* on line \d/),
    });
  });

  it("in one table are refused, with the lines of the chain", async () => {
    await expect(predict({ left: NUMBERED }, "1,2,1", "7,8,1", "2,3,1", "1,3,0")).rejects.toThrow(
      /line 5.*"1" = "2" on line 2, "2" = "3" on line 4/,
    );
  });
});

it("any labels between copies and look-alikes are obeyed, or else a conflict is named", async () => {
  const [left, right] = [
    [...COPIES, { ...NUMBERED[0], id: "l3" }],
    [...LOOK_ALIKES, { ...LOOK_ALIKES[0], id: "r3" }],
  ];
  const label = fc.tuple(fc.nat(3), fc.nat(3), fc.constantFrom(1, 1, 0));
  const labels = fc.uniqueArray(label, { selector: ([a, b]) => 4 * a + b, minLength: 1, maxLength: 7 });
  const cardinality = fc.constantFrom("one-to-one", "many-to-one", "many-to-many");
  const property = fc.asyncProperty(labels, cardinality, async (some, cardinality) => {
    const { pairs, warnings } = await predict(
      { left, right, cardinality },
      ...some.map(([a, b, match]) => `l${a},r${b},${match}`),
    );
    const broken = some.filter(([a, b, match]) => pairs.includes(`l${a} r${b}`) !== (match === 1));
    expect(broken.length > 0).toBe(/a non-match on line \d/.test(warnings));
    expect(broken.filter(([, , match]) => match === 0)).toEqual([]);
  });
  await check(property, 150);
});

describe("all the true matches", () => {
  const rows = customers.slice(0, 250);
  const [left, all] = [withoutEntity(rows), truePairs(rows)];
  const sizeOf = (id) => rows.filter(({ entity }) => entity === rows.find((row) => row.id === id).entity).length;
  const omitted = all.filter(({ left }) => sizeOf(left) === 2).slice(0, 3);
  const listed = all.filter((pair) => !omitted.includes(pair));

  it("are just what match gives, and predict with its model, and it says what it left out", async () => {
    const run = listening();
    const { matches, matcher } = await match({ left, labels: listed }, run);
    expect(keysOf(matches)).toEqual(keysOf(listed));
    expect(run.warnings.join()).toMatch(/\d+ other pairs that the model would match were left out.*--partial-labels/);
    expect((await matcher.predict({ left, labels: listed }, quiet)).matches).toEqual(matches);
    const explained = await matcher.explain({ left, labels: listed, pair: Object.values(omitted[0]) }, quiet);
    expect(explained).toMatchObject({
      match: false,
      status: "labelled",
      reason: expect.stringContaining("not among them"),
    });

    // Any other list names pairs to add.
    const more = keysOf((await matcher.predict({ left, labels: listed.slice(0, 1) }, quiet)).matches);
    const unaided = keysOf((await matcher.predict({ left }, quiet)).matches);
    expect(unaided.filter((key) => !keysOf(listed).includes(key))).not.toEqual([]);
    expect(more).toEqual([...new Set([keyOf(listed[0]), ...unaided])].sort());
  });

  it("may be an entity column, whose matches are kept among others if it is partial", async () => {
    const some = rows.slice(0, 60).map((row, i) => ({ ...row, entity: i < 2 ? "same" : `e${i}` }));
    expect(keysOf((await match({ left: some, entityColumn: "entity" }, quiet)).matches)).toEqual(["c1 c2"]);
    const { matches } = await match({ left: some, entityColumn: "entity", partialLabels: true }, quiet);
    expect(keysOf(matches)).toEqual(expect.arrayContaining(["c1 c2", "c58 c6"]));
  });

  it("give no pair that only follows from those listed between two tables", async () => {
    const labels = [
      ["l0", "r0"],
      ["l1", "r0"],
      ["l1", "r1"],
    ].map(([left, right]) => ({ left, right }));
    expect(keysOf((await match({ left: COPIES, right: LOOK_ALIKES, labels }, quiet)).matches)).toEqual(keysOf(labels));
  });
});

describe("training on answers does not learn from the column that was hidden", () => {
  const rows = customers.slice(0, 60);
  const fieldsOf = (model) => model.plan.fields.map(({ name }) => name);

  it("if its name gives it away", async () => {
    const run = listening();
    const matcher = await Matcher.train({ left: rows, labels: [{ left: "c6", right: "c58", match: true }] }, run);
    expect(fieldsOf(matcher.toJSON())).not.toContain("entity");
    expect(run.warnings.join()).toMatch(/"entity" seems to say which records are one entity/);
  });

  it("or if label was told of it", async () => {
    const space = workspace({ "t.csv": csvOf(rows.map(({ entity, ...row }) => ({ ...row, who: entity }))) });
    const server = await startLabelling(space, "t.csv", "--labels", "answers.csv", "--entity-column", "who");
    await server.answer("match");
    await server.stop("SIGTERM");
    space.ok("train", "t.csv", "--labels", "answers.csv", "--out", "model.json");
    expect(fieldsOf(JSON.parse(space.read("model.json"))).sort()).toEqual(Object.keys(ADA).slice(1).sort());
  });
});

it.each(["left_id,right_id\n", "left_id,right_id,label\n", ""])(
  "the labels %j are none: match says so, and train refuses",
  (text) => {
    const { ok, run } = workspace({ "t.csv": csvOf([...COPIES, ...NUMBERED]), "labels.csv": text || "\n" });
    const { status, stderr } = run("train", "t.csv", "--labels", "labels.csv", "--out", "model.json");
    expect([status, stderr]).toEqual([2, expect.stringContaining("labels.csv")]);
    if (text === "") return;
    expect(ok("match", "t.csv", "--labels", "labels.csv")).toMatchObject({
      stdout: expect.stringContaining("l0,l1"),
      stderr: expect.stringContaining("labels.csv has no pairs"),
    });
  },
);
