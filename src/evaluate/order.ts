import { subsetTruth, type Truth } from "../labels/truth.ts";
import { type Dataset, idReader, subset } from "../table/dataset.ts";

/** The same records with each table's in order of id, so that no sum, tie or output depends on the order in the file. */
export function inIdOrder(dataset: Dataset) {
  const idOf = idReader(dataset);
  const ids = Array.from({ length: dataset.size }, (_, row) => idOf(row));
  const sideOf = (row: number) => Number(row >= dataset.leftSize);
  // Shorter ids come first, which puts numbers in their own order.
  const sorted = Int32Array.from(ids.keys()).sort(
    (a, b) => sideOf(a) - sideOf(b) || ids[a].length - ids[b].length || (ids[a] < ids[b] ? -1 : 1),
  );
  return { dataset: subset(dataset, sorted), reorder: (truth: Truth) => subsetTruth(truth, sorted) };
}
