/** Measures `join` with no labels on the test halves, against `match` and against `lookup`. Name tasks, or get the ten with a reference list. */
import { EntityIndex, type JoinResult, join, match } from "../../src/index.ts";
import { priorWithout } from "../prior/held-out.ts";
import { printMeans } from "../support/markdown.ts";
import { f1Of, pairKey, QUIET, readHalf, taskNames, truePairs } from "../support/tasks.ts";
import { asJoin, cutJoin, type JoinHalf } from "./tables.ts";

/** In the public lists of names every row has a match, which would flatter a join that takes whatever is nearest. */
const FEWER = 0.4;

/** Of the rows whose status is "match", the share that are right, in per cent. */
function surePrecision({ rows }: JoinResult, half: JoinHalf): number {
  const [sure, truth] = [rows.filter(({ match_status }) => match_status === "match"), truePairs(half)];
  return (
    (100 * sure.filter(({ id, match_id }) => truth.has(pairKey(String(id), String(match_id)))).length) / sure.length
  );
}

/** The share of the rows, in per cent, for which `lookup` with the same model chooses the same, or also none. */
async function agreement({ rows, matcher }: JoinResult, { left, right }: JoinHalf): Promise<number> {
  const index = await EntityIndex.open(":memory:", { matcher });
  await index.add(right, { source: "reference", distinct: true, id: "id" }, QUIET);
  const found = await index.lookupAll(left, {}, QUIET);
  await index.close();
  return (
    (100 * rows.filter(({ match_id }, at) => match_id === (found[at].find((one) => one.match)?.id ?? "")).length) /
    rows.length
  );
}

const asked = process.argv.slice(2);
const tasks = taskNames(asked).filter((task) => asked.length > 0 || /^(names-|registry)/.test(task));
const lines: [string, number[]][] = [];
for (const task of tasks) {
  const given = readHalf(task, "test");
  const [half, fewer] = [asJoin(given), cutJoin(asJoin(given), Infinity, FEWER)];
  const joined = ({ left, right }: JoinHalf, prior?: ReturnType<typeof priorWithout>) =>
    join({ table: left, reference: right, id: "id", prior }, QUIET);
  const matched = async ({ left, right }: JoinHalf) => (await match({ left, right, id: "id" }, QUIET)).matches;
  const [shipped, unseen] = [await joined(half), await joined(half, priorWithout(task, "prior:join"))];
  lines.push([
    task,
    [
      f1Of(await matched(given.right ? { ...given, right: given.right } : half), half),
      ...[shipped, unseen].map(({ matches }) => f1Of(matches, half)),
      ...[shipped, unseen].map((result) => surePrecision(result, half)),
      f1Of(await matched(fewer), fewer),
      f1Of((await joined(fewer)).matches, fewer),
      await agreement(shipped, half),
    ],
  ]);
}
const header = [
  "task",
  "`match`",
  "`join`",
  "`join`, unseen",
  "sure and right",
  "the same, unseen",
  "fewer: `match`",
  "fewer: `join`",
  "as `lookup`",
];
const lists = lines.filter(([task]) => task.startsWith("names-"));
for (const some of [lists, lines.filter((line) => !lists.includes(line))])
  if (some.length > 0) printMeans(header, some);
