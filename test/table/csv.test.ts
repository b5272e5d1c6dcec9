import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { sniffDialect } from "../../src/read/csv/dialect.ts";
import { CsvTokenizer, cellsOf } from "../../src/table/csv-tokenizer.ts";
import { file, folder, read, readPath, refusal, script } from "./files.ts";

const CLEAN = "id,name,price\n007,José O’Neil,5 €\n7,Zoë,12\n";
const ROWS = [
  { id: "007", name: "José O’Neil", price: "5 €" },
  { id: "7", name: "Zoë", price: "12" },
];

describe("a file saved another way gives the same rows", () => {
  test.each(
    Object.entries({
      "a byte-order mark": `\uFEFF${CLEAN}`,
      "UTF-16": iconv.encode(CLEAN, "utf-16le", { addBOM: true }),
      "UTF-16 with no mark": iconv.encode(CLEAN, "utf-16be"),
      "UTF-32": iconv.encode(CLEAN, "utf-32le", { addBOM: true }),
      "Windows-1252": iconv.encode(CLEAN, "windows-1252"),
      gzip: gzipSync(CLEAN),
      "mixed line ends": CLEAN.replace("\n", "\r").replace("\n", "\r\n"),
      "no last line end": CLEAN.trimEnd(),
      semicolons: CLEAN.replaceAll(",", ";"),
      tabs: CLEAN.replaceAll(",", "\t"),
      pipes: CLEAN.replaceAll(",", "|"),
      "a sep= line": `sep=~\n${CLEAN.replaceAll(",", "~")}`,
      "a title": `Customers\nExported today,,\n\n${CLEAN}`,
      "a title that has a comma": `Customers, 2020\n${CLEAN.replaceAll(",", ";")}`,
      "empty rows": `\n${CLEAN.replaceAll("\n", "\n,,\n \n")}\x1a`,
      "empty columns at the end": CLEAN.replaceAll("\n", ",,\n"),
      "padded names": CLEAN.replace("name", " name "),
      "spaces around quotes": CLEAN.replace("Zoë", ' "Zoë" '),
      "a Markdown fence": `\`\`\`csv\n${CLEAN}\`\`\`\n`,
    }),
  )("with %s", async (_, content) => {
    expect((await read(content)).rows).toEqual(ROWS);
  });

  test("on standard input", () => {
    const args = script('console.log(JSON.stringify([...(await readTable("-"))]))');
    expect(JSON.parse(spawnSync(process.execPath, args, { input: gzipSync(CLEAN) }).stdout)).toEqual(ROWS);
  });
});

describe("code pages", () => {
  test.each([
    ["windows-1252", "Müller|Straße|François|São Paulo|£5|Åse|½ inch|L’Oréal®"],
    ["windows-1250", "Łukasz Wałęsa|Dvořák|Gdańsk|Dąbrowski"],
    ["macintosh", "Müller|José|François|Köln"],
    ["cp850", "Müller|José|François|Köln"],
    ["windows-1251", "Иван Петров|Москва|Анна Смирнова"],
    ["koi8-r", "Иван Петров|Москва|Анна Смирнова"],
    ["windows-1253", "Γιώργος Παπαδόπουλος|Αθήνα|Μαρία"],
    ["windows-1256", "محمد علي|القاهرة|فاطمة الزهراء"],
    ["shift_jis", "山田太郎|東京都の会社です|すずき はなこ|カタカナ"],
    ["gb18030", "王伟|北京市朝阳区|上海有限公司|中国人民大学|李娜"],
    ["euc-kr", "김민준|서울특별시|이서연|대한민국 주식회사"],
  ])("%s is recognised, and the guess is announced", async (encoding, names) => {
    const { rows, warnings } = await read(iconv.encode(`name\n${names.replaceAll("|", "\n")}\n`, encoding));
    expect(rows.map(({ name }) => name).join("|")).toBe(names);
    expect(warnings).toMatch(new RegExp(`read as ${encoding}.*--encoding`));
  });

  test("a given encoding is used without a warning", async () => {
    const { rows, warnings } = await read(iconv.encode("name\nĞış\n", "windows-1254"), { encoding: "windows-1254" });
    expect([rows, warnings]).toEqual([[{ name: "Ğış" }], ""]);
  });

  test("an accent after megabytes of ASCII is still decoded", async () => {
    const { rows } = await read(Buffer.from(`name\n${`${"x".repeat(99)}\n`.repeat(20_000)}Zoë\n`, "latin1"));
    expect(rows.at(-1)).toEqual({ name: "Zoë" });
  });

  test.each(["utf-8", "utf-16le"])("characters survive the cuts between chunks in %s", async (encoding) => {
    const { rows } = await read(Buffer.from(`\uFEFFname\n${"😀é李xy\n".repeat(150_000)}`, encoding));
    expect(new Set(rows.map(({ name }) => name))).toEqual(new Set(["😀é李xy"]));
  });

  test.skipIf(!process.env.SELFSAME_DATA).each([
    ["Amazon.csv", 1363],
    ["Google.csv", 3226],
  ])("the Latin-1 file %s needs no flag", async (name, size) => {
    const { rows, warnings } = await readPath(join(process.env.SELFSAME_DATA, "amazon-google-original", name));
    expect(rows).toHaveLength(size);
    expect(warnings).toContain("windows-1252");
  });
});

