/** Labels that hold all the true matches leave the model nothing to decide. */
import { joinsOfLabels } from "../cluster/obey.ts";
import { matchTest, type RowLabels, truePairCount } from "../labels/row-labels.ts";
import type { Model } from "../model/model.ts";
import { type RunOptions, warn } from "../run.ts";
import type { Prepared } from "../store/prepare.ts";
import type { Dataset } from "../table/dataset.ts";
import { pairsWithinBoth } from "../table/pair-counts.ts";
import { counted } from "../wording.ts";
import { cutJoins } from "./clusters.ts";

/**
 * Whether a list of matches is all of them. `predict` cannot be told that one is partial, so it takes a list for whole
 * only if the model was trained on it as such, with the same tables.
 */
export function wasTrainedOn({ summary }: Model, records: number, truePairs: number): boolean {
  return summary.labels === "complete" && summary.records === records && summary.truePairs === truePairs;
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

/** The clusters of just the labelled matches. In linking, a pair that only follows from listed ones is none. */
export function byLabelsAlone(model: Model, { dataset, copies }: Prepared, truth: RowLabels, threshold: number) {
  const cut = cutJoins(model, joinsOfLabels(truth, copies), dataset, copies, threshold);
  const isMatch = matchTest(dataset, truth);
  function* eachMatch() {
    for (const match of cut.eachMatch()) if (isMatch(match[0], match[1])) yield match;
  }
  return { ...cut, eachMatch, matchCount: truePairCount(dataset, truth), whole: truth };
}
