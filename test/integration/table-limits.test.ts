import { spawnSync } from "node:child_process";
import { gzipSync } from "node:zlib";
import { parquetWriteBuffer } from "hyparquet-writer";
import { expect, test } from "vitest";
import { file, script, workbook } from "../table/files.ts";

const MB = 2 ** 20;
const cell = (address) => `<c r="${address}"><v>1</v></c>`;
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

const CASES = {
  "a gzip bomb": [() => Buffer.concat(Array(500).fill(gzipSync("aaaaaaa\n".repeat(MB)))), /unpacks to more than/],
  "an xlsx bomb": [() => workbook(`<row>${" ".repeat(1000)}</row>`.repeat(60_000)), /unpacks to more than/],
  "a Parquet bomb": [
    () => {
      const columnData = [{ name: "a", type: "STRING", data: times(40, (i) => `${i}${"a".repeat(MB)}`) }];
      return Buffer.from(
        parquetWriteBuffer({ columnData, codec: "GZIP", compressors: { GZIP: gzipSync }, statistics: false }),
      );
    },
    /unpacks to more than/,
  ],
  "a quote that swallows the file": [() => `a,b\n1,"${"x\n".repeat(10 * MB)}`, /cell longer than 8 MB on line 2/],
  "too many columns": [() => ",".repeat(MB), /more than 16384 columns/],
  "a wide header over short rows": [() => `${times(16_000, (i) => `c${i}`)}\n${"x\n".repeat(MB)}`, /nearly all/],
  "a new key in every record": [() => times(100_000, (i) => `{"k${i}":1}`).join("\n"), /nearly all/],
  "deep nesting": [() => '{"a":'.repeat(MB), /more than 64 levels/],
  "a stray cell in the far corner of a sheet": [
    () =>
      workbook(
        `<row r="1">${cell("A1")}</row><row r="2">${cell("A2")}</row><row r="1048576">${cell("XFD1048576")}</row>`,
      ),
    /^1 rows.*"1", from row 1048576, which was taken for totals or notes and left out/,
  ],
};

test.each(Object.keys(CASES))("%s is dealt with in little memory", (name) => {
  const [make, message] = CASES[name];
  const body = `
    const before = process.resourceUsage().maxRSS;
    const warnings = [];
    const read = readTable(process.argv[1], { onWarning: (message) => warnings.push(message) });
    const outcome = await read.then((table) => table.size + " rows " + warnings, String);
    console.log(JSON.stringify({ outcome, grownMb: (process.resourceUsage().maxRSS - before) / 1024 }));`;
  const { stdout, stderr } = spawnSync(process.execPath, ["--max-old-space-size=128", ...script(body), file(make())]);
  expect(String(stderr)).toBe("");
  const { outcome, grownMb } = JSON.parse(stdout);
  expect(outcome).toMatch(message);
  expect(grownMb).toBeLessThan(256);
});
