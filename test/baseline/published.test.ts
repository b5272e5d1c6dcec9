import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { baseline, cosine, readTable, tfidf, tokenize } from "../../src/index.ts";
import { parseCsv, workspace } from "../support/cli.ts";

const file = (name) => join(process.env.SELFSAME_DATA ?? "", "amazon-google-original", name);

function call(suffix) {
  const tables = [file(`Amazon${suffix}.csv`), file(`Google${suffix}.csv`)];
  return ["baseline", ...tables, "--tokenizer", "ascii", "--stopwords", file("stopwords.txt")];
}

const stopwords = () => readFileSync(file("stopwords.txt"), "utf8").split("\n");

describe.skipIf(!process.env.SELFSAME_DATA)("the baseline on the original Amazon-Google files", () => {
  const labels = ["--labels", file("Amazon_Google_perfectMapping.csv"), "--json"];

  it("gives the reference values on the samples, and counts the labels it cannot use", () => {
    const { stdout, stderr } = workspace().ok(...call("_small"), ...labels);
    expect(stderr).toContain("1,154 pairs with an unknown id");
    expect(JSON.parse(stdout)).toMatchObject({
      records: 400,
      tokens: 22520,
      vocabulary: 4772,
      candidates: 16884,
      truePairs: 146,
      meanMatchScore: expect.closeTo(0.264332573435, 11),
      meanNonMatchScore: expect.closeTo(0.00123476304656, 13),
      threshold: 0.11,
      f1: expect.closeTo(0.715231788079, 11),
      commonestToken: { token: "software", idf: expect.closeTo(4.25531914894, 10) },
      longestRecord: { id: "b000o24l3q", tokens: 1547 },
    });
  });

  it("gives the reference values on the whole files", () => {
    const figures = JSON.parse(workspace().ok(...call(""), ...labels).stdout);
    expect(figures).toMatchObject({
      records: 1363 + 3226,
      tokens: 297373,
      vocabulary: 17078,
      postings: [111387, 77678],
      candidates: 2441100,
      truePairs: 1300,
      meanMatchScore: expect.closeTo(0.215766198743, 11),
      meanNonMatchScore: expect.closeTo(0.000401702389219, 14),
      threshold: 0.2,
      f1: expect.closeTo(0.3715146948, 11),
    });
    expect(figures.curve).toHaveLength(101);
    expect(figures.curve[0].falseNegatives).toBe(0);
  });

  it("misses the one true pair that shares no token, however low the threshold", () => {
    const { stdout } = workspace().ok(...call(""), ...labels, "--threshold", "1e-11");
    expect(JSON.parse(stdout).falseNegatives).toBe(1);
  });

  it("writes the reference score of a close pair", () => {
    const rows = parseCsv(workspace().ok(...call("_small"), "--threshold", "0.5").stdout);
    const pair = rows.find((row) => row.left_id === "b00004tkvy" && row.right_id.endsWith("18441110047404795849"));
    expect(Number(pair.score)).toBeCloseTo(0.733049938579, 11);
  });

  it("gives the reference score of a distant pair", async () => {
    const [left, right] = await Promise.all(
      ["Amazon.csv", "Google.csv"].map((name) => readTable(file(name), { encoding: "latin1" })),
    );
    const google = [...right].find(({ id }) => id.endsWith("13823221823254120257")).id;
    const input = { left, right, labels: [{ left: "b00005lzly", right: google }], threshold: 1 };
    const { summary } = await baseline({ ...input, tokenizer: "ascii", stopwords: stopwords() });
    expect(summary.meanMatchScore).toBeCloseTo(4.286548414e-6, 14);
  });

  it("scores two new titles through the exported functions", () => {
    const tokens = (text) => tokenize(text, { tokenizer: "ascii", stopwords: stopwords() });
    const documents = ["Amazon_small.csv", "Google_small.csv"]
      .flatMap((name) => parseCsv(readFileSync(file(name), "latin1")))
      .map((row) => tokens(`${row.title ?? row.name} ${row.description} ${row.manufacturer}`));
    const { vector } = tfidf(documents, { weighting: "plain" });
    const [a, b] = ["Adobe Photoshop", "Adobe Illustrator"].map((title) => vector(tokens(title)));
    expect(cosine(a, b)).toBeCloseTo(0.0577243382163, 12);
  });
});
