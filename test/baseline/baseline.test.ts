import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { baseline, cosine, tfidf, tokenize } from "../../src/index.ts";
import { parseCsv, sample, workspace } from "../support/cli.ts";

const quiet = { onWarning: () => {} };
const rowsOf = (texts) => texts.map((text, id) => ({ id, text }));

describe("the cosine baseline", () => {
  const word = fc.stringMatching(/^[a-fé]{2,3}$/);
  const texts = fc.array(
    fc.array(word, { maxLength: 5 }).map((words) => words.join(" ")),
    { minLength: 1, maxLength: 150, size: "max" },
  );

  it("scores every pair as the plain TF-IDF and cosine do", async () => {
    const tokenizer = fc.constantFrom("trigrams", "words", "ascii");
    const property = fc.asyncProperty(texts, fc.option(texts), tokenizer, async (left, right, tokenizer) => {
      const documents = [...left, ...(right ?? [])].map((text) => tokenize(text, { tokenizer }));
      const vectors = documents.map(tfidf(documents, { weighting: tokenizer === "ascii" ? "plain" : "log" }).vector);
      const offset = right ? left.length : 0;
      const expected = left
        .flatMap((_, a) => (right ?? left).map((_, b) => [a, b, cosine(vectors[a], vectors[b + offset])]))
        .filter(([a, b, score]) => score > 0 && (right || a < b));
      const tables = { left: rowsOf(left), right: right ? rowsOf(right) : undefined };
      const { matches } = await baseline({ ...tables, tokenizer, threshold: 0 }, quiet);
      expect(matches.map(({ left, right }) => `${left} ${right}`)).toEqual(expected.map(([a, b]) => `${a} ${b}`));
      expect(matches.every(({ score }, i) => Math.abs(score - expected[i][2]) < 1e-11)).toBe(true);
    });
    await fc.assert(property, { seed: 1, numRuns: 25 });
  });

  it("matches equal records at a threshold of 1, and never two that are missing", async () => {
    const left = rowsOf(["red oak table 7", "Red  OAK table 7", "N/A", "N/A", "", ""]);
    expect((await baseline({ left, threshold: 1 })).matches).toEqual([{ left: "0", right: "1", score: 1 }]);
  });

  it("finds all the matches when the best threshold lets very many through", async () => {
    const left = Array.from({ length: 301 }, (_, id) => ({
      id,
      text: id < 300 ? `oak w${id}x` : "pine",
      entity: id < 300,
    }));
    const { summary } = await baseline({ left, entityColumn: "entity" });
    expect(summary).toMatchObject({ f1: 1, matches: (300 * 299) / 2 });
  });

  it("judges only the listed pairs when the labels have non-matches", async () => {
    const left = rowsOf(["oak table", "oak table", "oak table", "pine bed"]);
    const labels = [
      { left: 0, right: 1, match: true },
      { left: 0, right: 3, match: false },
    ];
    expect((await baseline({ left, labels })).summary).toMatchObject({ matches: 3, precision: 1, recall: 1 });
  });
});

describe("selfsame baseline", () => {
  const shops = [sample("shop-a.csv"), sample("shop-b.csv")];

  it("picks the best point of its curve, and evaluate agrees with it", () => {
    const { json } = workspace();
    const figures = json("baseline", ...shops, "--labels", sample("labels.csv"), "--out", "found.csv");
    expect(figures.curve.map(({ threshold }) => threshold)).toEqual(Array.from({ length: 101 }, (_, i) => i / 100));
    expect(figures.f1).toBe(Math.max(...figures.curve.map(({ f1 }) => f1)));
    expect(json("evaluate", "found.csv", "--labels", sample("labels.csv")).f1).toBe(figures.f1);
  });

  it("writes the same bytes whatever the order of the rows", () => {
    const { ok, read, write } = workspace();
    const [header, ...lines] = read(sample("customers.csv")).trimEnd().split("\n");
    write("reversed.csv", [header, ...lines.reverse()].join("\n"));
    const output = (table) => ok("baseline", table, "--entity-column", "entity").stdout;
    expect(output("reversed.csv")).toBe(output(sample("customers.csv")));
  });

  it("never reads the entity column as text", () => {
    const { json } = workspace({ "t.csv": "id,name,entity\n1,oak,samething\n2,fir,samething\n3,yew,other\n" });
    expect(json("baseline", "t.csv", "--entity-column", "entity")).toMatchObject({ candidates: 0, truePairs: 1 });
  });

  it("names the fields that share a token, with a phone by its last ten digits", () => {
    const { ok } = workspace({
      "a.csv": "id,name,phone,city\na1,Ada Byron,+1 (312) 555-0101,Leeds\na2,Tom Ash,(312) 555-0188,York\n",
      "b.csv": "id,name,phone,city\nb1,A. Byron,312.555.0101,Hull\nb2,Sue Ash,312.555.0177,Bath\n",
    });
    const rows = parseCsv(ok("baseline", "a.csv", "b.csv", "--method", "shared-fields").stdout);
    expect(rows).toEqual([{ left_id: "a1", right_id: "b1", score: "0.666666666667", fields: "name | phone" }]);
  });
});
