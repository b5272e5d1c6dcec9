import { describe, expect, it } from "vitest";
import { Random } from "../../bench/made-up/random.ts";
import { InputError, match, readLabels, review } from "../../src/index.ts";
import { SHOPS } from "../labelling/support.ts";
import { accuracy, listening, quiet, shopMatches, shops } from "../matcher/support.ts";
import { parseCsv, SHOP_MODEL, workspace } from "../support/cli.ts";
import { answering, csvOf, pairOf, people, peopleResult, shopResult, sorted } from "./support.ts";

const truly = answering();

describe("the pairs to review", () => {
  it("have far more of the mistakes than their share, and their answers mend the result and are obeyed", async () => {
    const first = await shopResult();
    const matched = new Set(first.matches.map(sorted));
    const labels = (await review(first, { size: 40 })).map(truly);
    expect(labels.filter((label) => label.match !== matched.has(sorted(label))).length).toBeGreaterThanOrEqual(10);
    const { matches } = await match({ ...shops, labels }, quiet);
    expect(accuracy(matches, shopMatches).f1).toBeGreaterThan(accuracy(first.matches, shopMatches).f1 + 0.02);
    const now = new Set(matches.map(sorted));
    expect(labels.map((label) => now.has(sorted(label)))).toEqual(labels.map((label) => label.match));
  });

  it("each have the result's score, and a reason that fits the decision and the values", async () => {
    const result = await peopleResult();
    const scores = new Map(result.matches.map((pair) => [sorted(pair), pair.score]));
    const pairs = await review(result);
    expect(new Set(pairs.map(sorted)).size).toBe(100);
    for (const { reason, score, fields, ...pair } of pairs) {
      expect(reason).toMatch(scores.has(sorted(pair)) ? /^(Only just m|M)atched\./ : /^(Nearly|Not) matched\./);
      expect(score).toBe(scores.get(sorted(pair)) ?? score);
      const [left, right] = [pair.left, pair.right].map((wanted) => people.find(({ id }) => id === wanted));
      expect(fields).toContainEqual({ name: "surname", left: left.surname, right: right.surname });
      for (const name of /Different ([^.]+)\./
        .exec(reason)?.[1]
        .match(/\w+/g)
        .filter((word) => word in left) ?? [])
        expect(new Set([left[name], right[name], ""]).size).toBe(3);
    }
  });

  it("can be answered in any way, in two rounds, with no contradiction and no pair twice", async () => {
    const random = new Random(5);
    const anyhow = ({ left, right }) => ({ left, right, match: random.chance(0.8) });
    const { matcher } = await peopleResult();
    const labels = (await review(await peopleResult(), { size: 150 })).map(anyhow);
    labels.push(...(await review(await matcher.predict({ left: people, labels }, quiet), { size: 150 })).map(anyhow));
    expect(new Set(labels.map(sorted)).size).toBe(300);
    const found = new Set((await matcher.predict({ left: people, labels }, quiet)).matches.map(sorted));
    expect(labels.filter((label) => label.match !== found.has(sorted(label)))).toEqual([]);
  });

  it("do not depend on the order of the rows", async () => {
    const reversed = await match({ left: people.toReversed() }, quiet);
    expect(await review(reversed)).toEqual(await review(await peopleResult()));
  });

  it("are refused for a copy of a result, or in a number that nobody could answer", async () => {
    const result = await peopleResult();
    await expect(review({ ...result })).rejects.toThrow(InputError);
    for (const size of [0, 1.5, 5001]) await expect(review(result, { size })).rejects.toThrow(/from 1 to 5,000/);
  });
});