describe("cells", () => {
  test("quotes that are part of the text stay", async () => {
    const { rows } = await read('a,b\n24" screen,"Tiny" Tim\n"x ""y""\nz",""\n');
    expect(rows).toEqual([
      { a: '24" screen', b: '"Tiny" Tim' },
      { a: 'x "y"\nz', b: "" },
    ]);
  });

  test("decimal commas do not pass for the delimiter", async () => {
    expect((await read("id;price\n1;2,5\n2;3,5\n")).rows[0]).toEqual({ id: "1", price: "2,5" });
  });

  test("__proto__ and constructor are ordinary words", async () => {
    const { rows } = await read("__proto__,constructor\nconstructor,__proto__\n");
    expect(JSON.stringify(rows)).toBe('[{"__proto__":"constructor","constructor":"__proto__"}]');
  });

  test("a column with content and no name is kept", async () => {
    expect((await read(",name\n0,Ann\n1,Bo\n")).rows[1]).toEqual({ unnamed: "1", name: "Bo" });
  });

  test("short rows and skipped titles are announced", async () => {
    const { rows, warnings } = await read("Report\na,b,c\n1,2,3\n4,5\n6,7,8\n");
    expect(rows[1]).toEqual({ a: "4", b: "5", c: "" });
    expect(warnings).toMatch(/"Report".*--header-row.*1 row with fewer cells.*line 4/s);
  });

  test("options overrule the guesses", async () => {
    const { rows, warnings } = await read("x,y\na:b,c\n1:2,3\n", { delimiter: ":", headerRow: 2 });
    expect([rows, warnings]).toEqual([[{ a: "1", "b,c": "2,3" }], ""]);
  });
});

describe("refusals name the place and the remedy", () => {
  test.each([
    ['a,b\n"1\n1",2\n3,4,5\n', /table.csv has 3 cells on line 4.*--delimiter/s],
    ['a,b\n1,2\n3,"x\n4,5\n', /unclosed quote on line 3/],
    ['a,b\n1,"x\n2,"y"\n', /unclosed quote on line 2/],
    ["Ann,a7,a7\nBo,a8,a9\n", /"a7" twice, as columns 2 and 3/],
    ["", /is empty/],
    [Buffer.concat([Buffer.from("a\né\nö\n"), Buffer.from([0xe9, 10])]), /line 4 is not.*--encoding/s],
    [gzipSync(CLEAN).subarray(0, 30), /cut short/],
    [Buffer.from("d0cf11e0a1b11ae1", "hex"), /Excel workbook/],
    ["<!DOCTYPE html><p>Not found", /HTML/],
  ])("case %#", async (content, message) => {
    await expect(read(content)).rejects.toMatchObject(refusal(message));
  });

  test.each([
    [{ encoding: "klingon" }, /--encoding/],
    [{ delimiter: "ab" }, /--delimiter/],
    [{ format: "xml" }, /--format/],
    [{ format: "xlsx" }, /--format/],
    [{ headerRow: 9 }, /--header-row/],
  ])("the option %j", async (options, message) => {
    await expect(read(CLEAN, options)).rejects.toMatchObject(refusal(message));
  });

  test("a missing file or a folder", async () => {
    await expect(readPath(join(folder(), "no.csv"))).rejects.toMatchObject(refusal(/no.csv.*no such file/));
    await expect(readPath(folder())).rejects.toMatchObject(refusal(/is a folder/));
  });
});

test("an aborted read rejects with the signal's reason", async () => {
  const controller = new AbortController();
  const reading = readPath(file(CLEAN), { signal: controller.signal });
  controller.abort("enough");
  await expect(reading).rejects.toBe("enough");
});

test("the first bytes of a file are enough to tell its layout", () => {
  const head = Buffer.from("\uFEFFid;name\n1;Zoë\n2;Zoë").subarray(0, -1);
  expect(sniffDialect("head", head, false)).toEqual({ delimiter: ";", headerRow: 1, names: ["id", "name"] });
});

test("the tokenizer agrees with csv-parse, wherever its input is cut", () => {
  const cell = fc.string({ unit: fc.constantFrom(...'ab é,;"\r\n\t😀') });
  const row = fc.tuple(fc.array(cell, { minLength: 2 }), fc.constantFrom("\n", "\r", "\r\n"));
  const quote = (text) => (/[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  const property = fc.property(fc.array(row), fc.integer({ min: 1, max: 20 }), (rows, step) => {
    const bytes = Buffer.from(rows.map(([cells, end]) => cells.map(quote).join(",") + end).join(""));
    const found = [];
    const tokenizer = new CsvTokenizer("text", ",", (row) => found.push(cellsOf(row)));
    for (let at = 0; at < bytes.length; at += step) tokenizer.write(bytes.subarray(at, at + step));
    tokenizer.end();
    expect(found).toEqual(parse(bytes, { relax_column_count: true, record_delimiter: ["\r\n", "\n", "\r"] }));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
