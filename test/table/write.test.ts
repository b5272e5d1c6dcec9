import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, linkSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { writeWhole } from "../../src/table/whole-file.ts";
import { checkOutputs } from "../../src/write/check.ts";
import { file, folder, readPath, refusal, script } from "./files.ts";
import { writeRows } from "./write-rows.ts";

const text = (path) => readFileSync(path, "utf8");
const isUntouched = (path) => expect([text(path), readdirSync(dirname(path))]).toEqual(["old", ["table.csv"]]);

describe("rows", () => {
  test.each(["csv", "tsv", "csv.gz", "jsonl", "json", "parquet"])("come back the same from .%s", async (extension) => {
    const unit = fc.oneof(fc.constantFrom(...',;|\t"\r\n =\\'), fc.string({ unit: "grapheme", maxLength: 1 }));
    const property = fc.asyncProperty(fc.array(fc.tuple(fc.string({ unit }), fc.string({ unit }))), async (cells) => {
      const path = join(folder(), `out.${extension}`);
      const rows = cells.map((row, i) => [i, ...row]);
      await writeRows(path, ["id", "a; b", "__proto__"], rows, { rawCells: true });
      expect((await readPath(path)).rows.map(Object.values)).toEqual(rows.map((row) => row.map(String)));
    });
    await fc.assert(property, { seed: 5, numRuns: 30 });
  });

  test("span several Parquet row groups", async () => {
    const path = join(folder(), "out.parquet");
    const rows = Array.from({ length: 60_000 }, (_, i) => [`r${i}`, i < 55_000 ? 1 : 0.25]);
    await writeRows(path, ["left_id", "score"], rows);
    const read = (await readPath(path)).rows;
    expect([read.length, read.at(-1)]).toEqual([60_000, { left_id: "r59999", score: "0.25" }]);
  });

  test("keep formulas as text, and numbers as numbers", async () => {
    const path = file("");
    const cells = ["=1+1", "@x", " +A1", "-2+3", "\t=1", "a;=1", "-1.5", -2, "-"];
    await writeRows(path, ["=name"], [cells]);
    expect(text(path)).toBe(`'=name\n'=1+1,'@x,' +A1,'-2+3,"'\t=1","a;=1",-1.5,-2,-\n`);
  });

  test("end quietly when the pipe closes", async () => {
    const body = 'await writeRows(undefined, ["n"], (function* () { for (;;) yield [1]; })())';
    const child = spawn(process.execPath, script(body));
    let errors = "";
    child.stderr.on("data", (chunk) => {
      errors += chunk;
    });
    await once(child.stdout, "data");
    child.stdout.destroy();
    expect([(await once(child, "close"))[0], errors]).toEqual([0, ""]);
  });
});

describe("the old file stays, with no draft beside it", () => {
  test("after an abort", async () => {
    const path = file("old");
    await expect(writeRows(path, ["a"], [[1]], { signal: AbortSignal.abort("stop") })).rejects.toBe("stop");
    isUntouched(path);
  });

  test("after an error half way", async () => {
    const path = file("old");
    function* failing() {
      yield "new";
      throw new Error("broken");
    }
    await expect(writeWhole(path, failing())).rejects.toThrow("broken");
    isUntouched(path);
  });

  test.skipIf(process.platform === "win32")("after Ctrl-C", async () => {
    const path = file("old");
    const slow =
      'async function* () { yield "new"; console.log("begun"); await new Promise((go) => setTimeout(go, 60000)); }';
    const child = spawn(process.execPath, [...script(`await writeWhole(process.argv[1], (${slow})())`), path]);
    await once(child.stdout, "data");
    child.kill("SIGINT");
    const [status, signal] = await once(child, "close");
    expect(signal ?? status).toBeOneOf(["SIGINT", 130]);
    isUntouched(path);
  });

  test.skipIf(process.platform === "win32")("when room runs out", () => {
    const path = file("old");
    const args = [...script('await writeWhole(process.argv[1], "x".repeat(9e6))'), path];
    const { stderr } = spawnSync("sh", ["-c", 'ulimit -f 4000; exec "$@"', "sh", process.execPath, ...args]);
    expect(String(stderr)).toContain("no room");
    isUntouched(path);
  });
});

describe.skipIf(process.platform === "win32")("places", () => {
  test("folders are made, and links and modes are kept", async () => {
    const [target, link, dangling] = [file("old"), join(folder(), "link"), join(folder(), "dangling")];
    chmodSync(target, 0o660);
    symlinkSync(target, link);
    symlinkSync("a/b.txt", dangling);
    await writeWhole(link, "new");
    await writeWhole(dangling, Buffer.from("made"));
    expect([text(target), statSync(target).mode & 0o777, lstatSync(link).isSymbolicLink()]).toEqual([
      "new",
      0o660,
      true,
    ]);
    expect(text(join(dirname(dangling), "a/b.txt"))).toBe("made");
  });

  test("a pipe and standard output are written, not replaced", async () => {
    const pipe = join(folder(), "pipe");
    spawnSync("mkfifo", [pipe]);
    const [{ rows }] = await Promise.all([readPath(pipe), writeWhole(pipe, "a\n1\n")]);
    expect([rows, statSync(pipe).isFIFO()]).toEqual([[{ a: "1" }], true]);
    expect(String(spawnSync(process.execPath, script('await writeWhole("/dev/stdout", "hi")')).stdout)).toBe("hi");
  });

  test("an output may not be an input, under any name", async () => {
    const [input, soft, hard] = [file("a"), join(folder(), "soft"), join(folder(), "hard")];
    symlinkSync(input, soft);
    linkSync(input, hard);
    for (const output of [input, soft, hard]) {
      await expect(checkOutputs([output], [undefined, input])).rejects.toMatchObject(refusal(/overwrite the input/));
    }
  });

  test("outputs are checked before any is made", async () => {
    const place = folder();
    const check = (...outputs) => checkOutputs(outputs, []);
    await expect(check(`${place}/a/x`, `${place}/a/./x`)).rejects.toMatchObject(refusal(/other output/));
    await expect(check(place)).rejects.toMatchObject(refusal(/is a folder/));
    await expect(check(join(file(""), "x"))).rejects.toMatchObject(refusal(/is a file/));
    await expect(check(`${place}/x.xls`)).rejects.toMatchObject(refusal(/\.csv/));
    await check(`${place}/a/x`, undefined, "/dev/null", "/dev/null");
    expect(readdirSync(place)).toEqual([]);
  });
});
