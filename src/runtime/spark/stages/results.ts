/** From whole components to the matches, the numbered clusters and the summary. */

import type { Edges } from "../../../cluster/linkage.ts";
import { joined } from "../../../collections/memory.ts";
import { sortByKey, where } from "../../../collections/sorting.ts";
import { warnOfOtherTask, warnOfUnparsed } from "../../../matcher/checks.ts";
import { clusterTable } from "../../../matcher/cluster-tables.ts";
import { clusterEdges } from "../../../matcher/predict.ts";
import { columnOf } from "../../../table/column.ts";
import { datasetOf } from "../../../table/dataset.ts";
import type { Sheet } from "../../../table/table.ts";
import { batched, delimitedLines, type Listing } from "../../../table/write/file.ts";
import { cutWarning } from "../../threads/block.ts";
import { joinTags, pickTags } from "../batches.ts";
import { EVERYONE } from "../frames.ts";
import type { Summary } from "../job.ts";
import { countBelow, distinct, Layout, upTo } from "../layout.ts";
import { Renumbering } from "../renumbering.ts";
import { outlines, placedBlocks } from "../tables.ts";
import type { Task } from "../task.ts";
import { leastOf } from "./components.ts";

/** This partition's part of an output, with a header of its own. */
function writePart(task: Task, { header, rows }: Omit<Listing, "size">): void {
  for (const lines of batched(delimitedLines(header, rows, ",", task.job.rawCells ?? false))) {
    if (lines !== "") task.write("csv", task.partition, Buffer.from(lines));
  }
}

/** The edges between the records that are here, in the embedded engine's order. */
function localEdges(task: Task, local: Renumbering): Edges {
  const { a, b, probability, length } = task.gather("edges");
  const sortedBy = (ends: Int32Array, edges: Int32Array) => {
    const keys = edges.map((edge) => ends[edge]);
    return sortByKey(keys, edges).payloads;
  };
  const here = where(length, (edge) => local.has(a[edge]));
  const edges = sortedBy(a, sortedBy(b, here));
  return {
    a: edges.map((edge) => local.below(a[edge])),
    b: edges.map((edge) => local.below(b[edge])),
    probabilities: Float32Array.from(edges, (edge) => probability[edge]),
  };
}

/** Clusters the components that were brought here, and writes their matches. */
export async function cluster(task: Task): Promise<void> {
  const layout = new Layout(task.notices("sizes"));
  const members = task.letters("members");
  const numbers = members.map((letter) => letter.records);
  const unsorted = joined(Int32Array, numbers);
  const { keys: records, payloads } = sortByKey(unsorted, upTo(unsorted.length));
  const { ids, rows, origins } = pickTags(joinTags(members), payloads);
  const local = new Renumbering(layout.size, (add) => records.forEach(add));

  const rowStarts = where(records.length + 1, (row) => row === 0 || records[row] !== records[row - 1]);
  const copies = { recordOf: records.map((record) => local.below(record)), rowStarts, rows: upTo(records.length) };
  const leftRows = countBelow(records, layout.leftSize);
  const sides = (task.linking ? [ids.slice(0, leftRows), ids.slice(leftRows)] : [ids]).map((own) => ({
    sheet: { name: "", size: own.length, columns: [] },
    idColumn: columnOf("", own),
  }));
  const scope = {
    dataset: datasetOf(sides),
    copies,
    size: local.numbers.length,
    leftSize: local.below(layout.leftSize),
  };
  const settings = { threshold: task.threshold, least: leastOf(task), cardinality: task.job.cardinality };
  const outcome = await clusterEdges(task.model, localEdges(task, local), scope, settings, task.run);

  function* matches() {
    for (const [a, b, score] of outcome.eachMatch()) yield [ids[a], ids[b], score];
  }
  writePart(task, { header: ["left_id", "right_id", "score"], rows: matches() });
  task.announce("tally", { matches: outcome.matchCount });

  const place = task.scatter("placements");
  const lowest: number[] = [];
  outcome.clusterOf.forEach((cluster, row) => {
    lowest[cluster] ??= records[row];
    place(layout.homeOf(lowest[cluster]), lowest[cluster], rows[row], origins[row]);
  });
}

/** Ranks clusters by their lowest records, in those records' homes, and tells each row's block. */
export function number(task: Task): void {
  const { lowest, row, origin, length } = task.gather("placements");
  const clusters = distinct(lowest);
  const left = countBelow(clusters, new Layout(task.notices("sizes")).leftSize);
  task.announce("clusters", { left, right: clusters.length - left });
  const tell = task.scatter("ranks");
  for (let i = 0; i < length; i++) tell(origin[i], row[i], countBelow(clusters, lowest[i]));
}

/** Writes the rows of this partition's blocks, each after the number of its cluster. */
export function list(task: Task): void {
  const clusters = new Layout(task.notices("clusters"));
  const { row, rank, from } = task.gather("ranks");
  const numbers = rank.map((place, i) => clusters.numberOf(from[i], place));
  const inOrder = sortByKey(row, numbers).payloads;
  const tables = outlines(task);
  const tableOf = (sheets: Sheet[], clusterOf: Int32Array) =>
    clusterTable({ dataset: datasetOf(sheets.map((sheet) => ({ sheet, idColumn: undefined }))), clusterOf });
  const empty = tables.map((table) => table.empty);
  function* rows() {
    let done = 0;
    for (const { side, sheet } of placedBlocks(task, tables)) {
      yield* tableOf(empty.with(side, sheet), inOrder.subarray(done)).rows;
      done += sheet.size;
    }
  }
  writePart(task, { header: tableOf(empty, inOrder).header, rows: rows() });
}

/** Adds up what the tasks counted. The driver adds the costs. */
export function summarise(task: Task): void {
  const { model, threshold } = task;
  const tallies = task.notices("tally");
  const sum = (of: (tally: (typeof tallies)[number]) => number | undefined) =>
    tallies.reduce((total, tally) => total + (of(tally) ?? 0), 0);
  const warnings = new Set(tallies.flatMap(({ warning }) => warning ?? []));
  const run = { onWarning: (warning: string) => warnings.add(warning) };
  warnOfOtherTask(model, task.linking, run);
  const unparsed = model.plan.fields.map((_, field) => sum((tally) => tally.unparsed?.[field]));
  warnOfUnparsed({ plan: model.plan, unparsed }, run);
  const cut = sum((tally) => tally.cut);
  if (cut > 0) warnings.add(cutWarning(cut));

  const summary: Omit<Summary, "partitions" | "stages"> = {
    records: outlines(task).reduce((total, { size }) => total + size, 0),
    candidates: sum((tally) => tally.candidates),
    threshold,
    matches: sum((tally) => tally.matches),
    clusters: new Layout(task.notices("clusters")).size,
    warnings: [...warnings],
  };
  task.write("summary", EVERYONE, Buffer.from(JSON.stringify(summary)));
}
