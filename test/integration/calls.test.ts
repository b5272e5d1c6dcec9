import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { watch } from "node:fs";
import { describe, expect, it } from "vitest";
import { CLI, sample, workspace } from "../support/cli.ts";

const files = {
  "t.csv": "id,name\n1,oak table\n2,oak table\n3,pine bed\n",
  "twice.csv": "id,name\n1,oak\n1,fir\n",
  "labels.csv": "left_id,right_id\n1,2\n",
  "strangers.csv": "left_id,right_id\n8,9\n",
  "model.json": '{"format":',
  "config.json": '{"feilds":{}}',
  "old.csv": "old",
};

describe("a wrong call", () => {
  it.each([
    ["trian t.csv", "Did you mean train"],
    ["match", "missing required argument 'tables'"],
    ["match t.csv t.csv t.csv", "are both the source"],
    ["match t.csv --cluster x", "Did you mean --clusters"],
    ["match t.csv --threshold 1.5", "from 0 to 1"],
    ["match t.csv --threads 0", "whole number"],
    ["match t.csv --cardinality some", "one-to-one"],
    ["match t.csv --id id --id name", "given twice"],
    ["match t.csv --labels labels.csv --entity-column name", "cannot be used with"],
    ["match t.csv --config config.json --out old.csv", '"fields"'],
    ["match absent.csv --out old.csv", "absent.csv cannot be read"],
    ["match absent.csv --out .", "it is a folder"],
    ["match twice.csv --out old.csv", 'the id "1" twice, on lines 2 and 3'],
    ["match t.csv --out ./t.csv", "would overwrite the input"],
    ["match t.csv --out new.csv --clusters new.csv", "the other output"],
    ["match t.csv --clusters - --json", "standard output"],
    ["match - -", "standard input"],
    ["train t.csv --labels labels.csv", "--out"],
    ["train t.csv --out new.json", "--labels or --entity-column"],
    ["train t.csv --labels labels.csv --out labels.csv", "would overwrite the input"],
    ["train t.csv --labels strangers.csv --out new.json", "no pair of known ids"],
    ["predict t.csv --model model.json --out old.csv", "model.json"],
    ["predict t.csv --model absent.json", "absent.json"],
    ["compare t.csv --labels labels.csv", "too few entities"],
    ["baseline t.csv", "needs a threshold"],
    ["baseline t.csv --threshold 0.5 --stopwords absent.txt", "absent.txt"],
    ["baseline t.csv --threshold 0.5 --method shared-fields", "no threshold"],
    ["evaluate labels.csv", "--labels"],
    ["init t.csv --id nope", 'no column "nope"'],
  ])("such as `%s` gets one message and status 2, and changes no file", (call, message) => {
    const { run, list, read } = workspace(files);
    const { status, stdout, stderr } = run(...call.split(" "));
    expect(stderr).toContain(message);
    expect(stderr.match(/^error: /gm)).toHaveLength(1);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
    expect(Object.fromEntries(list().map((name) => [name, read(name)]))).toEqual(files);
  });
});

describe("the command", () => {
  it("lists its commands in --help, and has a version", () => {
    const { ok, run } = workspace();
    expect(ok("--help").stdout).toMatch(/match.*train.*predict.*compare.*baseline.*evaluate.*init/s);
    expect(ok("--version").stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
    expect(run()).toMatchObject({ status: 2, stderr: expect.stringContaining("Usage") });
  });

  it("takes a reading flag once for each table", () => {
    const { ok } = workspace({ "a.txt": "sku;name\nA;oak, table\n", "b.txt": "ref|name\nB|oak table\n" });
    const flags = ["--id", "sku", "--id", "ref", "--delimiter", ";", "--delimiter", "|"];
    expect(ok("baseline", "a.txt", "b.txt", "--threshold", "0.9", ...flags).stdout).toBe(
      "left_id,right_id,score\nA,B,1\n",
    );
  });

  it("writes a config that gives the same result as none", () => {
    const { ok, read } = workspace();
    const shops = [sample("shop-a.csv"), sample("shop-b.csv")];
    ok("init", ...shops, "--out", "config.json");
    expect(JSON.parse(read("config.json")).fields).toMatchObject({
      title: { right: "name" },
      price: { type: "money" },
    });
    const matches = (...flags) => ok("baseline", ...shops, "--threshold", "0.5", ...flags).stdout;
    expect(matches("--config", "config.json")).toBe(matches());
  });

  const longOutput = ["baseline", sample("customers.csv"), "--threshold", "0"];

  it("ends quietly when its reader leaves", async () => {
    const child = workspace().start(...longOutput);
    const stderr = child.stderr.toArray();
    child.stdout.once("data", () => child.stdout.destroy());
    expect(await once(child, "close")).toEqual([0, null]);
    expect((await stderr).join("")).not.toMatch(/error|EPIPE|\r/i);
  });

  it("leaves the old file as it was on Ctrl-C", async () => {
    const { start, folder, list, read } = workspace({ "old.csv": "old" });
    const child = start(...longOutput, "--out", "old.csv");
    const watcher = watch(folder, () => {
      watcher.close();
      child.kill("SIGINT");
    });
    expect(await once(child, "close")).toEqual([null, "SIGINT"]);
    expect([list(), read("old.csv")]).toEqual([["old.csv"], "old"]);
  });
});

// util-linux's `script` gives the command a terminal.
describe.skipIf(!spawnSync("script", ["--version"]).stdout?.includes("util-linux"))("on a terminal", () => {
  function onTerminal(folder, call) {
    const env = { ...process.env, NODE: process.execPath, CLI };
    return spawnSync("script", ["-qec", `"$NODE" "$CLI" ${call}`, "/dev/null"], { cwd: folder, env, encoding: "utf8" })
      .stdout;
  }

  it("control characters in ids are spelled out, while a pipe gets them as they are", () => {
    const { folder, ok } = workspace({ "t.csv": "id,name\na\x1b[31m,oak\nb,oak\n" });
    const shown = onTerminal(folder, "baseline t.csv --threshold 0.5");
    expect(shown).toContain("a\\u001b[31m");
    expect(shown).not.toContain("\x1b[31m");
    expect(ok("baseline", "t.csv", "--threshold", "0.5").stdout).toContain("a\x1b[31m");
  });

  it("long work shows its progress", () => {
    const rows = Array.from({ length: 8000 }, (_, id) => `${id},solid oak dining table with six chairs ${id * 7919}`);
    const { folder } = workspace({ "t.csv": ["id,name", ...rows].join("\n") });
    expect(onTerminal(folder, "baseline t.csv --threshold 1")).toMatch(/scoring pairs \d+%/);
  });
});
