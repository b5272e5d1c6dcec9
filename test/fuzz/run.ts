/**
 * Gives one parser the inputs of some seeds, and prints each seed before its input and the outcome after it.
 * After a build: node --max-old-space-size=256 --import tsx test/fuzz/run.ts TARGET FIRST_SEED COUNT
 */
import { mkdtempSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError } from "#dist/index.js";
import { TARGETS } from "./targets.ts";

/** Inputs take milliseconds, so this much processor time means work that grows out of bounds. */
const MOST_SECONDS = 5;
/** Buffers lie outside the heap, and so outside Node's own cap. */
const MOST_MEGABYTES = 768;

function numbersFrom(seed: number) {
  let state = seed;
  return (limit: number) => {
    state = (state + 0x9e3779b9) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    return Math.floor(((Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35) >>> 0) / 2 ** 32) * limit);
  };
}

const [target, first, count] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), "selfsame-fuzz-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

for (let seed = Number(first); seed < Number(first) + Number(count); seed++) {
  writeSync(1, `${seed} `);
  const before = process.cpuUsage();
  let outcome = await TARGETS[target](numbersFrom(seed), folder).then(
    () => "result",
    (error) => (error instanceof InputError ? "refusal" : `FAULT ${JSON.stringify(error?.stack)}`),
  );
  if (process.cpuUsage(before).user > MOST_SECONDS * 1e6) outcome = "FAULT: too slow";
  if (process.resourceUsage().maxRSS > MOST_MEGABYTES * 1024) throw new Error("It took too much memory.");
  writeSync(1, `${outcome}\n`);
}
