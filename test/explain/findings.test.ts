import { expect, test } from "vitest";
import { match, readTable, review } from "../../src/index.ts";
import { linker, shops } from "../matcher/support.ts";
import { SHOP_MODEL, sample, workspace } from "../support/cli.ts";

const quiet = { threads: 1, onWarning() {} };
const contacts = [...(await readTable(sample("contacts.csv")))];
const SHOPS = [sample("shop-a.csv"), sample("shop-b.csv")];

let trained: ReturnType<typeof match>;
async function explain(pair: [string, string], changes = {}) {
  trained ??= match({ left: contacts }, quiet);
  const left = contacts.map((row) => (row.id === pair[1] ? { ...row, ...changes } : row));
  return (await trained).matcher.explain({ left, pair }, quiet);
}

test("values that are only written differently are the same", async () => {
  const { summary, findings } = await explain(["1", "3"]);
  expect(summary).toBe("Same born, address and phone. Similar name (same name, by a nickname).");
  expect(findings[3]).toEqual({ heading: "phone", agreement: "same", detail: "written differently" });
  expect((await explain(["1", "3"], { phone: "7946 0301" })).findings[3].agreement).toBe("same");
  expect((await explain(["1", "3"], { phone: "020 7946 0310" })).findings[3].agreement).toBe("similar");
  expect((await explain(["1", "3"], { phone: "0161 496 0999" })).summary).toMatch(/Different phone\./);
});

test.each([
  ["5 Qarry Lnae", "similar", /^only typos apart/],
  ["5 Qaurry Laen", "similar", /^only typos apart, but counted against them: another street$/],
  ["41 Oak Lane", "different", /^another street$/],
  ["6 Quarry Lane", "different", /^another house/],
])("beside 5 Quarry Lane, %s is %s", async (address, agreement, detail) => {
  const { findings } = await explain(["6", "7"], { address });
  expect(findings[2]).toMatchObject({ agreement, detail: expect.stringMatching(detail) });
});

test.each(["", "n/a"])("a field that one record has as %j pushes neither way", async (born) => {
  const { steps, summary } = await explain(["6", "7"], { born });
  expect(steps.find(({ name }) => name === "born")).toMatchObject({ logOdds: 0, parts: [] });
  expect(summary).toContain("Only 6 has born.");
});

test("a field goes by each table's own column, and a conflict of the whole record is named", async () => {
  const { summary, findings } = await (await linker()).explain({ ...shops, pair: ["a116", "b285"] }, quiet);
  expect(findings.map(({ heading }) => heading)).toEqual([
    "title / name",
    "description",
    "brand / manufacturer",
    "price",
  ]);
  expect(summary).toMatch(
    /^Same brand \/ manufacturer\. .*Only a116 has description\. Counted against them: .*another size/,
  );
});

test("the review sheet has the reasons of explain", async () => {
  const result = await match(shops, quiet);
  const pairs = await review(result, { size: 3 });
  expect(pairs).toHaveLength(3);
  for (const { left, right, reason } of pairs)
    expect(reason).toContain((await result.matcher.explain({ ...shops, pair: [left, right] }, quiet)).summary);
});

test("explain and the report give the same reasons, name no absent feature, and say how to answer the pair", () => {
  const { ok, json, read } = workspace();
  ok("predict", ...SHOPS, "--model", SHOP_MODEL, "--report", "report.html");
  const report = read("report.html");
  const [command, left, right] = /selfsame label shop-a.csv shop-b.csv --labels answers.csv --pair (\w+) (\w+)/.exec(
    report,
  );
  const call = ["explain", ...SHOPS, "--model", SHOP_MODEL, "--pair", left, right];
  const [{ summary }, { stdout, stderr }] = [json(...call), ok(...call)];
  expect(stderr.replaceAll(sample("/"), "")).toContain(command);
  for (const text of [report, stdout]) {
    expect(text).toContain(summary);
    expect(text).not.toMatch(/\((no|yes)\)/);
  }
});

test("a report names the commands that take --threshold, since its own may not", () => {
  const { ok, read } = workspace();
  ok("train", ...SHOPS, "--labels", sample("labels.csv"), "--out", "model.json", "--report", "report.html");
  expect(read("report.html").match(/[^.]*--threshold/g)).toEqual([
    " To match at it, give it to match or predict as --threshold",
  ]);
});
