import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseCsv, sample, workspace } from "../support/cli.ts";

const SHOPS = [sample("shop-a.csv"), sample("shop-b.csv")];
const LABELS = ["--labels", sample("labels.csv")];
const REPORT = ["--report", "report.html"];
const truePairs = parseCsv(readFileSync(sample("labels.csv"), "utf8")).map((row) => `${row.left_id},${row.right_id}`);

const decode = (markup) => markup.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));
const textOf = (page) =>
  decode(page.replace(/<(script|style)>.*?<\/\1>/gs, "").replace(/<[^>]*>/g, "")).replace(/\s+/g, " ");
const sectionsOf = (page) => Array.from(page.matchAll(/<section id="(\w+)"/g), ([, id]) => id);
const pairsIn = (markup) =>
  Array.from(
    markup.matchAll(/>id<\/th>\s*<th scope="col">(\w+)<\/th><th scope="col">(\w+)</g),
    ([, a, b]) => `${a},${b}`,
  );

test("a comparison opens with the figures that it prints, and lists only real mistakes", () => {
  const here = workspace();
  const [matcher] = here.json("compare", ...SHOPS, ...LABELS, ...REPORT).methods;
  const page = here.read("report.html");
  expect(textOf(page)).toContain(
    `finds ${matcher.truePositives} of ${matcher.truePositives + matcher.falseNegatives} true`,
  );
  expect(textOf(page)).toContain("contains sample records");
  expect(sectionsOf(page)).toEqual(["methods", "mistakes", "threshold", "reliance", "clusters", "blocking", "data"]);

  const [, falseMatches, misses] = page.split(/<h3>False matches|<h3>Misses|<section id="threshold"/).map(pairsIn);
  expect(falseMatches.length).toBe(Math.min(8, matcher.falsePositives));
  expect(misses.length).toBe(Math.min(8, matcher.falseNegatives));
  expect(falseMatches.filter((pair) => truePairs.includes(pair))).toEqual([]);
  expect(misses.filter((pair) => !truePairs.includes(pair))).toEqual([]);
  expect(page).not.toContain(sample(""));
});

test("training reports its cross-validated figures, a prediction claims none, and explain agrees with it", () => {
  const here = workspace();
  const summary = here.json("train", ...SHOPS, ...LABELS, "--out", "model.json", ...REPORT);
  const trained = textOf(here.read("report.html"));
  expect(trained).toContain(`${(100 * summary.f1).toFixed(1)}% F1`);
  expect(trained).toContain(`kept ${summary.truePairsKept} of ${truePairs.length} known true pairs`);

  const matches = parseCsv(here.ok("predict", ...SHOPS, "--model", "model.json", ...REPORT).stdout);
  const page = here.read("report.html");
  expect(textOf(page)).toContain(`found ${matches.length} matching pairs among 800 records`);
  expect(textOf(page)).not.toMatch(/precision|recall/i);
  const weakest = matches.at(-1);
  expect(pairsIn(page)[0]).toBe(`${weakest.left_id},${weakest.right_id}`);

  const explain = ["explain", ...SHOPS, "--model", "model.json", "--pair", weakest.left_id, weakest.right_id];
  expect(here.json(...explain)).toMatchObject({ match: true, score: Number(weakest.score) });
  expect(here.ok(...explain).stdout).toContain(`${weakest.left_id} and ${weakest.right_id} match.`);
  expect(here.ok(...explain, "--threshold", "1").stdout).toContain("do not match.");
  expect(here.run(...explain, "a2").status).toBe(2);
});

test("match on all the true matches writes just those, and its report says which pairs are in the file", () => {
  const here = workspace();
  const written = parseCsv(here.ok("match", ...SHOPS, ...LABELS, ...REPORT).stdout).map(
    (row) => `${row.left_id},${row.right_id}`,
  );
  expect(written.toSorted()).toEqual(truePairs.toSorted());
  const page = here.read("report.html");
  expect(sectionsOf(page)).not.toContain("mistakes");
  const [, leftOut, putIn] = page.split(/<h3>Left out|<h3>Put in|<section id="threshold"/).map(pairsIn);
  expect([leftOut.length, putIn.length]).toEqual([8, 8]);
  expect([leftOut.filter((pair) => written.includes(pair)), putIn.filter((pair) => !written.includes(pair))]).toEqual([
    [],
    [],
  ]);
});

