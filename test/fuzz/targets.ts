/** For each parser, how to make an input from a seeded source of numbers, and how to give it to the public API. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inferConfig, Matcher, readLabels, readTable } from "#dist/index.js";
import { workbookParts, zip } from "../table/archive.ts";

/** Gives a whole number below its argument. */
type Below = (limit: number) => number;

const QUIET = { onWarning() {}, threads: 1 };
const fixture = (path: string) => join(import.meta.dirname, "..", path);
const pick = (below: Below, items) => items[below(items.length)];
const some = (below: Below, most: number, make) => Array.from({ length: 1 + below(most) }, make);
/** Now and then a piece is repeated many times, which shows up any work that grows faster than the input. */
const piece = (below: Below, pieces) => pick(below, pieces).repeat(below(60) === 0 ? 20_000 : 1);

/** Inserts, overwrites, cuts and copies spans. Bytes are given as Latin-1. */
function mutate(below: Below, text: string, pieces: string[]): string {
  return some(below, 4, () => 0).reduce((text) => {
    const at = below(text.length + 1);
    const from = below(text.length + 1);
    const added = pick(below, [piece(below, pieces), piece(below, pieces), text.slice(from, from + below(60)), ""]);
    return text.slice(0, at) + added + text.slice(at + pick(below, [0, added.length, added.length, below(20)]));
  }, text);
}

const file = (make: (below: Below) => Buffer) => async (below: Below, folder: string) => {
  const path = join(folder, "input");
  writeFileSync(path, make(below));
  for (const _ of await (below(4) === 0 ? readLabels : readTable)(path, QUIET));
};

const text = (sample: string, pieces: string[]) =>
  file((below) => Buffer.from(mutate(below, sample, pieces), "latin1"));

const BYTES = [
  "\0",
  "\x01",
  "\x7f",
  "\x80",
  "\xff",
  "\xff\xff\xff\x7f",
  "\xfe\xff\xff\xff\x0f",
  "\0\0\0\0",
  "PK\x01\x02",
];

/** Overwrites bytes in place, so that the file's offsets still lead somewhere. */
const binary = (...paths: string[]) =>
  file((below) => {
    const bytes = readFileSync(fixture(pick(below, paths)));
    some(below, 3, () =>
      bytes.write(pick(below, [...BYTES, String.fromCharCode(below(256))]), below(bytes.length), "latin1"),
    );
    return bytes;
  });

const SHEET = workbookParts(
  '<row r="1"><c t="s"><v>0</v></c><c r="B1" t="inlineStr"><is><r><t>b&amp;</t></r></is></c></row>' +
    '<row r="2"><c s="0"><v>36526.5</v></c><c s="1"><v>5550100</v></c><c s="2"><f>A2</f><v>0</v></c></row>',
  {
    formats: ["d/m/yy", "[<=99]00;000-0000", "[h]:mm"],
    settings: '<workbookPr date1904="1"/><calcPr fullCalcOnLoad="1"/>',
  },
);
const XML_PARTS = { ...SHEET, "xl/sharedStrings.xml": "<sst><si><t><![CDATA[a]]>_x000D_</t></si></sst>" };
const XML = [
  ..."<>&\"'/;[0#-9Z ",
  "<row>",
  "</c>",
  "<a>",
  "<![CDATA[",
  "<!--",
  "&#x110000;",
  "&#0;",
  "1e999",
  '<!DOCTYPE a [<!ENTITY e "&e;">]>',
];

const storedModel = (name: string) => JSON.parse(readFileSync(fixture(`fixtures/format-1/${name}.model.json`), "utf8"));
const storedRows = async (name: string) =>
  [...(await readTable(fixture(`fixtures/format-1/${name}.csv`)))].slice(0, 12);

async function predict(json: unknown, [left, right]: object[][]) {
  const { matches } = await (await Matcher.fromJSON(json)).predict({ left, right }, QUIET);
  if (!matches.every(({ score }) => score >= 0 && score <= 1)) throw new Error("A score is no probability.");
}

const TABLES = { people: ["people"], shops: ["shop-a", "shop-b"] };

/** Fills a column of a stored model's tables. The cells go through inference, and through that column's parser. */
const cells = (name: string, column: string, samples: string[], pieces: string[]) => async (below: Below) => {
  const tables = await Promise.all(TABLES[name].map(storedRows));
  for (const row of tables.flat()) {
    row[column] = below(2) ? pick(below, samples) : mutate(below, pick(below, samples), pieces);
  }
  inferConfig({ left: tables[0], right: tables[1] });
  await predict(storedModel(name), tables);
};

const ODD_VALUES = [
  null,
  true,
  -1,
  0,
  0.5,
  1e9,
  1e308,
  -1e308,
  "",
  "x",
  "__proto__",
  "(",
  [],
  {},
  [[]],
  [null],
  undefined,
];

/** Replaces, removes or copies a few values, chosen by walking down from the top. */
async function model(below: Below) {
  const name = pick(below, Object.keys(TABLES));
  const json = storedModel(name);
  const place = () => {
    let [parent, key] = [json, pick(below, Object.keys(json))];
    while (parent[key] && typeof parent[key] === "object" && Object.keys(parent[key]).length > 0 && below(8) > 0) {
      [parent, key] = [parent[key], pick(below, Object.keys(parent[key]))];
    }
    return [parent, key];
  };
  some(below, 2, () => {
    const [[parent, key], [other, otherKey]] = [place(), place()];
    if (Array.isArray(parent) && below(4) === 0) parent.splice(key, below(2), ...(below(2) ? [parent[0]] : []));
    else parent[key] = structuredClone(below(4) === 0 ? other[otherKey] : pick(below, ODD_VALUES));
  });
  await predict(json, await Promise.all(TABLES[name].map(storedRows)));
}

export const TARGETS = {
  csv: text('Report\n\nid,name,mass\n,,kg\n1,"Ann, ""A""",2.5\r\n2,Bo,3\n3,Cy,1\nTotal,,6.5\n\nSource: us\n', [
    ...',;\t|"\r\n \0(1a\xe9\xff',
    ...["sep=", "\xef\xbb\xbf", "\xff\xfe", "\x1f\x8b", "```", "1,", "a\n"],
  ]),
  json: text('[{"id":12345678901234567,"at":{"a":[1,{"b":"\\""}]}},\n{"id":NaN}]', [...'{}[]:,"\\\n1e-', '{"a":']),
  zip: binary("table/fixtures/people.xlsx"),
  xml: file((below) => {
    const part = pick(below, Object.keys(XML_PARTS));
    return zip({ ...XML_PARTS, [part]: mutate(below, XML_PARTS[part], XML) });
  }),
  parquet: binary("table/fixtures/people.parquet", "table/fixtures/types.parquet"),
  dates: cells(
    "people",
    "date_of_birth",
    ["1984-03-04", "4/3/84", "Sun, 4th March 1984 at 9:30 pm", "1984年3月4日", "30745", "19840304T09:30:00+01:00"],
    [..."0139-/.,: t年٣", "may", "00", "99999", "1 "],
  ),
  numbers: cells(
    "shops",
    "price",
    ["1,234.50", "-1 234,5 €", "(12)", "1e-7", "3 kg", "1'000", "12 %", "1,00,000", "1/2 in"],
    [..."019.,' -+e$(%٣½", "1e999", "000", "kg", "1,"],
  ),
  models: model,
};
