/** Labels that hold all the true matches leave the model nothing to decide. */
import type { Joins } from "../cluster/joins.ts";
import { MUST } from "../cluster/linkage.ts";
import type { RowLabels } from "../labels/row-labels.ts";
import type { Model } from "../model/model.ts";
import { type RunOptions, warn } from "../run.ts";
import type { Dataset } from "../table/dataset.ts";
import { pairsWithinBoth } from "../table/pair-counts.ts";
import { counted } from "../wording.ts";
import type { Copies } from "./copies.ts";

/**
 * Whether a list of matches is all of them. `predict` cannot be told that one is partial, so it takes a list for whole
 * only if the model was trained on it as such, with the same tables.
 */
export function wasTrainedOn({ summary }: Model, records: number, truePairs: number): boolean {
  return summary.labels === "complete" && summary.records === records && summary.truePairs === truePairs;
}

/** The joins of rows that make just the labelled entities, in the order of the records. */
export function joinsOfLabels({ entityOf }: RowLabels, { rows }: Copies): Joins {
  const firstOf = new Int32Array(rows.length).fill(-1);
  for (const row of rows) if (firstOf[entityOf[row]] < 0) firstOf[entityOf[row]] = row;
  const b = rows.filter((row) => firstOf[entityOf[row]] !== row);
  return { a: b.map((row) => firstOf[entityOf[row]]), b, levels: new Float32Array(b.length).fill(MUST) };
}

/** Says how many of the pairs that the model would match the labels rule out. */
export function warnOfRuledOut(
  dataset: Dataset,
  truth: RowLabels,
  own: { clusterOf: Int32Array; matchCount: number },
  run: RunOptions,
) {
  const more = own.matchCount - pairsWithinBoth(own.clusterOf, truth.entityOf, dataset);
  if (more === 0) return;
  warn(
    run,
    `${truth.origin?.name ?? "The entity column"} stands for all the true matches, so ${counted(more, "other pair")} that ` +
      `the model would match ${more === 1 ? "was" : "were"} left out. If it leaves true matches out, train with --partial-labels.`,
  );
}
