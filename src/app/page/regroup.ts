/** Turns what a person does to whole clusters into verdicts on pairs. They say nothing of records that merely stay. */
import { InputError } from "../../errors.ts";
import { applyEdits } from "./answers.ts";
import { clusterVersion } from "./clusters.ts";
import { linksAmong, pairKey, spanning } from "./links.ts";
import type { Done, Regrouping } from "./protocol.ts";
import { checkSeen, rowAt } from "./records.ts";
import { type Clusters, type Edit, Outdated, type Records, type Subject } from "./subject.ts";

type Rows = { a: number; b: number };

/** Every pair of the rows that can have a verdict, from the most alike. */
function pairsAmong(records: Records, clusters: Clusters, rows: number[]): Rows[] {
  const sources = new Map(rows.map((row) => [row, rowAt(records, row).source]));
  const mayMatch = ({ a, b }: Rows) => sources.get(a) !== sources.get(b) || records.within[sources.get(a) ?? 0];
  const uncompared = rows.flatMap((a, at) => rows.slice(at + 1).map((b) => ({ a, b })));
  return [...linksAmong(records, clusters, rows), ...uncompared].filter(mayMatch);
}

const saying = (answer: Edit["answer"], pairs: Rows[]): Edit[] => pairs.map(({ a, b }) => ({ a, b, answer }));

/** The verdicts that the records of `same` are one thing, and that those `apart` are none of those `staying`. */
function editsFor(records: Records, clusters: Clusters, same: number[], staying: number[], apart: number[]): Edit[] {
  const rows = [...staying, ...apart];
  const [pairs, own, leaving] = [pairsAmong(records, clusters, rows), new Set(rows), new Set(apart)];
  const crosses = ({ a, b }: Rows) => leaving.has(a) !== leaving.has(b);
  const contrary = records
    .answersOf(rows)
    .filter(({ a, b }) => own.has(a) && own.has(b))
    .filter((one) => (one.answer === "match" ? crosses(one) : same.includes(one.a) && same.includes(one.b)));
  // One non-match would let any other record go with either side, so each gets one, with its likest of the other side.
  const parting = rows.flatMap(
    (row) => pairs.find((pair) => crosses(pair) && (pair.a === row || pair.b === row)) ?? [],
  );
  // Each cluster is tied first, so that one verdict joins two, and to withdraw that one undoes their merge.
  const clusterOf = new Map(rows.map((row) => [row, clusters.clusterOf(row)]));
  const ties = spanning(same, [...pairs.filter(({ a, b }) => clusterOf.get(a) === clusterOf.get(b)), ...pairs]);
  if (parting.length + ties.length === 0)
    throw new InputError("These records are all of one table, in which no duplicates are sought.");
  const edits = [...saying(null, contrary), ...saying("non-match", parting), ...saying("match", ties)];
  return [...new Map(edits.map((edit) => [pairKey(edit.a, edit.b), edit])).values()];
}

/** Gives the cluster that most of the staying records are in afterwards, and whether all came out as was asked. */
export async function regroup(
  subject: Subject,
  asked: Regrouping,
): Promise<Done & { cluster?: number; isAsAsked: boolean }> {
  const [{ records }, before] = [subject, await subject.clusters()];
  for (const seen of [...asked.together, ...asked.apart]) checkSeen(records, seen);
  const [staying, apart] = [asked.together, asked.apart].map((some) => some.map(({ row }) => row));
  const involved = new Set([...staying, ...apart].map((row) => before.clusterOf(row) ?? -1));
  if (![...involved].every((cluster) => asked.seen.includes(clusterVersion(records, before, cluster))))
    throw new Outdated("The cluster or its verdicts changed while you looked at it, so nothing was done. Look again.");

  const same = { "take out": [], split: apart, merge: staying, confirm: staying }[asked.action];
  const done = await applyEdits(subject, editsFor(records, before, same, staying, apart));
  const { clusterOf } = await subject.clusters();
  const places = staying.map(clusterOf);
  const sizeOf = (cluster?: number) => places.filter((other) => other === cluster).length;
  const [cluster] = places.toSorted((x, y) => sizeOf(y) - sizeOf(x));
  return { ...done, cluster, isAsAsked: sizeOf(cluster) === staying.length && !apart.map(clusterOf).includes(cluster) };
}
