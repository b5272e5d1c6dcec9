/** An index that is filled in ten shuffled batches, and then rebuilt, against one `predict` with the same model. */
import { EntityIndex, Matcher } from "../../src/index.ts";
import { Random } from "../made-up/random.ts";
import { printTable } from "../support/markdown.ts";
import { f1Of, type Half, mean, QUIET, readHalf, tablesOf, taskNames } from "../support/tasks.ts";

const BATCHES = 10;

/** The pairs that share an entity, by a replay of the feed. In linking, only those across the tables count. */
async function pairsIn(index: EntityIndex, { right }: Half) {
  const places = new Map<string, { entityId: number; source?: string; id: string }>();
  for (const { entityId, source, id } of await index.changes({ limit: Number.MAX_SAFE_INTEGER })) {
    if (id !== undefined) places.set(`${source} ${id}`, { entityId, source, id });
  }
  const entities = new Map<number, { source?: string; id: string }[]>();
  return [...places.values()].flatMap((record) => {
    const earlier = entities.get(record.entityId) ?? [];
    entities.set(record.entityId, [...earlier, record]);
    return earlier
      .filter(({ source }) => !right || source !== record.source)
      .map(({ id }) => ({ left: id, right: record.id }));
  });
}

async function measure(task: string): Promise<number[]> {
  const [train, test] = [readHalf(task, "train"), readHalf(task, "test")];
  const labels = train.matches.map(([left, right]) => ({ left, right }));
  const matcher = await Matcher.train({ ...tablesOf(train), labels }, QUIET);
  const atOnce = f1Of((await matcher.predict(tablesOf(test), QUIET)).matches, test);

  const index = await EntityIndex.open(":memory:", { matcher });
  const random = new Random(1);
  const sources = Object.entries(tablesOf(test)).flatMap(([source, rows]) =>
    rows ? { source, rows: random.shuffled(rows) } : [],
  );
  for (let batch = 0; batch < BATCHES; batch++) {
    for (const { source, rows } of sources) {
      const some = rows.filter((_, row) => row % BATCHES === batch);
      await index.add(some, { source, id: "id", distinct: test.right !== undefined }, QUIET);
    }
  }
  const inBatches = f1Of(await pairsIn(index, test), test);
  await index.rebuild({}, QUIET);
  const rebuilt = f1Of(await pairsIn(index, test), test);
  await index.close();
  return [atOnce, inBatches, rebuilt];
}

const results = new Map<string, number[]>();
for (const task of taskNames(process.argv.slice(2))) {
  results.set(task, await measure(task));
  console.error(
    task,
    results
      .get(task)
      ?.map((f1) => f1.toFixed(2))
      .join(" "),
  );
}
const means = [0, 1, 2].map((column) => mean([...results.values()].map((row) => row[column])));
printTable(
  ["F1 on the test half", "`predict`", "ten batches", "after `rebuild`"],
  [...results, ["mean", means] as const].map(([task, row]) => [task, ...row.map((f1) => f1.toFixed(1))]),
);
