import { type RowLabels, subsetLabels } from "../labels/row-labels.ts";
import { type Dataset, idReader, sourceOfRow, subset } from "../table/dataset.ts";

/** The same records with each table's in order of id, so that no sum, tie or output depends on the order in the file. */
export function inIdOrder(dataset: Dataset) {
  const idOf = idReader(dataset);
  const ids = Array.from({ length: dataset.size }, (_, row) => idOf(row));
  // Shorter ids come first, which puts numbers in their own order.
  const sorted = Int32Array.from(ids.keys()).sort(
    (a, b) =>
      sourceOfRow(dataset, a) - sourceOfRow(dataset, b) || ids[a].length - ids[b].length || (ids[a] < ids[b] ? -1 : 1),
  );
  return { dataset: subset(dataset, sorted), reorder: (truth: RowLabels) => subsetLabels(truth, sorted) };
}
