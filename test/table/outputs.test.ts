import { spawnSync } from "node:child_process";
import { linkSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { sqlOn } from "../entities/support.ts";
import { startLabelling } from "../labelling/support.ts";
import { deduper } from "../matcher/support.ts";
import { CLI, ROOT, sample, workspace } from "../support/cli.ts";

const PEOPLE = readFileSync(join(ROOT, "test/fixtures/format-2/people.csv"), "utf8");

/** Every kind of input, and an earlier result. */
function withInputs() {
  const space = workspace({
    "in.csv": PEOPLE,
    "long.csv": PEOPLE.replace("Zitheandford", "x".repeat(40_000)),
    "old.csv": "an earlier result",
    "model.json": readFileSync(join(ROOT, "test/fixtures/format-2/people.model.json")),
    "i.db": gunzipSync(readFileSync(join(ROOT, "test/fixtures/index-1/index.db.gz"))),
  });
  for (const folder of ["parts", "encoder"]) mkdirSync(space.path(folder));
  space.write("parts/part-0.csv", PEOPLE);
  space.write("encoder/tokenizer.json", "{}");
  symlinkSync("../in.csv", space.path("parts/part-1.csv"));
  linkSync(space.path("parts/part-0.csv"), space.path("hard.csv"));
  const columns = PEOPLE.split("\n")[0];
  sqlOn(
    space.path("crm.sqlite"),
    `CREATE TABLE people (${columns}); CREATE INDEX everything ON people (${columns}); CREATE TABLE old (v);
    INSERT INTO people (id, surname) VALUES (1, 'Lee'), (2, 'Lee'); INSERT INTO old VALUES (1);
    CREATE VIEW near AS SELECT * FROM people; CREATE VIEW far AS SELECT * FROM near ORDER BY id`,
  );
  const contents = () =>
    readdirSync(space.folder, { recursive: true })
      .sort()
      .map((name) => [name, statSync(space.path(name)).isFile() && readFileSync(space.path(name), "latin1")]);
  return { ...space, contents };
}

const PREDICT = "predict --model model.json";

describe("a call that ends with 2 has changed nothing:", () => {
  test.each([
    [`${PREDICT} in.csv --out absent/../in.csv`, "would overwrite the input in.csv"],
    [`${PREDICT} in.csv --out absent/../model.json`, "would overwrite the input model.json"],
    [`${PREDICT} in.csv --out absent/../crm.sqlite`, "Add the name of a table"],
    [`${PREDICT} in.csv --out absent/../i.db`, "would overwrite the database"],
    [`${PREDICT} in.csv --out old.csv --clusters absent/../old.csv`, "the other output"],
    [`${PREDICT} parts --out parts/part-0.csv`, "would overwrite a part of the input parts"],
    [`${PREDICT} parts --out hard.csv`, "would overwrite a part of the input parts"],
    [`${PREDICT} parts --out in.csv`, "would overwrite a part of the input parts"],
    [`${PREDICT} parts --out parts/new.csv`, "would add a part to the input parts"],
    [`${PREDICT} parts --engine spark --out parts/out`, "would add a part to the input parts"],
    ["match in.csv --engine spark --out out --save-model in.csv", "would overwrite the input in.csv"],
    ["match in.csv --encoder encoder --save-model encoder/tokenizer.json", "would overwrite the input"],
    ["index add parts/i.db parts", "would add a part to the input parts"],
    ["index add i.db i.db#rows", "would overwrite the input"],
    ["index export i.db --out i.db#verdicts --replace", "would change the index i.db"],
    [`${PREDICT} in.csv --out i.db#rows --replace`, "would change the index i.db"],
    ["lookup i.db in.csv --out i.db-wal", "a working file of the database"],
    [`${PREDICT} in.csv --out crm.sqlite-journal`, "a working file of the database"],
    [`${PREDICT} in.csv --out new.db#m --clusters new.db-wal`, "would overwrite the database new.db"],
    [`${PREDICT} crm.sqlite#far --merged crm.sqlite#people --replace`, "a table that the input crm.sqlite#far reads"],
    [`${PREDICT} crm.sqlite#people --out absent/../crm.sqlite#people --replace`, "would overwrite the input"],
    [`${PREDICT} long.csv --clusters old.csv --merged x.xlsx --out new/deep/m.csv`, "Excel's limit"],
    [
      `${PREDICT} long.csv --clusters crm.sqlite#old --merged new/new.db#g --out - --replace --clusters x.xlsx`,
      "Excel's limit",
    ],
    [
      "match long.csv --merged x.xlsx --clusters crm.sqlite#old --replace --save-model new.json --report r.html",
      "Excel's limit",
    ],
    [
      `${PREDICT} in.csv --clusters crm.sqlite#old --merged new/new.db#g --out crm.sqlite#sqlite_m --replace`,
      "reserved",
    ],
    ["index add new/j.db in.csv --model model.json --id town", "twice"],
    ["label in.csv --labels new/answers.csv --id nothing", 'has no column "nothing"'],
  ])("%s", (call, message) => {
    const { run, contents } = withInputs();
    const before = contents();
    expect(run(...call.split(" "))).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
    expect(contents()).toEqual(before);
  });
});

test("a result may stand in a folder of parts under a name that is passed over", () => {
  const { ok, rows } = withInputs();
  ok(...`${PREDICT} parts --row-ids --out parts/_matches.csv`.split(" "));
  expect(rows("parts/_matches.csv").length).toBeGreaterThan(200);
});

test.skipIf(process.platform === "win32")("standard output may not be appended to an input", () => {
  const { folder, read } = withInputs();
  const { status } = spawnSync("sh", ["-c", `"$@" ${PREDICT} in.csv >> in.csv`, "sh", process.execPath, CLI], {
    cwd: folder,
  });
  expect([status, read("in.csv")]).toEqual([2, PEOPLE]);
});

test("nothing overwrites the answers of a running label, under any name", async () => {
  const space = workspace();
  const server = await startLabelling(space, sample("contacts.csv"), "--labels", "answers.csv");
  const row = await server.answer("unsure");
  symlinkSync("answers.csv", space.path("link.csv"));
  for (const out of ["answers.csv", "link.csv"]) {
    expect(space.run("match", sample("contacts.csv"), "--out", out)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("is already being labelled"),
    });
  }
  await expect((await deduper()).save(space.path("answers.csv"))).rejects.toThrow("is already being labelled");
  expect(space.rows("answers.csv")).toEqual([row]);
});
