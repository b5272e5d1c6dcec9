import { createHash } from "node:crypto";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Matcher } from "../../src/index.ts";
import { accuracy, linker, listening, quiet, shopMatches, shops } from "../matcher/support.ts";
import { workspace } from "../support/cli.ts";
import { glossaryFolder, toyFolder, toyNetwork } from "../text/encoder/toy.ts";

const THINGS = 40;
const wordIn = (letters) => (thing) => [...String(100 + thing)].map((digit) => letters[digit]).join("");
/** Two languages with no letter in common. */
const [ours, theirs] = [wordIn("abcdefghij"), wordIn("klmnopqrst")];

/** An encoder that gives a word and its translation the same vector. */
function translator() {
  const axis = (thing) => Array.from({ length: THINGS }, (_, i) => Number(i === thing));
  const things = [...Array(THINGS).keys()];
  return glossaryFolder(Object.fromEntries(things.flatMap((i) => [ours, theirs].map((word) => [word(i), axis(i)]))));
}

function catalogues(seed) {
  const products = fc.sample(fc.uniqueArray(fc.nat(THINGS - 1), { minLength: 5, maxLength: 5 }), {
    seed,
    numRuns: 120,
  });
  const side = (prefix, word) => products.map((things, i) => ({ id: prefix + i, title: things.map(word).join(" ") }));
  const labels = products.map((_, i) => ({ left: `a${i}`, right: `b${i}` }));
  return { tables: { left: side("a", ours), right: side("b", theirs) }, labels };
}

const config = { fields: { title: { type: "text" } } };

describe("training with an encoder", () => {
  test("links tables that share meanings and no word", async () => {
    const [seen, unseen] = [catalogues(1), catalogues(2)];
    const run = listening();
    const matcher = await Matcher.train({ ...seen.tables, labels: seen.labels, config, encoder: translator() }, run);
    const { matches } = await matcher.predict(unseen.tables, run);
    expect(accuracy(matches, unseen.labels).f1).toBeGreaterThan(0.95);
    expect(run.warnings).toEqual([]);
  });

  test("that brings no gain says so, changes no match, and is not needed to predict", async () => {
    const run = listening();
    const encoder = toyFolder();
    const matcher = await Matcher.train({ ...shops, labels: shopMatches, encoder }, run);
    rmSync(encoder, { recursive: true });
    expect(run.warnings).toEqual([expect.stringContaining("The encoder brings no clear gain")]);
    const stages = new Set();
    const { matches } = await matcher.predict(shops, { ...quiet, onProgress: ({ stage }) => stages.add(stage) });
    expect(matches).toEqual((await (await linker()).predict(shops, quiet)).matches);
    expect(stages).toContain("finding candidates");
    expect(stages).not.toContain("encoding tokens");
  });

  test("records its weights' hash, and predict refuses other weights", () => {
    const encoder = translator();
    const weights = join(encoder, "onnx/model.onnx");
    const { tables: rows, labels } = catalogues(1);
    const tables = ["a.json", "b.json"];
    const { ok, run, read } = workspace({
      "a.json": JSON.stringify(rows.left),
      "b.json": JSON.stringify(rows.right),
      "labels.csv": ["left_id,right_id", ...labels.map(Object.values)].join("\n"),
      "config.json": JSON.stringify(config),
    });
    ok(
      "train",
      ...tables,
      "--labels",
      "labels.csv",
      "--config",
      "config.json",
      "--encoder",
      encoder,
      "--out",
      "model.json",
    );
    const hash = createHash("sha256").update(readFileSync(weights)).digest("hex");
    expect(JSON.parse(read("model.json")).encoders).toEqual([
      { name: encoder, hash, tokenizerHash: expect.stringMatching(/^[\da-f]{64}$/) },
    ]);
    ok("predict", ...tables, "--model", "model.json");

    writeFileSync(weights, toyNetwork("input_ids", { only: [1, 2, 3] }));
    const { status, stderr } = run("predict", ...tables, "--model", "model.json");
    expect(status).toBe(2);
    expect(stderr).toContain("is not the one that the model was trained with");
  });
});
