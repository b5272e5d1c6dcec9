import { type Dataset, sourceOfRow } from "../table/dataset.ts";
import { Neighbours } from "./neighbours.ts";
import type { Search } from "./search.ts";
import type { Corpus } from "./vectors.ts";

/** The search from a row to the later rows that it may match. */
export function neighboursIn(dataset: Dataset, { vectors, vocabulary }: Corpus): Search {
  const { starts, within } = dataset;
  const neighbours = new Neighbours(vectors, vocabulary.length, within[0] ? 0 : starts[1]);
  if (within[0] || dataset.linking) return neighbours;
  const { rows, scores } = neighbours;
  const find = (row: number) => {
    const [count, end] = [neighbours.find(row), starts[sourceOfRow(dataset, row) + 1]];
    let own = 0;
    while (own < count && rows[own] < end) own++;
    rows.copyWithin(0, own, count);
    scores.copyWithin(0, own, count);
    return count - own;
  };
  return { rows, scores, find };
}
