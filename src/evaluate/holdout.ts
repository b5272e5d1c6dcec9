import { DisjointSets } from "../collections/disjoint-sets.ts";
import { hashText } from "../collections/hash.ts";
import type { RowLabels } from "../labels/row-labels.ts";
import { cellReader } from "../table/column.ts";
import type { Dataset, Source } from "../table/dataset.ts";

/** Labelled non-matches stay together in groups of up to this share of the labelled pairs. */
const LARGEST_GROUP = 0.1;

/** A number for each row that comes from its id, or else its cells, and never from its position. */
function rowHashes({ sheet, idColumn }: Source, source: number): number[] {
  const readers = (idColumn ? [idColumn] : sheet.columns).map(cellReader);
  return Array.from({ length: sheet.size }, (_, row) =>
    readers.reduce((sum, read) => sum + (hashText(read(row), source) >>> 0), 0),
  );
}

/** The rows that must fall in one half: an entity, and where they stay small, entities labelled as different. */
function groupsOf({ entityOf, pairs }: RowLabels, hashes: number[]): DisjointSets {
  const groups = new DisjointSets(entityOf.length);
  for (let row = 0; row < entityOf.length; row++) groups.union(row, entityOf[row]);
  if (!pairs) return groups;

  const { a, b, match } = pairs;
  const weights = new Int32Array(entityOf.length);
  for (let i = 0; i < a.length; i++) weights[groups.find(a[i])] += match[i];
  const keyOf = (i: number) => hashes[a[i]] + hashes[b[i]];
  const nonMatches = Array.from(match.keys()).filter((i) => !match[i]);
  for (const i of nonMatches.sort((i, j) => keyOf(i) - keyOf(j))) {
    const [first, second] = [groups.find(a[i]), groups.find(b[i])];
    const weight = 1 + weights[first] + (first === second ? 0 : weights[second]);
    if (weight <= LARGEST_GROUP * a.length) weights[groups.union(first, second)] = weight;
  }
  return groups;
}

/** Cuts the rows in two halves that share no entity. Dealing groups out by size makes the halves alike. */
export function holdOut(dataset: Dataset, truth: RowLabels): { training: Int32Array; heldOut: Int32Array } {
  const hashes = dataset.sources.flatMap(rowHashes);
  const groups = groupsOf(truth, hashes);
  const rows = Int32Array.from(hashes.keys());
  const sizes = new Int32Array(dataset.size);
  const keys = new Float64Array(dataset.size);
  for (const row of rows) {
    sizes[groups.find(row)]++;
    keys[groups.find(row)] = (keys[groups.find(row)] + hashes[row]) % 2 ** 32;
  }
  const isHeldOut = new Uint8Array(dataset.size);
  const roots = rows.filter((row) => sizes[row] > 0).sort((a, b) => sizes[b] - sizes[a] || keys[a] - keys[b]);
  roots.forEach((root, turn) => {
    isHeldOut[root] = turn % 2;
  });
  return {
    training: rows.filter((row) => !isHeldOut[groups.find(row)]),
    heldOut: rows.filter((row) => isHeldOut[groups.find(row)]),
  };
}
