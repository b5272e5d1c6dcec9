import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { AnswerFile } from "../../src/app/labelling/answer-file.ts";
import { InputError, readLabels } from "../../src/index.ts";
import { workspace } from "../support/cli.ts";

const HEADER = "left_id,right_id,label\n";
const NO = { left: "a9", right: "b9", answer: "non-match" } as const;

async function open(content?: string | Uint8Array, name = "labels.csv", options = {}) {
  const space = workspace(content === undefined ? {} : { [name]: content });
  const warnings: string[] = [];
  const file = await AnswerFile.open(
    space.path(name),
    { linking: true, ...options },
    { onWarning: (message) => warnings.push(message) },
  );
  return { file, warnings, space, text: () => space.read(name) };
}

describe("the labels file", () => {
  it("is made by the first answer, and undo leaves its header", async () => {
    const { file, space, text } = await open();
    expect(space.list()).toEqual([]);
    file.add(NO);
    expect(text()).toBe(`${HEADER}a9,b9,non-match\n`);
    file.removeLast();
    expect(text()).toBe(HEADER);
    expect(file.last).toBeUndefined();
  });

  it.each([
    ["extra columns", 'note,label,right_id,left_id\n"x, y",1,b1,a1\n', ",0,b9,a9\n"],
    ["a spreadsheet's dialect", "\uFEFFleft_id;right_id;label\r\na1;b1;yes\r\n", "a9;b9;no\r\n"],
    ["tabs", "ltable_id\trtable_id\tlabel\na1\tb1\ttrue\n", "a9\tb9\tfalse\n"],
    ["a data frame's index", ",left_id,right_id,label\n0,a1,b1,1\n", ",a9,b9,0\n"],
    ["no last line end", `${HEADER}a1,b1,match`, "\na9,b9,non-match\n"],
    ["a last cell of two lines", 'left_id,right_id,label,note\na1,b1,1,"x\ny"', "\na9,b9,0,\n"],
  ])("keeps every byte of a file with %s, and adds rows in its style", async (_, before, added) => {
    const { file, text } = await open(before);
    expect([...(file.earlier.labels ?? [])]).toEqual([{ left: "a1", right: "b1", match: true }]);
    file.add(NO);
    expect(text()).toBe(before + added);
    expect([...(await readLabels(file.path))].at(-1)).toEqual({ left: "a9", right: "b9", match: false });
  });

  it("quotes awkward ids, and guards those that a spreadsheet would run", async () => {
    const { file, space } = await open();
    file.add({ left: 'a,"1"\nx', right: "=1+1", answer: "unsure" });
    expect(space.rows("labels.csv")).toEqual([{ left_id: 'a,"1"\nx', right_id: "'=1+1", label: "unsure" }]);
  });

  it("can be marked so that the tables' encoding does not garble its ids", async () => {
    const { file } = await open(undefined, "labels.csv", { marked: true });
    file.add({ left: "é1", right: "ü2", answer: "match" });
    const labels = await readLabels(file.path, { encoding: "windows-1252" });
    expect([...labels]).toEqual([{ left: "é1", right: "ü2", match: true }]);
  });

  it("remembers unsure pairs, but not those with an empty label", async () => {
    const { file } = await open(`${HEADER}a1,b1,unsure\na2,b2,\n`);
    expect(file.earlier).toEqual({ labels: undefined, unsure: [{ left: "a1", right: "b1" }] });
  });

  it("survives being cut at any byte, with every whole answer kept and no wrong one gained", async () => {
    const lines = [HEADER, "a1,b1,match\n", '"é,2",b22,non-match\n', "a3,b3,unsure\n"];
    const pairs = [
      { left: "a1", right: "b1", match: true },
      { left: "é,2", right: "b22", match: false },
    ];
    const bytes = Buffer.from(lines.join(""));
    for (let length = 0; length <= bytes.length; length++) {
      const cut = bytes.subarray(0, length);
      const { file } = await open(cut);
      file.add(NO);
      const read = [...(await readLabels(file.path, { onWarning() {} }))];
      expect(read.pop()).toEqual({ left: "a9", right: "b9", match: false });
      expect(read).toEqual(pairs.slice(0, read.length));
      expect(read.length).toBeGreaterThanOrEqual(Math.min(2, cut.toString().split("\n").length - 2));
    }
  });

  it("says which torn line it removed", async () => {
    const { warnings, text } = await open(`${HEADER}a1,b1,match\na2,b2,non-ma`);
    expect(warnings).toEqual([expect.stringContaining('"a2,b2,non-ma"')]);
    expect(text()).toBe(`${HEADER}a1,b1,match\n`);
  });

  it.each([
    ["only matches", "labels.csv", "left_id,right_id\na1,b1\n", /no label column/],
    ["no header", "labels.csv", "a1,b1,1\na2,b2,0\n", /which ids are left/],
    ["columns that name no side", "labels.csv", "buy_id,abt_id,label\n1,2,1\n", /which ids are left/],
    ["a mistyped last label", "labels.csv", `${HEADER}a1,b1,1\na2,b2,mtach`, /"mtach" on line 3/],
    ["JSON", "labels.csv", '[{"left_id":"a1","right_id":"b1","label":1}]', /plain CSV/],
    ["gzip", "labels.csv", gzipSync(`${HEADER}a1,b1,1\n`), /plain CSV/],
    ["UTF-16", "labels.csv", Buffer.from(`${HEADER}a1,b1,1\n`, "utf16le"), /plain CSV/],
    ["the name of another format", "labels.parquet", "", /plain CSV/],
  ])("refuses a file with %s, and leaves it alone", async (_, name, content, message) => {
    const space = workspace({ [name]: content });
    const before = space.read(name);
    const opening = AnswerFile.open(space.path(name), { linking: true }, {});
    await expect(opening).rejects.toThrow(message);
    await expect(opening).rejects.toBeInstanceOf(InputError);
    expect(space.read(name)).toBe(before);
  });

  it("needs no sides named for one table", async () => {
    const { file, text } = await open("id1,id2,label\n11,12,1\n", "labels.csv", { linking: false });
    file.add(NO);
    expect(text()).toBe("id1,id2,label\n11,12,1\na9,b9,0\n");
  });

  it("changes and withdraws earlier answers, and keeps notes and every other line's bytes", async () => {
    const lines = [
      "\uFEFFleft_id;right_id;label;note\r\n",
      '"a0";b0;yes;\r\n',
      'a1;b1;yes;"x\ny"\r\n',
      "a2;b2;no;\r\n",
      "a3;b3;no;keep",
    ];
    const { file, text } = await open(lines.join(""));
    const answers = { a1: "non-match", a2: null, a3: null };
    await file.revise((pairs) => Array.from(pairs, ({ left }) => answers[left]), [NO]);
    expect(text()).toBe(`${lines[0]}${lines[1]}a1;b1;no;"x\ny"\r\na3;b3;;keep\r\na9;b9;no;\r\n`);
    file.add({ ...NO, left: "a8" });
    expect(text()).toMatch(/a9;b9;no;\r\na8;b9;no;\r\n$/);
  });

  it("neither adds to nor cuts a file that another program has changed", async () => {
    const { file, space, text } = await open();
    file.add(NO);
    const edited = `${text()}a1,b1,match\n`;
    space.write("labels.csv", edited);
    expect(() => file.removeLast()).toThrow(/changed by another program/);
    expect(() => file.add(NO)).toThrow(/changed by another program/);
    await expect(file.revise(() => [], [])).rejects.toThrow(/changed by another program/);
    expect(text()).toBe(edited);
  });
});
