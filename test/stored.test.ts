import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { Matcher, readLabels, readTable } from "../src/index.ts";
import { accuracy, keyOf, linker, madeUpPeople, quiet, truePairs, withoutEntity } from "./matcher/support.ts";
import { parseCsv, ROOT, sample, workspace } from "./support/cli.ts";

const FIXTURES = join(ROOT, "test/fixtures");
const formats = readdirSync(FIXTURES).filter((name) => name.startsWith("format-"));

it("the format that training writes has a fixture", async () => {
  const { version } = (await linker()).toJSON();
  expect(formats).toContain(`format-${version}`);
});

it("the demo's model is current: if not, copy .scratch/model.json over it after `npm run demo`", () => {
  const { ok, read } = workspace();
  ok("train", sample("shop-a.csv"), sample("shop-b.csv"), "--labels", sample("labels.csv"), "--out", "model.json");
  expect(read("model.json")).toBe(readFileSync(join(ROOT, "models/shops.json"), "utf8"));
});

it("a stored model with the parts for large tables opens whole, and matches a large table as well as it did", async () => {
  const path = join(FIXTURES, "format-2/large.model.json");
  const stored = JSON.parse(readFileSync(path, "utf8"));
  expect(stored.pair.screen.settling.glance.features).not.toHaveLength(0);
  const matcher = await Matcher.load(path);
  const [{ screen: _, ...pair }, rivals] = [stored.pair, { ...stored.rivals.within, pairs: "within" }];
  expect(matcher.toJSON()).toEqual({ ...stored, version: 3, pair, rivals });

  // Those parts are at work only above 50,000 records. The figure is that of f31bf32.
  const people = madeUpPeople(11, 55_000, 0.15);
  const { matches } = await matcher.predict({ left: withoutEntity(people) }, quiet);
  expect(accuracy(matches, truePairs(people)).f1).toBeCloseTo(0.9864, 2);
});

it("a stored model with a cheap stage opens whole, and matches as well as it did", async () => {
  const path = join(FIXTURES, "format-3/large.model.json");
  const stored = JSON.parse(readFileSync(path, "utf8"));
  expect(stored.pair.cheapStage).toBeDefined();
  const matcher = await Matcher.load(path);
  expect(matcher.toJSON()).toMatchObject({ blocking: stored.blocking, pair: stored.pair });
  // It was trained on learned keys' candidates, and a table of this size gets others.
  const people = madeUpPeople(11, 5000, 0.15);
  const { matches } = await matcher.predict({ left: withoutEntity(people) }, quiet);
  expect(accuracy(matches, truePairs(people)).f1).toBeCloseTo(0.99, 2);
});

it.each([
  ["join", ["join", "affiliations.csv", "registry.csv"], "--out", "join.rows.csv"],
  ["golden", ["predict", "february.csv"], "--merged", "golden.merged.csv"],
])(
  "the stored model %s opens whole, and gives the sheet that it gave",
  async (name, [command, ...files], flag, sheet) => {
    const path = (file) => join(FIXTURES, "format-3", file);
    const model = path(`${name}.model.json`);
    expect((await Matcher.load(model)).toJSON()).toEqual(JSON.parse(readFileSync(model, "utf8")));
    const { ok, read } = workspace();
    ok(command, ...files.map(path), "--model", model, flag, sheet);
    expect(read(sheet)).toBe(readFileSync(path(sheet), "utf8"));
  },
);

/** Those of the pair SVM and of the rival SVM, which format 1 called the context. */
const weightsIn = ({ pair, rivals, context }) =>
  JSON.stringify([pair.features, rivals ?? context]).match(/"weights":\[[^\]]*\]/g);

/** A stored model's fields with their columns by source. Format 1 had a left and a right list, even for one table. */
function fieldsIn({ version, linking, plan }) {
  if (version > 1) return plan.fields;
  const bySource = (lists) => lists && (linking ? [lists.left, lists.right] : [lists.left]);
  return plan.fields.map(({ left, right, fillColumns, extractColumns, ...field }) => ({
    ...field,
    columns: bySource({ left, right }),
    ...(fillColumns && { fillColumns: bySource(fillColumns) }),
    ...(extractColumns && { extractColumns: bySource(extractColumns) }),
  }));
}

describe.each(formats)("what was stored in %s", (format) => {
  const path = (name) => join(FIXTURES, format, name);
  const read = (name) => readFileSync(path(name), "utf8");

  it.each([
    ["shops", ["shop-a.csv", "shop-b.csv"]],
    ["people", ["people.csv"]],
  ])("has a model of %s that opens whole, and gives the matches that it gave", async (name, files) => {
    const matcher = await Matcher.load(path(`${name}.model.json`));
    const [loaded, json] = [matcher.toJSON(), JSON.parse(read(`${name}.model.json`))];
    for (const part of ["summary", "calibration", "encoders"]) expect(loaded[part]).toEqual(json[part]);
    expect(loaded.plan.keys).toEqual(json.plan.keys);
    expect(loaded.plan.fields).toEqual(fieldsIn(json));
    expect(loaded.pair.tokens).toEqual(json.pair.tokens);
    expect(weightsIn(loaded).sort()).toEqual(weightsIn(json).sort());

    const [left, right] = await Promise.all(files.map((file) => readTable(path(file))));
    const { matches } = await matcher.predict({ left, right }, quiet);
    const stored = parseCsv(read(`${name}.matches.csv`));
    expect(matches.map(keyOf).sort()).toEqual(stored.map((row) => `${row.left_id} ${row.right_id}`).sort());
    // A model that needed no migration keeps its scores too.
    if (loaded.version !== json.version) return;
    expect(Object.fromEntries(matches.map((match) => [keyOf(match), match.score]))).toEqual(
      Object.fromEntries(stored.map((row) => [`${row.left_id} ${row.right_id}`, expect.closeTo(Number(row.score), 2)])),
    );
  });

  it("has a config that gives the fields that it gave", async () => {
    const config = JSON.parse(read("people.config.json"));
    const left = await readTable(sample("customers.csv"));
    const matcher = await Matcher.train({ left, entityColumn: "entity", config }, quiet);
    const stored = JSON.parse(read("people.model.json"));
    expect(matcher.toJSON().plan).toMatchObject({ keys: stored.plan.keys, fields: fieldsIn(stored) });
  });

  it("has labels that keep their answers", async () => {
    const labels = [...(await readLabels(path("people.labels.csv"), quiet))];
    expect(labels.map(({ match }) => match)).toEqual([true, false]);
  });
});
