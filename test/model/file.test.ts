import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Random } from "../../bench/made-up/random.ts";
import { InputError, Matcher } from "../../src/index.ts";
import {
  accuracy,
  customers,
  deduper,
  lazy,
  linker,
  quiet,
  shopMatches,
  shops,
  truePairs,
} from "../matcher/support.ts";
import { sample, workspace } from "../support/cli.ts";

describe("your own functions", () => {
  // Each record of an entity holds its secret in another form, which only the right function can see through.
  function tableOf(seed, disguise) {
    const random = new Random(seed);
    const secrets = Array.from({ length: 80 }, () => random.string("bcdfghjklmnpqrstvwxz", 8));
    return secrets.flatMap((secret, entity) =>
      [0, 1].map((copy) => ({
        id: `r${entity}-${copy}`,
        shelf: `shelf${entity >> 2} box${random.between(1, 99)}`,
        key: disguise(secret, copy, random),
        entity: `e${entity}`,
      })),
    );
  }
  const sorted = (text) => [...text].sort().join("");
  const shift = (text) => text.replace(/./g, (letter) => String.fromCharCode(97 + ((letter.charCodeAt(0) - 84) % 26)));

  describe.each([
    [
      "tokenizer",
      (text) => [text.startsWith("!") ? shift(text.slice(1)) : text],
      (secret, copy) => (copy ? `!${shift(secret)}` : secret),
    ],
    [
      "comparison",
      (a, b) => Number(sorted(a) === sorted(b)),
      (secret, _, random) => random.shuffled([...secret]).join(""),
    ],
  ])("a %s", (kind, own, disguise) => {
    const extensions = { [`${kind}s`]: { own } };
    const config = { fields: { shelf: { type: "text" }, key: { type: "text", [kind]: "own" } } };
    const input = { left: tableOf(1, disguise), entityColumn: "entity", config };
    const trained = lazy(() => Matcher.train({ ...input, extensions }, quiet));

    it("finds matches that nothing else could, after loading too", async () => {
      const loaded = await Matcher.fromJSON((await trained()).toJSON(), extensions);
      const left = tableOf(2, disguise);
      expect(accuracy((await loaded.predict({ left }, quiet)).matches, truePairs(left)).f1).toBeGreaterThan(0.97);
    });

    it("is asked for by name where it is missing", async () => {
      const message = `needs your own ${kind} "own"`;
      const { path, run } = workspace();
      await (await trained()).save(path("model.json"));
      await expect(Matcher.train(input, quiet)).rejects.toThrow(message);
      await expect(Matcher.load(path("model.json"))).rejects.toThrow(message);
      expect(run("predict", sample("customers.csv"), "--model", "model.json")).toMatchObject({
        status: 2,
        stderr: expect.stringContaining(message),
      });
    });
  });
});

describe("a model file", () => {
  it.each([
    ["cut short", (text) => text.slice(0, text.length / 2), /cut short/],
    ["empty", () => "", /not a selfsame model/],
    ["other JSON", () => '{"fields":{}}', /not a selfsame model/],
    ["null", () => "null", /not a selfsame model/],
    ["from a newer format", (text) => text.replace(/"version": \d+/, '"version": 99, "more": 1'), /format 99.*Update/s],
    ["given a word for a weight", (text) => text.replace(/"bias": [^,]+/, '"bias": "high"'), /damaged.*pair\.bias/],
    ["given a weight too many", (text) => text.replace(/"weights": ?\[/, "$&1,"), /wrong number of weights/],
    ["given an unknown feature", (text) => text.replace("trigram-cosine", "luck"), /"luck[^"]*" is unknown/],
    ["given a threshold above 1", (text) => text.replace(/"threshold": ?/, "$&5"), /summary\.threshold/],
  ])("is refused by name when it is %s", async (_, damage, message) => {
    const { path, read, write } = workspace();
    await (await linker()).save(path("model.json"));
    write("model.json", damage(read("model.json")));
    const error = await Matcher.load(path("model.json")).catch((error) => error);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
    expect(error.message).toContain("model.json");
  });

  const paired = shopMatches.slice(0, 8);
  const few = (side) => shops[side].filter(({ id }) => paired.some((pair) => pair[side] === id));

  it.each([
    ["linking", linker, { left: few("left"), right: few("right") }],
    ["deduplication", deduper, { left: customers.toSorted((x, y) => x.entity.localeCompare(y.entity)).slice(0, 12) }],
  ])("for %s is refused or works, whatever is edited", async (_, trained, tables) => {
    const model = (await trained()).toJSON();
    // Long lists are entered only at their start, so that edits reach every kind of place.
    const pathsIn = (value) =>
      Object.entries(typeof value === "object" ? value : {})
        .slice(0, Array.isArray(value) ? 4 : undefined)
        .flatMap(([key, item]) => [[key], ...pathsIn(item).map((path) => [key, ...path])]);
    const oddValue = fc.oneof(
      fc.constantFrom(undefined, null, true, false, [], {}, [[]], [1, 0]),
      fc.constantFrom(0, -1, 1, 1e-300, 1e6, -1e6, 2 ** 53 - 1, 1e308),
      fc.constantFrom("", " ", "__proto__", "id", "price", "text", "date", "name", "quantity", "both"),
    );
    const outcomes = new Set();
    const holds = fc.asyncProperty(fc.constantFrom(...pathsIn(model)), oddValue, async (path, value) => {
      const edited = structuredClone(model);
      path.slice(0, -1).reduce((inner, key) => inner[key], edited)[path.at(-1)] = value;
      try {
        const matcher = await Matcher.fromJSON(JSON.parse(JSON.stringify(edited)));
        const { matches, clusters } = await matcher.predict(tables, quiet);
        expect(matches.filter(({ score }) => !(score >= 0 && score <= 1))).toEqual([]);
        expect(clusters.flatMap(({ left }) => left)).toHaveLength(tables.left.length);
        outcomes.add("works");
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        outcomes.add("refused");
      }
    });
    await fc.assert(holds, { seed: 1, numRuns: 200 });
    expect(outcomes.size).toBe(2);
  });
});
