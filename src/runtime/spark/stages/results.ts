/** From the cluster of each row to the numbered clusters, the merged records and the summary. */

import { cutWarning } from "../../../block/block.ts";
import { clashWarning } from "../../../cluster/obey.ts";
import { joined } from "../../../collections/memory.ts";
import { countBelow, sortByKey } from "../../../collections/sorting.ts";
import { warnOfOtherTask, warnOfUnparsed } from "../../../predict/checks.ts";
import type { Listing } from "../../../table/listing.ts";
import type { Sheet } from "../../../table/sheet.ts";
import { clusterTable, mergedTable } from "../../../write/cluster-tables.ts";
import { delimitedChunks } from "../../../write/delimited.ts";
import { EVERYONE } from "../frames.ts";
import type { Summary } from "../job.ts";
import type { Output } from "../messages.ts";
import { distinct, Numbering, pick } from "../numbering.ts";
import {
  datasetOfRows,
  joinRows,
  outlines,
  type PlacedBlock,
  partialDataset,
  pickRows,
  placedBlocks,
} from "../tables.ts";
import type { Task } from "../task.ts";

/** This partition's part of an output, with a header of its own. */
export function writePart(task: Task, output: Output, { header, rows }: Omit<Listing, "size">): void {
  for (const lines of delimitedChunks(header, rows, { delimiter: ",", rawCells: task.job.rawCells ?? false })) {
    if (lines.length > 0) task.write(output, task.partition, lines);
  }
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
      dataset: partialDataset(
        task,
        sheets.map((sheet) => ({ sheet, idColumn: undefined })),
      ),
      clusterOf,
    });
  const empty = outlines(task).map((table) => table.empty);
  function* rows() {
    for (const { source, sheet, clusterOf } of blocks) yield* tableOf(empty.with(source, sheet), clusterOf).rows;
  }
  writePart(task, "clusters", { header: tableOf(empty, new Int32Array(0)).header, rows: rows() });

  for (const block of task.job.merged === undefined ? [] : blocks) {
    for (const { to, items } of task.split(block.rows.length, (row) => block.clusterOf[row] % task.partitions)) {
      task.send("clusterRows", to, { ...pickRows(block, items), clusterOf: pick(block.clusterOf, items) });
    }
  }
}

/** Writes one record for each of the clusters whose rows were brought here. */
export function merge(task: Task): void {
  const parts = task.receive("clusterRows").sort((x, y) => x.rows[0] - y.rows[0]);
  const numbers = joined(
    Int32Array,
    parts.map(({ clusterOf }) => clusterOf),
  );
  const clusters = distinct(numbers);
  const { header, rows } = mergedTable(
    {
      model: task.model,
      dataset: datasetOfRows(task, joinRows(task, parts)),
      clusterOf: numbers.map((cluster) => countBelow(clusters, cluster)),
      clusterCount: clusters.length,
    },
    task.run,
    task.notices("survey")[0].reading,
  );
  function* renumbered() {
    for (const [id, ...cells] of rows) yield [clusters[Number(id) - 1] + 1, ...cells];
  }
  writePart(task, "merged", { header, rows: renumbered() });
}

/** Adds up what the tasks counted. The driver adds the costs. */
export function summarise(task: Task): void {
  const { model, threshold } = task;
  const warnings = new Set(task.notices("warning"));
  const run = { onWarning: (warning: string) => warnings.add(warning) };
  warnOfOtherTask(model, task.within, run);
  const blocks = task.notices("unparsed");
  const unparsed = model.plan.fields.map((_, field) => blocks.reduce((sum, block) => sum + block[field], 0));
  warnOfUnparsed({ plan: model.plan, unparsed }, run);
  const cut = task.total("cutCount");
  if (cut > 0) warnings.add(cutWarning(cut));
  const clashes = task.notices("clashes");
  const [example] = clashes.flatMap((own) => (own.example ? [own.example] : []));
  if (example)
    warnings.add(
      clashWarning(
        clashes.reduce((sum, { count }) => sum + count, 0),
        example,
      ),
    );

  const summary: Omit<Summary, "partitions" | "stages"> = {
    records: outlines(task).reduce((total, { size }) => total + size, 0),
    candidates: task.total("candidateCount"),
    threshold,
    matches: task.total("matchCount"),
    clusters: new Numbering(task.notices("clusterCounts")).size,
    doubtful: task.job.training && task.total("doubtfulCount"),
    doubt: task.job.training && task.notices("doubt")[0],
    training: task.job.training && model.summary,
    warnings: [...warnings],
  };
  if (task.job.training) task.write("model", EVERYONE, Buffer.from(JSON.stringify(model)));
  task.write("summary", EVERYONE, Buffer.from(JSON.stringify(summary)));
}
