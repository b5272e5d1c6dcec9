/** All that the review page can ask, the same for `label` and for `serve`. What goes in and out is plain data. */
import { z } from "zod";
import { InputError } from "../../errors.ts";
import { ANSWERS } from "../labelling/protocol.ts";
import { answerReader, takeAnswers } from "./answers.ts";
import { clusterCalled, clusterVersion, doubtfulClusters, lineReader, reasonsOf, shownCluster } from "./clusters.ts";
import { MOST_SHOWN, pairKey, shownRows } from "./links.ts";
import type { ClusterLine, Question } from "./protocol.ts";
import { columnsOf, contrastsOf, recordTable, rowAddressed, rowCalled, shownVerdicts } from "./records.ts";
import { regroup } from "./regroup.ts";
import { searchRows } from "./search/search.ts";
import type { Pair, Records, Subject } from "./subject.ts";

const RESULTS = 20;
const VERDICTS = 50;
/** More than anyone reads in a list, or skips in a sitting. */
const MOST_LISTED = 2000;

const number = z.int().min(0);
const seen = z.object({ row: number, version: z.string() });
const answer = z.enum(ANSWERS).nullable();
const group = z.array(seen).max(2 * MOST_SHOWN);

const call = <Asked, Result>(schema: z.ZodType<Asked>, run: (subject: Subject, asked: Asked) => Promise<Result>) => ({
  schema,
  run,
});

function questionOn(records: Records, pair: Pair): Question {
  if (pair[0] === pair[1]) throw new InputError("That is one record twice. Give two different ones.");
  const columns = columnsOf(records, pair);
  const signs = columns.map((values) => contrastsOf(values)[0]).map(({ sign, meaning }) => ({ sign, meaning }));
  return { table: recordTable(records, pair, columns), signs, answer: answerReader(records, pair)(...pair) };
}

/** The clusters that have a text: the one whose id it is, and then the closest fits. */
export async function findClusters(subject: Subject, text: string, limit: number): Promise<ClusterLine[]> {
  const [{ records }, clusters] = [subject, await subject.clusters()];
  const rows = searchRows(await subject.searchText(), text, records.plan.fields, clusters.clusterOf, limit);
  const isId = subject.state().entities !== undefined && /^[1-9]\d{0,14}$/.test(text.trim());
  const named = isId ? clusters.current(Number(text)) : undefined;
  const exact = [named && clusters.rowsOf(named)[0], rowAddressed(records, text.trim())].filter(
    (row) => row !== undefined,
  );
  const others = rows.filter((row) => !exact.map(clusters.clusterOf).includes(clusters.clusterOf(row)));
  const lineOf = lineReader(records, clusters);
  return [...exact, ...others].slice(0, limit).map((row) => lineOf(row));
}

const firstOf = <Item>(items: Item[], limit: number) => ({ items: items.slice(0, limit), more: items.length > limit });

export const READS = {
  state: call(z.object({}), async (subject) => subject.state()),
  search: call(z.object({ text: z.string() }), async (subject, { text }) =>
    firstOf(await findClusters(subject, text, RESULTS + 1), RESULTS),
  ),
  clusters: call(z.object({ limit: number.max(MOST_LISTED) }), async (subject, { limit }) =>
    firstOf(doubtfulClusters(subject.records, await subject.clusters(), limit + 1), limit),
  ),
  cluster: call(z.object({ id: number }), async (subject, { id }) => {
    const clusters = await subject.clusters();
    return shownCluster(subject.records, clusters, clusterCalled(clusters, id));
  }),
  /** Two clusters in one table, as they would be merged. */
  merging: call(z.object({ ids: z.tuple([number, number]) }), async (subject, { ids }) => {
    const [{ records }, clusters] = [subject, await subject.clusters()];
    const both = [...new Set(ids.map((id) => clusterCalled(clusters, id)))];
    const rows = both.map((cluster) => shownRows(clusters, cluster));
    return {
      table: recordTable(records, rows.flat()),
      clusters: rows.map(([row]) => lineReader(records, clusters)(row)),
      firstCount: rows[0].length,
      seen: both.map((cluster) => clusterVersion(records, clusters, cluster)),
    };
  }),
  /** The next pair to answer, or else the one to ask `again`, while both its records are there. */
  question: call(
    z.object({
      skipped: z.array(z.tuple([number, number])).max(MOST_LISTED),
      again: z.tuple([number, number]).optional(),
    }),
    async (subject, { skipped, again }) => {
      const keys = new Set(skipped.map((pair) => pairKey(...pair)));
      const isThere = again?.every((row) => subject.records.rowAt(row));
      const pair = isThere ? again : await subject.question((other) => keys.has(pairKey(...other)));
      return pair ? questionOn(subject.records, pair) : null;
    },
  ),
  pair: call(z.object({ names: z.tuple([z.string(), z.string()]) }), async (subject, { names }) => {
    const [a, b] = names.map((name, place) => rowCalled(subject.records, name, place));
    const [question, clusters] = [questionOn(subject.records, [a, b]), await subject.clusters()];
    return { ...question, ...reasonsOf(clusters, a, b), clusters: [a, b].map(clusters.clusterOf) };
  }),
  verdicts: call(z.object({ from: number }), async ({ records }, { from }) =>
    firstOf(shownVerdicts(records, records.answers(from, VERDICTS + 1)), VERDICTS),
  ),
};

export const WRITES = {
  answer: call(
    z.object({ changes: z.array(z.object({ left: seen, right: seen, was: answer, answer })) }),
    (subject, { changes }) => takeAnswers(subject, changes),
  ),
  regroup: call(
    z.object({
      action: z.enum(["take out", "split", "merge", "confirm"]),
      together: group.min(1),
      apart: group,
      seen: z.array(z.string()),
    }),
    regroup,
  ),
};

export type Calls = typeof READS & typeof WRITES;

/** Runs a call whose request has been checked by its schema. */
export function perform(subject: Subject, name: keyof Calls, asked: unknown): Promise<unknown> {
  return { ...READS, ...WRITES }[name].run(subject, asked as never);
}
