// Answers `match --ask` through a pseudo-terminal, and writes the seconds from each key to the next question:
// ask-waits.js OUT CLI FOLDER
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";

const QUESTIONS = 30;

const [out, cli, folder] = process.argv.slice(2);
const truth = new Set(readFileSync(join(folder, "matches.csv"), "utf8").split("\n"));
const env = { ...process.env, NODE: process.execPath, CLI: cli, TABLE: join(folder, "records.csv"), OUT: out };
rmSync(`${out}.labels.csv`, { force: true });
const command = `"$NODE" "$CLI" match "$TABLE" --labels "$OUT.labels.csv" --ask ${QUESTIONS + 1} --clusters /dev/null`;
const child = spawn("script", ["-qefc", command, "/dev/null"], { env, stdio: ["pipe", "pipe", "inherit"] });
let shown = "";
child.stdout.on("data", (chunk) => {
  shown += chunk;
});

const seconds = [];
let pressed;
for (let number = 1; number <= QUESTIONS + 1; number++) {
  const question = new RegExp(`Question ${number} of[^]*?(\\S+) in records.csv\\s+(\\S+) in records.csv[^]*\\[s\\]top`);
  while (!question.test(shown)) await once(child.stdout, "data");
  if (pressed) seconds.push((performance.now() - pressed) / 1000);
  const ids = question.exec(shown).slice(1).sort();
  shown = "";
  // Pauses of many lengths let the keys fall in every part of the refit that runs behind them.
  await pause(100 + ((number * 370) % 1300));
  pressed = performance.now();
  child.stdin.write(number > QUESTIONS ? "\x03" : truth.has(ids.join()) ? "y" : "n");
}
await once(child, "exit");
writeFileSync(out, JSON.stringify(seconds));
