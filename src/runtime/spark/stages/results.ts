/** From whole components to the matches, the numbered clusters and the summary. */

import type { Edges } from "../../../cluster/linkage.ts";
import { joined } from "../../../collections/memory.ts";
import { sortByKey, where } from "../../../collections/sorting.ts";
import { cutWarning } from "../../../predict/block.ts";
import { warnOfOtherTask, warnOfUnparsed } from "../../../predict/checks.ts";
import { clusterTable } from "../../../predict/cluster-tables.ts";
import { clusterEdges } from "../../../predict/predict.ts";
import { columnOf } from "../../../table/column.ts";
import { datasetOf } from "../../../table/dataset.ts";
import type { Sheet } from "../../../table/table.ts";
import { delimitedChunks } from "../../../table/write/delimited.ts";
import type { Listing } from "../../../table/write/file.ts";
import { EVERYONE } from "../frames.ts";
import type { Summary } from "../job.ts";
import type { Output } from "../messages.ts";
import { countBelow, distinct, Numbering, pick, upTo } from "../numbering.ts";
import { joinTags, pickTags } from "../parcels.ts";
import { Renumbering } from "../renumbering.ts";
import { outlines, type PlacedBlock, placedBlocks } from "../tables.ts";
import type { Task } from "../task.ts";
import { leastOf } from "./components.ts";
import { inPairOrder } from "./rivals.ts";

/** This partition's part of an output, with a header of its own. */
function writePart(task: Task, output: Output, { header, rows }: Omit<Listing, "size">): void {
  for (const lines of delimitedChunks(header, rows, { delimiter: ",", rawCells: task.job.rawCells ?? false })) {
    if (lines.length > 0) task.write(output, task.partition, lines);
  }
}

/** The edges between the records that are here, in the embedded engine's order. */
function localEdges(task: Task, local: Renumbering): Edges {
  const { a, b, probability } = task.gather("edges");
  const edges = inPairOrder(a, b).filter((edge) => local.has(a[edge]) && local.has(b[edge]));
  return {
    a: edges.map((edge) => local.below(a[edge])),
    b: edges.map((edge) => local.below(b[edge])),
    probabilities: pick(probability, edges),
  };
}

/** Clusters the components that were brought here, and writes their matches. */
export async function cluster(task: Task): Promise<void> {
  const { numbering } = task;
  const members = task.receive("members");
  const unsorted = joined(
    Int32Array,
    members.map((message) => message.records),
  );
  const { keys: records, payloads } = sortByKey(unsorted, upTo(unsorted.length));
  const { ids, rows, origins } = pickTags(joinTags(members), payloads);
  const local = new Renumbering(numbering.size, (add) => records.forEach(add));

  const rowStarts = where(records.length + 1, (row) => row === 0 || records[row] !== records[row - 1]);
  const copies = { recordOf: records.map((record) => local.below(record)), rowStarts, rows: upTo(records.length) };
  const sources = task.within.map((_, source) => {
    const own = ids.filter((_, row) => numbering.sourceOf(records[row]) === source);
    return { name: String(source), sheet: { name: "", size: own.length, columns: [] }, idColumn: columnOf("", own) };
  });
  const sourceOf = new Uint16Array(local.numbers.length).map((_, i) => numbering.sourceOf(local.numbers[i]));
  const scope = { dataset: datasetOf(sources), copies, sourceOf };
  const settings = { threshold: task.threshold, least: leastOf(task), cardinality: task.job.cardinality };
  const outcome = await clusterEdges(task.model, localEdges(task, local), scope, settings, task.run);

  function* matches() {
    for (const [a, b, score] of outcome.eachMatch()) yield [ids[a], ids[b], score];
  }
  writePart(task, "matches", { header: ["left_id", "right_id", "score"], rows: matches() });
  task.announce("tally", { matches: outcome.matchCount });

  const lowestOf = new Int32Array(outcome.clusterCount);
  for (let row = records.length - 1; row >= 0; row--) lowestOf[outcome.clusterOf[row]] = records[row];
  const lowest = pick(lowestOf, outcome.clusterOf);
  task.scatter("placements", { lowest, row: rows, origin: origins }, (i) => numbering.partitionOf(lowest[i]));
}

/** Ranks clusters by their lowest records, in those records' partitions, and tells each row's block. */
export function number(task: Task): void {
  const { lowest, row, origin } = task.gather("placements");
  const clusters = distinct(lowest);
  const counts = task.within.map(() => 0);
  for (const record of clusters) counts[task.numbering.sourceOf(record)]++;
  task.announce("clusterCounts", counts);
  task.scatter("ranks", { row, rank: lowest.map((record) => countBelow(clusters, record)) }, (i) => origin[i]);
}

/** This partition's blocks, with the cluster of each row. */
export function clusteredBlocks(task: Task): (PlacedBlock & { clusterOf: Int32Array })[] {
  const clusters = new Numbering(task.notices("clusterCounts"));
  const { row, rank, from } = task.gather("ranks");
  const numbers = rank.map((place, i) => clusters.numberOf(from[i], place));
  const inOrder = sortByKey(row, numbers).payloads;
  let done = 0;
  return placedBlocks(task).map((block) => {
    done += block.sheet.size;
    return { ...block, clusterOf: inOrder.subarray(done - block.sheet.size, done) };
  });
}

/** Writes the rows of this partition's blocks, each after the number of its cluster. */
export function list(task: Task): void {
  const blocks = clusteredBlocks(task);
  const tableOf = (sheets: Sheet[], clusterOf: Int32Array) =>
    clusterTable({
      dataset: datasetOf(sheets.map((sheet, source) => ({ name: String(source), sheet, idColumn: undefined }))),
      clusterOf,
    });
  const empty = outlines(task).map((table) => table.empty);
  function* rows() {
    for (const { source, sheet, clusterOf } of blocks) yield* tableOf(empty.with(source, sheet), clusterOf).rows;
  }
  writePart(task, "clusters", { header: tableOf(empty, new Int32Array(0)).header, rows: rows() });
}

/** Adds up what the tasks counted. The driver adds the costs. */
export function summarise(task: Task): void {
  const { model, threshold } = task;
  const tallies = task.notices("tally");
  const sum = (of: (tally: (typeof tallies)[number]) => number | undefined) =>
    tallies.reduce((total, tally) => total + (of(tally) ?? 0), 0);
  const warnings = new Set(task.notices("warning"));
  const run = { onWarning: (warning: string) => warnings.add(warning) };
  warnOfOtherTask(model, task.within, run);
  const unparsed = model.plan.fields.map((_, field) => sum((tally) => tally.unparsed?.[field]));
  warnOfUnparsed({ plan: model.plan, unparsed }, run);
  const cut = sum((tally) => tally.cut);
  if (cut > 0) warnings.add(cutWarning(cut));

  const summary: Omit<Summary, "partitions" | "stages"> = {
    records: outlines(task).reduce((total, { size }) => total + size, 0),
    candidates: sum((tally) => tally.candidates),
    threshold,
    matches: sum((tally) => tally.matches),
    clusters: new Numbering(task.notices("clusterCounts")).size,
    warnings: [...warnings],
  };
  task.write("summary", EVERYONE, Buffer.from(JSON.stringify(summary)));
}
