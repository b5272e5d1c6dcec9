import { mkdirSync } from "node:fs";
import { expect, it } from "vitest";
import { startLabelling } from "../labelling/support.ts";
import { ACROSS, BY_PHONE, csvOf, filesOf, keyOf, keyOfRow, people } from "../sources/support.ts";
import { parseCsv, workspace } from "../support/cli.ts";

const TABLES = ["crm.csv", "shop.csv", "billing.csv"];
const HEADER = "left_source,left_id,right_source,right_id";
const lines = (keys, end = "") => keys.map((key) => `${key.replace(/[: ]/g, ",")}${end}\n`).join("");

it("three tables go through match, evaluate, predict and explain, by their sources' names", () => {
  const { ok, run, json, rows, read } = workspace({
    ...filesOf(people),
    "config.json": JSON.stringify(BY_PHONE),
    "truth.csv": `${HEADER}\n${lines(ACROSS)}`,
    "no.csv": `${HEADER},label\n${lines(["crm:2 shop:4"], ",non-match")}`,
  });
  const outputs = "--out m.csv --clusters c.csv --merged g.csv --save-model model.json --report r.html".split(" ");
  ok("match", ...TABLES, "--config", "config.json", ...outputs);
  expect(read("m.csv").split("\n")[0]).toBe(`${HEADER},score`);
  expect(rows("m.csv").map(keyOfRow).sort()).toEqual(ACROSS);
  expect(rows("c.csv").map(({ table }) => table)).toEqual(
    Object.entries(people).flatMap(([name, own]) => own.map(() => name)),
  );
  expect(rows("g.csv")).toContainEqual(
    expect.objectContaining({
      crm_ids: "1 | 5",
      shop_ids: "2",
      billing_ids: "3",
      dob: "1984-03-09",
      last_name: "Okonkwo",
    }),
  );
  expect(read("r.html")).toContain("<title>Linking crm, shop and billing</title>");
  expect(json("evaluate", "m.csv", "--labels", "truth.csv")).toMatchObject({ f1: 1, truePairs: 8, task: "link" });

  const model = [...TABLES, "--model", "model.json"];
  const obeyed = parseCsv(ok("predict", ...model, "--labels", "no.csv").stdout);
  expect(obeyed.map(keyOfRow).sort()).toEqual(ACROSS.filter((key) => key !== "crm:2 shop:4"));
  expect(ok("explain", ...model, "--pair", "crm:3", "shop:1").stdout).toMatch(
    /crm:3 and shop:1 match.\nSame .* Only crm:3 has dob.\nThe rule matchIfEqual .* "tel"/,
  );
  expect(run("explain", ...model, "--pair", "3", "1")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('"crm:3"'),
  });
}, 60_000);

it("label keeps each answer with its sources, resumes from them, and saves matches that obey them", async () => {
  const space = workspace(filesOf(people));
  const call = [...TABLES, "--labels", "answers.csv"];
  const asked = [];
  for (const answer of ["unsure", "non-match"]) {
    const server = await startLabelling(space, ...call);
    const { fields: _, ...pair } = (await server.view()).question;
    asked.push(keyOf(pair));
    expect((await server.post("answer", { ...pair, rightSource: pair.leftSource, answer })).status).toBe(409);
    expect((await server.post("answer", { ...pair, answer })).status).toBe(200);
    await server.post("save");
    await server.stop("SIGINT");
  }
  expect(asked[1]).not.toBe(asked[0]);
  expect(space.read("answers.csv")).toBe(
    `${HEADER},label\n${lines([asked[0]], ",unsure")}${lines([asked[1]], ",non-match")}`,
  );
  expect(space.rows("answers.matches.csv").map(keyOfRow)).not.toContain(asked[1]);
  expect(space.run("label", "crm.csv", "shop.csv", "--labels", "answers.csv").stderr).toContain("names the sources");
}, 60_000);

it("--within names the sources of two tables, in the baseline too", () => {
  const { ok } = workspace(filesOf(people));
  for (const command of [["match"], ["baseline", "--threshold", "0.6"]]) {
    expect(parseCsv(ok(...command, "crm.csv", "shop.csv", "--within").stdout).map(keyOfRow)).toContain("crm:1 crm:5");
  }
}, 60_000);

it("two files of one name can be linked, but are refused where results would name them", () => {
  const { ok, run, write, path } = workspace(filesOf(people));
  mkdirSync(path("old"));
  write("old/crm.csv", csvOf(people.shop));
  expect(ok("match", "crm.csv", "old/crm.csv").stdout).toMatch(/^left_id,right_id,score\n/);
  const { status, stderr } = run("match", "crm.csv", "old/crm.csv", "--within");
  expect([status, stderr]).toEqual([2, expect.stringContaining('crm.csv and old/crm.csv are both the source "crm"')]);
}, 60_000);

it("a flag for reading is given once, or once for each table", () => {
  const { ok, run } = workspace(filesOf(people));
  const ids = ["--id", "id", "--id", "email"];
  expect(run("init", ...TABLES, ...ids)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("twice, for 3 tables"),
  });
  expect(JSON.parse(ok("init", ...TABLES, ...ids, "--id", "phone").stdout).id).toEqual({
    crm: "id",
    shop: "email",
    billing: "phone",
  });
}, 60_000);
