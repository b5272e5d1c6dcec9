// Times single lookups in several indexes, which take turns, and writes the median and 99th percentile of each in ms.
// usage: lookup-times.js OUT.json INDEX QUERIES.csv [INDEX QUERIES.csv ...]
import { writeFileSync } from "node:fs";
import { EntityIndex, readTable } from "../../dist/index.js";

const WARM_UP = 500;
const TIMED = 3000;

const [out, ...paths] = process.argv.slice(2);
const subjects = [];
for (let at = 0; at < paths.length; at += 2) {
  const index = await EntityIndex.open(paths[at], { readOnly: true });
  subjects.push({ index, queries: [...(await readTable(paths[at + 1]))], times: [] });
}
for (let query = 0; query < WARM_UP + TIMED; query++) {
  for (const { index, queries, times } of subjects) {
    const started = performance.now();
    await index.lookup(queries[query]);
    if (query >= WARM_UP) times.push(performance.now() - started);
  }
}
const figures = subjects.map(({ times }) => {
  times.sort((a, b) => a - b);
  return { median: times[TIMED / 2], p99: times[TIMED * 0.99] };
});
writeFileSync(out, JSON.stringify(figures));
for (const { index } of subjects) await index.close();