test.each([
  ["no labels", []],
  ["partial labels", ["--labels", "some.csv", "--partial-labels"]],
])("with %s, nothing is presented as accuracy", (_, flags) => {
  const here = workspace({ "some.csv": ["left_id,right_id", ...truePairs.slice(0, 60)].join("\n") });
  here.ok("match", ...SHOPS, ...flags, ...REPORT);
  const text = textOf(here.read("report.html"));
  expect(text).toContain("is not measured");
  expect(text).not.toMatch(/precision|recall|\bF1\b/);
});

test("a comparison on partial labels says that its rates are not the tables' accuracy", () => {
  const here = workspace({ "some.csv": ["left_id,right_id", ...truePairs.slice(0, 120)].join("\n") });
  here.ok("compare", ...SHOPS, "--labels", "some.csv", "--partial-labels", ...REPORT);
  const [opening] = textOf(here.read("report.html")).split("Against the baselines");
  expect(opening).toContain("Accuracy on the whole tables is not measured");
  expect(opening).not.toContain("%");
});

test("the same records in another order give the same page", () => {
  const [header, ...rows] = readFileSync(sample("customers.csv"), "utf8").trimEnd().split("\n");
  const [first, second] = [rows, rows.toReversed()].map((lines) => {
    const here = workspace({ "people.csv": [header, ...lines].join("\n") });
    here.ok("match", "people.csv", "--entity-column", "entity", ...REPORT);
    return textOf(here.read("report.html"));
  });
  expect(second).toBe(first);
});

test("a baseline's page counts missing values, and has the sections that apply to it", () => {
  const here = workspace({ "t.csv": "id,name,town\n1,Ada King,Leeds\n2,Ada King,\n3,Bo Li,York\n4,Cy Orr,Hull\n" });
  here.ok("baseline", "t.csv", "--threshold", "0.5", ...REPORT);
  const page = here.read("report.html");
  expect(sectionsOf(page)).toEqual(["doubts", "threshold", "data"]);
  expect(pairsIn(page)).toEqual(["1,2"]);
  expect(textOf(page)).toMatch(/town[a-z]+25\.0%/);

  here.ok("baseline", ...SHOPS, ...LABELS, "--method", "shared-fields", ...REPORT);
  expect(sectionsOf(here.read("report.html"))).toEqual(["mistakes", "data"]);
});

test("a table of no rows or of one gives a page too", () => {
  const [header, ...lines] = readFileSync(sample("customers.csv"), "utf8").split("\n");
  const here = workspace({ "0.csv": header, "1.csv": `${header}\n${lines[0]}` });
  here.ok("train", sample("customers.csv"), "--entity-column", "entity", "--out", "model.json");
  for (const table of ["0.csv", "1.csv"]) {
    for (const call of [
      ["predict", "--model", "model.json"],
      ["baseline", "--threshold", "0.5"],
    ]) {
      here.ok(...call, table, ...REPORT);
      expect(textOf(here.read("report.html"))).toContain("found 0 matching pairs");
      expect(textOf(here.read("report.html"))).not.toMatch(/NaN|undefined/);
    }
  }
});

test.each([
  ["train", "--out", "model.json", ...LABELS],
  ["predict", "--model", "model.json"],
  ["match"],
  ["compare", ...LABELS],
  ["baseline", ...LABELS],
])("%s refuses a report that cannot be written, before any work", (...call) => {
  const here = workspace({ "table.csv": "not read" });
  for (const [path, message] of [
    ["table.csv", "table.csv"],
    [".", "folder"],
    ["-", "standard output"],
  ]) {
    const { status, stderr } = here.run(...call, "table.csv", "--report", path);
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  }
  expect([here.list(), here.read("table.csv")]).toEqual([["table.csv"], "not read"]);
});