describe("a review sheet", () => {
  it("has the pair, an empty label, both values of each field, the score and the reason", () => {
    const { ok, rows } = workspace();
    const { stdout, stderr } = ok(
      "predict",
      ...SHOPS,
      "--model",
      SHOP_MODEL,
      "--review",
      "r.csv",
      "--review-size",
      "7",
    );
    expect(stdout).toBe(ok("predict", ...SHOPS, "--model", SHOP_MODEL).stdout);
    expect(stderr).toMatch(/Wrote 7 pairs to review to r.csv.*--labels r.csv/);
    const values = [
      ["title", "name"],
      ["description", "description"],
      ["brand", "manufacturer"],
      ["price", "price"],
    ].flatMap(([left, right]) => [`${left} (left)`, `${right} (right)`]);
    expect(Object.keys(rows("r.csv")[0])).toEqual(["left_id", "right_id", "label", ...values, "score", "reason"]);
    expect(rows("r.csv").map(({ label }) => label)).toEqual(Array(7).fill(""));
  });

  /** The sheet of a result, as rows to fill in and save. */
  async function sheetOf(result, size = 12) {
    const space = workspace();
    await review(result, { size, out: space.path("r.csv") });
    const readBack = (text, run = quiet) => {
      space.write("filled.csv", text);
      return readLabels(space.path("filled.csv"), { onWarning: run.onWarning });
    };
    return { ...space, sheet: space.rows("r.csv"), readBack };
  }

  it("comes back as a spreadsheet saves it: sorted, filtered, partly empty, with more columns and any words", async () => {
    const { sheet, readBack } = await sheetOf(await shopResult());
    const words = ["Y", "n", "yes", "x", "1", "TRUE", "", "No ", "FALSE", "0", " "];
    const filled = words.map((label, i) => ({ source: "me", "Match?": "?", ...sheet[i], label, file: i % 2, ID: i }));
    const run = listening();
    const labels = await readBack(`\uFEFF${csvOf(filled.toReversed(), ";", "\r\n")};;;\r\n`, run);
    const meanings = [true, false, true, true, true, true, undefined, false, false, false];
    const expected = meanings.flatMap((match, i) => (match === undefined ? [] : { ...pairOf(sheet[i]), match }));
    expect([...labels]).toEqual(expected.toReversed());
    expect(run.warnings).toEqual([]);
  });

  it("is warned of if it has no answers, or if x may mean no, and is refused without its label column", async () => {
    const { sheet, readBack } = await sheetOf(await shopResult(), 2);
    const run = listening();
    expect(await readBack(csvOf(sheet), run)).toMatchObject({ size: 0, complete: false });
    await readBack(csvOf(sheet.map((row, i) => ({ ...row, label: ["✓", "X"][i] }))), run);
    expect(run.warnings).toEqual([
      expect.stringContaining('no answers in its column "label"'),
      expect.stringContaining('If "x" means no'),
    ]);
    await expect(readBack(csvOf(sheet.map(({ label: _, ...row }) => row)))).rejects.toThrow(/no column "label"/);
  });

  const asNumber = (id) => String(Number(id));
  it.each([
    ["lost their zeros, and name other records then", (i) => (i % 2 ? `00${i + 1}` : `${i + 2}`), asNumber],
    ["were rounded", (i) => `900719925474${1000 + i}`, (id) => Number(id).toExponential(5).toUpperCase()],
    ["got a decimal point", (i) => `${i + 1}`, (id) => `${id}.0`],
    [
      "became decimals or dates",
      (i) => (i % 2 ? `${i}.10` : `${i}-03`),
      (id) => (id.includes("-") ? "03-Jan" : asNumber(id)),
    ],
    ["are row numbers, of a table that was sorted since", undefined, String],
  ])("finds its records though the ids %s", async (_, idAt, mangle) => {
    const table = people.slice(0, 200).map(({ id: _, ...row }, i) => ({ ...(idAt && { id: idAt(i) }), ...row }));
    const result = await match({ left: table, ...(idAt && { id: "id" }) }, quiet);
    const { sheet, readBack } = await sheetOf(result);
    const matched = new Set(result.matches.map(sorted));
    const overruling = sheet.map((row) => ({
      ...row,
      ...{ left_id: mangle(row.left_id), right_id: mangle(row.right_id) },
      ...(row.left_fingerprint && { left_fingerprint: ` ${row.left_fingerprint}` }),
      label: matched.has(sorted(pairOf(row))) ? "n" : "y",
    }));
    const { matches } = await result.matcher.predict(
      { left: table.toReversed(), labels: await readBack(csvOf(overruling)) },
      quiet,
    );
    const asBefore = (id) => (idAt ? id : String(201 - id));
    const now = new Set(matches.map(({ left, right }) => sorted({ left: asBefore(left), right: asBefore(right) })));
    expect(sheet.map((row) => now.has(sorted(pairOf(row))))).toEqual(overruling.map(({ label }) => label === "y"));
  });

  it("is read rightly whatever the fields are called, and keeps formulas as text", async () => {
    const left = people.slice(0, 80).map(({ id, surname, town, street, email }) => ({
      id,
      label: `=${surname}`,
      source: town,
      score: street,
      key_id: email,
    }));
    const fields = Object.fromEntries(["label", "source", "score", "key_id"].map((name) => [name, { type: "text" }]));
    const { sheet, readBack } = await sheetOf(await match({ left, config: { id: "id", fields } }, quiet), 3);
    expect(sheet.map((row) => row["label (left)"].slice(0, 2))).toEqual(["'=", "'=", "'="]);
    const labels = await readBack(csvOf(sheet.map((row) => ({ ...row, label: "no" }))));
    expect([...labels]).toEqual(sheet.map((row) => ({ ...pairOf(row), match: false })));
  });

  it("is written again only over one that nobody has worked in", async () => {
    const { sheet, write, read, run } = await sheetOf(await shopResult(), 3);
    const again = () => run("predict", ...SHOPS, "--model", SHOP_MODEL, "--review", "r.csv");
    expect(again().status).toBe(0);
    const edited = [{ label: "y" }, { label: "unsure" }, { label: "ask Kim" }, { note: "same" }].map((edit) =>
      csvOf([{ ...sheet[0], ...edit }]),
    );
    for (const text of [...edited, "left_id,right_id\na1,b1\n"]) {
      write("r.csv", text);
      expect(again()).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(/r.csv holds answers/) });
      expect(run("audit", ...SHOPS, "--out", "r.csv").status).toBe(2);
      expect(read("r.csv")).toBe(text);
    }
  });

  it("is obeyed together with earlier answers, and a clash names both files", async () => {
    const { sheet, write, ok, run } = await sheetOf(await shopResult(), 1);
    write("r.csv", csvOf([{ ...sheet[0], label: "y" }]));
    const [{ left, right }] = (await shopResult()).matches;
    write("earlier.csv", `left_id,right_id,label\n${left},${right},no\n`);
    const words = ["predict", ...SHOPS, "--model", SHOP_MODEL, "--labels", "earlier.csv", "--labels", "r.csv"];
    const found = parseCsv(ok(...words).stdout).map(pairOf);
    expect(found).toContainEqual(pairOf(sheet[0]));
    expect(found).not.toContainEqual({ left, right });
    write("earlier.csv", `left_id,right_id,label\n${sheet[0].left_id},${sheet[0].right_id},no\n`);
    expect(run(...words)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("line 2 of earlier.csv and line 2 of r.csv"),
    });
  });
});
