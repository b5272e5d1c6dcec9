import { describe, expect, it, vi } from "vitest";
import * as selfsame from "../src/index.ts";
import { ADA, csvOf, expectRefusal, indexOf, NUMBERED } from "./entities/support.ts";
import { deduper, listening, quiet } from "./matcher/support.ts";
import { sample, workspace } from "./support/cli.ts";
import { range } from "./support/property.ts";

const left = [...NUMBERED, { ...NUMBERED[0], id: "13" }, { ...NUMBERED[1], id: "14" }];
const labels = [
  { left: "1", right: "13" },
  { left: "2", right: "14" },
];

describe("an unknown option is named with the nearest right one, by", () => {
  const index = () => indexOf({ crm: NUMBERED });

  it.each([
    ["match", "treshold", "threshold", (wrong, run) => selfsame.match({ left, ...wrong }, run)],
    ["train", "lables", "labels", (wrong, run) => selfsame.Matcher.train({ left, ...wrong }, run)],
    ["predict", "treshold", "threshold", async (wrong, run) => (await deduper()).predict({ left, ...wrong }, run)],
    [
      "explain",
      "rigth",
      "right",
      async (wrong, run) => (await deduper()).explain({ left, pair: ["1", "2"], ...wrong }, run),
    ],
    ["compare", "min_precision", "minPrecision", (wrong, run) => selfsame.compare({ left, labels, ...wrong }, run)],
    ["baseline", "stopWords", "stopwords", (wrong, run) => selfsame.baseline({ left, threshold: 0.5, ...wrong }, run)],
    ["evaluate", "taks", "task", (wrong, run) => selfsame.evaluate({ matches: labels, labels, ...wrong }, run)],
    ["a labeller", "lables", "labels", (wrong, run) => selfsame.Labeller.open({ left, ...wrong }, run)],
    [
      "readTable",
      "delimeter",
      "delimiter",
      (wrong, { onWarning }) => selfsame.readTable(sample("contacts.csv"), { onWarning, ...wrong }),
    ],
    [
      "readLabels",
      "shet",
      "sheet",
      (wrong, { onWarning }) => selfsame.readLabels(sample("labels.csv"), { onWarning, ...wrong }),
    ],
    ["a lookup", "limt", "limit", async (wrong, run) => (await index()).lookup(ADA, wrong, run)],
    ["a run", "thread", "threads", async (wrong, run) => (await deduper()).predict({ left }, { ...run, ...wrong })],
  ])("%s", async (_, wrong, right, call) => {
    const run = listening();
    await call({ [wrong]: 1 }, run);
    expect(run.warnings).toContainEqual(expect.stringMatching(`has no option "${wrong}".*Did you mean "${right}"`));
  });

  it.each([
    ["inferConfig", () => selfsame.inferConfig({ left, rowids: true }), "rowIds"],
    ["tokenize", () => selfsame.tokenize("a b", { tokeniser: "words" }), "tokenizer"],
    ["tfidf", () => selfsame.tfidf([["a"]], { weigthing: "plain" }), "weighting"],
    ["the feed", async () => (await index()).changes({ sinse: 3 }), "since"],
  ])("%s, which has no run to hear it", async (_, call, right) => {
    const emit = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
    await call();
    expect(emit).toHaveBeenCalledWith(expect.stringContaining(`Did you mean "${right}"`), "SelfsameWarning");
    emit.mockRestore();
  });

  it("a write to an index, which it stops", async () => {
    const one = await index();
    await expectRefusal(one, () => one.add([ADA], { sorce: "shop" }, quiet), /Did you mean "source"/);
    await expectRefusal(one, () => one.remove(["1"], {}, { ...quiet, dryRun: true }), /belongs in the one before/);
    await expectRefusal(one, () => one.remove(["1"], "shop", quiet), /takes its options as an object/);
    await expect(selfsame.EntityIndex.open(":memory:", { readonly: true })).rejects.toThrow(/Did you mean "readOnly"/);
  });

  it("a label, whose non-match would else be a match", () => {
    expect(() => selfsame.evaluate({ matches: [], labels: [{ left: 1, right: 2, mach: false }] })).toThrow(
      /Did you mean "match"/,
    );
  });
});

it("an unknown column of a query is named with the nearest right one, and a stored one is not", async () => {
  const [index, run] = [await indexOf({ crm: NUMBERED.map((row) => ({ ...row, notes: "x" })) }), listening()];
  await index.lookup({ id: "q", Surname: "Lee", notes: "y", phnoe: "0411 870 2265" }, {}, run);
  expect(run.warnings).toEqual([expect.stringMatching(/no column "phnoe".*Did you mean "phone"/)]);
});

describe("the command line", () => {
  it("warns of a second file for a flag that takes one", () => {
    const { ok } = workspace({ "a.csv": "left_id,right_id\n1,2\n", "b.csv": "left_id,right_id\n1,3\n" });
    expect(ok("evaluate", "a.csv", "--labels", "a.csv", "--labels", "b.csv").stderr).toContain(
      "--labels takes one value",
    );
  });

  it.each([
    ["--config", '{ "id": "n\xe9" }'],
    ["--stopwords", "caf\xe9"],
  ])("refuses %s in a code page", (flag, text) => {
    const { run } = workspace({ "t.csv": csvOf(left), settings: Buffer.from(text, "latin1") });
    expect(run("baseline", "t.csv", "--threshold", "0.5", flag, "settings")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("settings is not in UTF-8"),
    });
  });
});

it("a table of 5,000 columns is refused, unless a config names those to compare", async () => {
  const wide = range(6).map((row) =>
    Object.fromEntries(range(5000).map((at) => [`c${at}`, `word${(row >> 1) + at} stays`])),
  );
  await expect(selfsame.match({ left: wide }, quiet)).rejects.toThrow(
    /5,000 columns .* 1,000 columns at most.\n.*--config/,
  );
  const { matches } = await selfsame.match({ left: wide, config: { fields: { c7: { type: "text" } } } }, quiet);
  expect(matches.map(({ left, right }) => left + right).sort()).toEqual(["12", "34", "56"]);
});
