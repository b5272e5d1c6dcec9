import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { expect, it } from "vitest";
import { EntityIndex } from "../../src/index.ts";
import { ROOT, workspace } from "../support/cli.ts";
import { randomFrom } from "../support/property.ts";
import { feedOf, filled, people, replay, sqlOn } from "./support.ts";

const KILLS = Number(process.env.SELFSAME_RUNS ?? 6);
const BATCH = 30;

/** Adds batches for ever, with a removal or a rebuild in between, and prints the feed's number after each write. */
const WRITER = `
  import { readFileSync, writeSync } from "node:fs";
  import { EntityIndex } from ${JSON.stringify(pathToFileURL(`${ROOT}dist/index.js`))};
  const people = JSON.parse(readFileSync("people.json", "utf8"));
  const [index, run] = [await EntityIndex.open("i.db"), { threads: 1, onWarning() {} }];
  const done = ({ sequence }) => writeSync(1, sequence + "\\n");
  for (let turn = Number(process.argv[2]); ; turn += 1001) {
    const from = (turn % 20) * ${BATCH};
    const rows = people.slice(from, from + ${BATCH}).map((row) => ({ ...row, id: turn + "-" + row.id }));
    done(await index.add(rows, {}, run));
    if (turn % 3 === 0) done(await index.remove(rows, {}, run));
    if (turn % 5 === 4) done(await index.rebuild({}, run));
  }`;

it("holds every write that was acknowledged, and no part of any other, when its writer is killed", async () => {
  const { folder, path } = workspace({ "writer.mjs": WRITER, "people.json": JSON.stringify(people) });
  await (await filled(people.slice(0, 2 * BATCH), path("i.db"))).close();
  const random = randomFrom(1);
  for (let kill = 0; kill < KILLS; kill++) {
    const child = spawn(process.execPath, ["writer.mjs", String(kill)], {
      cwd: folder,
      stdio: ["ignore", "pipe", "inherit"],
    });
    let printed = "";
    child.stdout.on("data", (text) => (printed += text));
    const closed = once(child, "close");
    await Promise.race([once(child.stdout, "data"), closed]);
    await setTimeout(250 * random());
    child.kill("SIGKILL");
    expect(await closed).toEqual([null, "SIGKILL"]);

    const index = await EntityIndex.open(path("i.db"), { readOnly: true });
    const { records, entities, sequence } = await index.summary();
    expect(sequence).toBeGreaterThanOrEqual(Number(printed.trim().split("\n").at(-1)));
    expect(records % BATCH).toBe(0);
    const entityOf = replay(await feedOf(index));
    expect([entityOf.size, new Set(entityOf.values()).size]).toEqual([records, entities]);
    for (const [name, entity] of entityOf) {
      expect(await index.entityOf({ source: "records", id: name.split(" ")[1] })).toBe(entity);
    }
    await index.close();
  }
  expect(sqlOn(path("i.db"), "PRAGMA integrity_check")).toEqual([["ok"]]);
});
