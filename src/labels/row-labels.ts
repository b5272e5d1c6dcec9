import { shared } from "../collections/memory.ts";
import { InputError } from "../errors.ts";
import type { RunOptions } from "../run.ts";
import { columnOf, valueReader } from "../table/column.ts";
import type { Dataset } from "../table/dataset.ts";
import { pairsWithin } from "../table/pair-counts.ts";
import { requireColumn } from "../table/sheet.ts";
import { type LabelsInput, type RowLabels, toLabels } from "./labels.ts";
import { labelsOfPairs } from "./rows.ts";

export type { RowLabels };

export function resolveLabels(
  dataset: Dataset,
  { labels, entityColumn }: { labels?: LabelsInput; entityColumn?: string },
  run: RunOptions,
): RowLabels {
  if (entityColumn === undefined && labels !== undefined) return labelsOfPairs(dataset, toLabels(labels), run);
  if (entityColumn !== undefined && labels === undefined) return labelsOfColumn(dataset, entityColumn);
  throw new InputError("The known matches must come from one place.\nGive either --labels or --entity-column.");
}

/** What exports write for no value. Taken as a name, it would join all unlabelled rows into one entity. */
export const NO_ENTITY = /^(|-|n\/a|#n\/a|null|nan|\\n)$/i;

function labelsOfColumn({ sources }: Dataset, name: string): RowLabels {
  const columns = sources.map(({ sheet }) => requireColumn(sheet, name, "--entity-column"));
  function* cells() {
    for (const column of columns) {
      const read = valueReader(column);
      for (const code of column.codes) yield read(code).trim().normalize("NFC");
    }
  }
  const entities = columnOf(name, cells());
  const read = valueReader(entities);
  const entityOf = lowestRows(entities.codes, entities.codes.length);
  entityOf.forEach((first, row) => {
    if (first !== row && NO_ENTITY.test(read(entities.codes[row]))) entityOf[row] = row;
  });
  return { complete: true, entityOf };
}

/** For each row, the lowest row of its group. Groups are numbered below `limit`. */
function lowestRows(groups: Int32Array, limit: number): Int32Array {
  const firstOf = new Int32Array(limit).fill(-1);
  const lowest = shared(Int32Array, groups.length);
  groups.forEach((group, row) => {
    if (firstOf[group] < 0) firstOf[group] = row;
    lowest[row] = firstOf[group];
  });
  return lowest;
}

/** Gives the test of whether two rows match, in either order. It answers `undefined` where the labels do not say. */
export function matchTest({ linking, size }: Dataset, truth: RowLabels): (a: number, b: number) => boolean | undefined {
  const { complete, entityOf, pairs } = truth;
  if (!pairs || (complete && !linking)) return (a, b) => entityOf[a] === entityOf[b] || (complete ? false : undefined);
  if (linking) {
    const labelOf = pairIndex(size, pairs.a, pairs.b, pairs.match);
    return (a, b) => labelOf(a, b) ?? (complete ? false : undefined);
  }
  // One non-match keeps two whole entities apart.
  const entities = (rows: Int32Array) => rows.map((row) => entityOf[row]);
  const labelOf = pairIndex(size, entities(pairs.a), entities(pairs.b), pairs.match);
  return (a, b) => entityOf[a] === entityOf[b] || labelOf(entityOf[a], entityOf[b]);
}

/** Finds a pair's label by binary search among the partners of its lower row. */
function pairIndex(size: number, a: Int32Array, b: Int32Array, match: Uint8Array) {
  const keyOf = (x: number, y: number) => (Math.min(x, y) * size + Math.max(x, y)) * 2;
  const keys = Float64Array.from(a, (row, i) => keyOf(row, b[i]) + match[i]).sort();
  const starts = new Int32Array(size + 1);
  for (let i = 0; i < a.length; i++) starts[Math.min(a[i], b[i]) + 1]++;
  for (let row = 0; row < size; row++) starts[row + 1] += starts[row];

  return (x: number, y: number): boolean | undefined => {
    const key = keyOf(x, y);
    let low = starts[Math.min(x, y)];
    let high = starts[Math.min(x, y) + 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (keys[middle] < key) low = middle + 1;
      else if (keys[middle] > key + 1) high = middle;
      else return keys[middle] > key;
    }
    return undefined;
  };
}

/** How many of the pairs that may match `matchTest` calls a match. */
export function truePairCount(dataset: Dataset, { entityOf, pairs }: RowLabels): number {
  if (dataset.linking && pairs) return pairs.match.reduce((sum, match) => sum + match, 0);
  return pairsWithin(entityOf, dataset);
}

/** The labels of `subset(dataset, rows)`. Rows stay one entity even if the row that joined them is left out. */
export function subsetLabels({ complete, entityOf: whole, pairs }: RowLabels, rows: Int32Array): RowLabels {
  const groups = rows.map((row) => whole[row]);
  const entityOf = lowestRows(groups, whole.length);
  if (!pairs) return { complete, entityOf };

  const newRow = new Int32Array(whole.length).fill(-1);
  for (let i = 0; i < rows.length; i++) newRow[rows[i]] = i;
  const kept = pairs.a.map((_, i) => i).filter((i) => newRow[pairs.a[i]] >= 0 && newRow[pairs.b[i]] >= 0);
  return {
    complete,
    entityOf,
    pairs: {
      a: kept.map((i) => Math.min(newRow[pairs.a[i]], newRow[pairs.b[i]])),
      b: kept.map((i) => Math.max(newRow[pairs.a[i]], newRow[pairs.b[i]])),
      match: Uint8Array.from(kept, (i) => pairs.match[i]),
    },
  };
}
