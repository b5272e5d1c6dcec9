import { type Dataset, sourceOfRow } from "../table/dataset.ts";
import { NearNeighbours } from "./near-neighbours.ts";
import { Neighbours, type SearchScope } from "./neighbours.ts";
import type { Search } from "./search.ts";
import type { Corpus } from "./vectors.ts";

function scopeOf(dataset: Dataset): SearchScope {
  const { starts, within } = dataset;
  if (within[0]) return { first: 0, leastFor: (row) => row + 1 };
  return { first: starts[1], leastFor: (row) => starts[sourceOfRow(dataset, row) + 1] };
}

/** The search from a row to the later rows that it may match. */
export function neighboursIn(dataset: Dataset, { vectors, vocabulary }: Corpus): Search {
  return new Neighbours(vectors, vocabulary.length, scopeOf(dataset));
}

/** The search from a row to the closest of those rows. */
export function nearNeighboursIn(dataset: Dataset, { vectors, vocabulary }: Corpus): Search {
  return new NearNeighbours(vectors, vocabulary.length, scopeOf(dataset));
}

/** How many products an exact search adds up: one for each token of each pair that shares it. */
export function productCount({ starts, within }: Dataset, { vectors, vocabulary }: Corpus): number {
  const [earlier, own] = [new Int32Array(vocabulary.length), new Int32Array(vocabulary.length)];
  let products = 0;
  for (const [source, isWithin] of within.entries()) {
    for (let at = vectors.starts[starts[source]]; at < vectors.starts[starts[source + 1]]; at++) {
      const key = vectors.keys[at];
      products += isWithin ? own[key] : earlier[key];
      own[key]++;
    }
    earlier.set(own);
  }
  return products;
}
