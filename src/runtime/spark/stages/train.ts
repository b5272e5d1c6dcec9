/**
 * Training, for `match`, in one worker. Rows picked at random seldom include two of one entity, so large tables are
 * sampled by whole groups: the entities that a column names, or else the clusters that a draft of the model finds.
 */

import { chance, hashText } from "../../../collections/hash.ts";
import { countBelow, where } from "../../../collections/sorting.ts";
import { doubtOf } from "../../../evaluate/result-doubt.ts";
import type { LabelsInput } from "../../../labels/labels.ts";
import { NO_ENTITY } from "../../../labels/row-labels.ts";
import { openTables } from "../../../open.ts";
/** The validator is slow to load, and every task of every step would wait for it. */
import { withAdditions } from "../../../schema/config-additions.ts";
import { cellReader } from "../../../table/column.ts";
import type { Dataset } from "../../../table/dataset.ts";
import { pairReader } from "../../../table/id-pairs.ts";
import { requireColumn } from "../../../table/sheet.ts";
import { type TrainInput, train } from "../../../train/train.ts";
import { withThreads } from "../../threads/threads.ts";
import type { Rows } from "../messages.ts";
import { distinct, upTo } from "../numbering.ts";
import { hashRows, joinRows, outlines, pickRows, placedBlocks, tablesOf } from "../tables.ts";
import type { Task } from "../task.ts";
import { labelsOf } from "./labels.ts";
import { clusteredBlocks } from "./results.ts";

const loadConfigs = () => import("../../../schema/config.ts");

async function trainInput(task: Task, tables: Rows[]): Promise<TrainInput> {
  const { config } = task.files;
  const { training, cardinality } = task.job;
  return {
    ...tablesOf(task, tables),
    ...training,
    cardinality,
    config: withAdditions(
      config === undefined ? undefined : await (await loadConfigs()).readConfig(config),
      task.job.moreConfig,
    ),
  };
}

async function announceModel(task: Task, input: TrainInput, isDraft = false): Promise<void> {
  const run = isDraft ? { ...task.run, onWarning: () => {} } : task.run;
  const training = await withThreads(run, undefined, (runner) => train(input, runner));
  if (!isDraft) task.announce("doubt", (await doubtOf(training, run)) ?? null);
  task.announce("trained", { model: training.model, isDraft });
}

/** Trains on tables that the sample holds whole. Of larger ones it makes a draft, if there is need of one. */
export async function draft(task: Task): Promise<void> {
  const tables = joinRows(task, task.receive("sample"));
  const input = await trainInput(task, tables);
  if (outlines(task).every(({ size }, source) => size === tables[source].rows.length)) {
    return announceModel(task, { ...input, labels: await labelsOf(task) });
  }
  task.announce("sampled", true);
  if (input.entityColumn === undefined)
    await announceModel(task, { ...input, partialLabels: false, minPrecision: undefined }, true);
}

/** This partition's blocks, with a number for each row that the rest of its group shares. */
function groupedBlocks(task: Task): (Rows & { groupOf: Int32Array })[] {
  const name = task.job.training?.entityColumn;
  if (name === undefined) return clusteredBlocks(task).map((block) => ({ ...block, groupOf: block.clusterOf }));
  return placedBlocks(task).map((block) => {
    const cellAt = cellReader(requireColumn(block.sheet, name, "--entity-column"));
    const groupOf = hashRows(block.sheet).map((own, row) => {
      const entity = cellAt(row).trim().normalize("NFC");
      return NO_ENTITY.test(entity) ? own : hashText(entity);
    });
    return { ...block, groupOf };
  });
}

/**
 * Draws groups, at the rate that each row's table needs, so that a small table keeps its rows beside a large one. Labels
 * that are not all the matches are too few to leave any out.
 */
export function draw(task: Task): void {
  const tables = outlines(task);
  const [labelled] = task.notices("labelled");
  const isComplete = labelled?.truth.complete && !task.job.training?.partialLabels;
  const precious = new Set(isComplete ? [] : labelled?.rows);
  const groups = groupedBlocks(task).flatMap(({ source, rows, groupOf }) => [
    ...groupOf.filter(
      (group, i) => chance(group, 1) * tables[source].size < task.job.sampleRows || precious.has(rows[i]),
    ),
  ]);
  task.announce("drawn", distinct(Int32Array.from(groups)));
}

export function collect(task: Task): void {
  const drawn = new Set(task.notices("drawn").flatMap((groups) => [...groups]));
  for (const block of groupedBlocks(task)) {
    task.send(
      "drawnRows",
      0,
      pickRows(
        block,
        where(block.rows.length, (row) => drawn.has(block.groupOf[row])),
      ),
    );
  }
}

/** The labels between the sampled rows, by the ids that those have in the sample. */
function sampledLabels(task: Task, dataset: Dataset, rows: Int32Array): LabelsInput | undefined {
  const [labelled] = task.notices("labelled");
  if (!labelled?.truth.pairs) return undefined;
  const { a, b, match } = labelled.truth.pairs;
  const pairOf = pairReader(dataset);
  return Array.from(upTo(a.length)).flatMap((pair) => {
    const ends = [labelled.rows[a[pair]], labelled.rows[b[pair]]];
    const [left, right] = ends.map((row) => countBelow(rows, row));
    if (rows[left] !== ends[0] || rows[right] !== ends[1]) return [];
    return { ...pairOf(left, right), ...(!labelled.truth.complete && { match: match[pair] === 1 }) };
  });
}

export async function learn(task: Task): Promise<void> {
  const tables = joinRows(task, task.receive("drawnRows"));
  const input = await trainInput(task, tables);
  const { dataset } = await openTables(input);
  const labels = sampledLabels(task, dataset, Int32Array.from(tables.flatMap(({ rows }) => [...rows])));
  await announceModel(task, { ...input, labels });
}
