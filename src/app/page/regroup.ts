/** Turns what a person does to whole clusters into verdicts on pairs. They say nothing of records that merely stay. */
import { InputError } from "../../errors.ts";
import { counted } from "../../wording.ts";
import { applyEdits } from "./answers.ts";
import { clusterVersion } from "./clusters.ts";
import { linksAmong, MOST_SHOWN, pairKey, spanning } from "./links.ts";
import type { Done, Regrouping } from "./protocol.ts";
import { checkSeen, rowAt } from "./records.ts";
import { type Clusters, type Edit, Outdated, type Records, type Subject } from "./subject.ts";

type Rows = { a: number; b: number };

const saying = (answer: Edit["answer"], pairs: Rows[]): Edit[] => pairs.map(({ a, b }) => ({ a, b, answer }));

/** The pairs of the rows that can have a verdict, from the most alike. Of those never compared, enough to reach every row. */
function pairsAmong(records: Records, clusters: Clusters, sides: number[][]): Rows[] {
  const rows = sides.flat();
  const sources = new Map(rows.map((row) => [row, rowAt(records, row).source]));
  const mayMatch = ({ a, b }: Rows) =>
    a !== b && (sources.get(a) !== sources.get(b) || records.within[sources.get(a) ?? 0]);
  const hubs = sides.flatMap((side) => [
    ...new Map(side.map((row) => [`${sources.get(row)} ${clusters.clusterOf(row)}`, row])).values(),
  ]);
  const uncompared = hubs.flatMap((a) => rows.map((b) => ({ a, b })));
  return [...linksAmong(records, clusters, rows), ...uncompared].filter(mayMatch);
}

/**
 * The verdicts that part two sides. One no would let any other record go with either, so each gets one, with its likest
 * of the other side. Of identical rows that stay, one stands for all, and is tied to the next lest it be the one to go.
 */
function parting(records: Records, pairs: Rows[], staying: number[], apart: Set<number>): Edit[] {
  const copies = new Map<string, number[]>();
  for (const row of staying) {
    const { source, normalised } = rowAt(records, row);
    const key = records.within[source] ? JSON.stringify([source, normalised]) : String(row);
    if (!copies.get(key)?.push(row)) copies.set(key, [row]);
  }
  const firsts = [...copies.values()].map(([row]) => row);
  const firstOf = new Map([...copies.values()].flatMap((rows) => rows.map((row) => [row, rows[0]])));
  const waiting = new Set([...firsts, ...apart]);
  const refused = pairs
    .filter(({ a, b }) => apart.has(a) !== apart.has(b))
    .map(({ a, b }) => ({ a: firstOf.get(a) ?? a, b: firstOf.get(b) ?? b }))
    .filter(({ a, b }) => [waiting.delete(a), waiting.delete(b)].includes(true));
  const ties = [...copies.values()].flatMap(([a, b]) => (b === undefined ? [] : { a, b }));
  return refused.length > 0 ? [...saying("non-match", refused), ...saying("match", ties)] : [];
}

/** The verdicts that the records of `same` are one thing, and that those `apart` are none of those `staying`. */
function editsFor(records: Records, clusters: Clusters, same: number[], staying: number[], apart: number[]): Edit[] {
  const rows = [...staying, ...apart];
  const [pairs, leaving, tied] = [pairsAmong(records, clusters, [staying, apart]), new Set(apart), new Set(same)];
  const clusterOf = new Map(rows.map((row) => [row, clusters.clusterOf(row)]));
  const contrary = records
    .answersOf(rows)
    .filter(({ a, b }) => clusterOf.has(a) && clusterOf.has(b))
    .filter(({ a, b, answer }) =>
      answer === "match" ? leaving.has(a) !== leaving.has(b) : tied.has(a) && tied.has(b),
    );
  // Each cluster is tied first, so that one verdict joins two, and to withdraw that one undoes their merge.
  const ties = spanning(same, [...pairs.filter(({ a, b }) => clusterOf.get(a) === clusterOf.get(b)), ...pairs]);
  const stated = [...parting(records, pairs, staying, leaving), ...saying("match", ties)];
  if (stated.length === 0)
    throw new InputError("These records are all of one table, in which no duplicates are sought.");
  return [...new Map([...saying(null, contrary), ...stated].map((edit) => [pairKey(edit.a, edit.b), edit])).values()];
}

/** Gives the cluster that most of the staying records are in afterwards, how many are not, and how many others are. */
export async function regroup(
  subject: Subject,
  asked: Regrouping,
): Promise<Done & Record<"cluster" | "lost" | "gained", number>> {
  const [{ records }, before] = [subject, await subject.clusters()];
  for (const seen of [...asked.together, ...asked.apart]) checkSeen(records, seen);
  const [staying, apart] = [asked.together, asked.apart].map((some) => some.map(({ row }) => row));
  const involved = new Set([...staying, ...apart].map((row) => before.clusterOf(row) ?? -1));
  if (![...involved].every((cluster) => asked.seen.includes(clusterVersion(records, before, cluster))))
    throw new Outdated("The cluster or its verdicts changed while you looked at it, so nothing was done. Look again.");
  if ([...involved].some((cluster) => before.rowsOf(cluster).length > MOST_SHOWN)) {
    throw new InputError(
      `A cluster of over ${counted(MOST_SHOWN, "record")} is not shown whole, so it takes no decision.\nAnswer its weakest link instead.`,
    );
  }

  const same = { "take out": [], split: apart, merge: staying, confirm: staying }[asked.action];
  const done = await applyEdits(subject, editsFor(records, before, same, staying, apart));
  const after = await subject.clusters();
  const counts = new Map<number, number>();
  for (const cluster of staying.map((row) => after.clusterOf(row) ?? -1))
    counts.set(cluster, (counts.get(cluster) ?? 0) + 1);
  const [[cluster, kept]] = [...counts].sort((x, y) => y[1] - x[1]);
  return { ...done, cluster, lost: staying.length - kept, gained: after.rowsOf(cluster).length - kept };
}
