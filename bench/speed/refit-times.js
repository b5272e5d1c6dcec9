// Labels a table, answering by the start of its ids, and writes how long each refit took: refit-times.js OUT LIBRARY TABLE
import { writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

const [out, library, table] = process.argv.slice(2);
const { Labeller, readTable } = await import(pathToFileURL(library).href);
const run = { onWarning() {} };
const labeller = await Labeller.open({ left: await readTable(table) }, run);
const seconds = [];
for (let answers = 1; answers <= 50; answers++) {
  const pair = labeller.next();
  labeller.answer(pair, pair.left.split("-")[0] === pair.right.split("-")[0] ? "match" : "non-match");
  if (answers % 10 !== 0) continue;
  const started = performance.now();
  await labeller.refit(run);
  seconds.push((performance.now() - started) / 1000);
}
writeFileSync(out, JSON.stringify(seconds));
