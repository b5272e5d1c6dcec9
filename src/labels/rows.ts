import { DisjointSets } from "../collections/disjoint-sets.ts";
import { shared } from "../collections/memory.ts";
import { InputError } from "../errors.ts";
import { type RunOptions, warn } from "../run.ts";
import { type Dataset, mayMatch } from "../table/dataset.ts";
import { RowFinder, recordName } from "../table/id-pairs.ts";
import { placeOf } from "../table/sheet.ts";
import { counted, quoted } from "../wording.ts";
import { labelWords } from "./conflicts.ts";
import type { Labels, RowLabels } from "./labels.ts";
import { findLabelled } from "./records.ts";
import type { Sides } from "./sides.ts";

/** The sources of ids that come without one. Where results name sources, they may be any. */
export const usualSides = ({ namesSources, sources }: Dataset): Sides | undefined =>
  namesSources ? undefined : [0, sources.length - 1];

/** Looks the labels' ids up in the tables, and checks that they agree with each other. */
export function labelsOfPairs(dataset: Dataset, labels: Labels, run: RunOptions): RowLabels {
  const rows = findLabelled(new RowFinder(dataset), labels, { usual: usualSides(dataset) }, run);
  const [a, b] = [Math.min, Math.max].map((end) => Int32Array.from(rows, (pair) => end(...pair)));
  const known = a.map((_, i) => i).filter((i) => a[i] >= 0);
  const { match } = labels;
  const nameOf = (i: number) =>
    [recordName(labels.left[i], labels.leftSource[i]), recordName(labels.right[i], labels.rightSource[i])]
      .map(quoted)
      .join(" and ");
  const refusal = (fault: string) => new InputError(`${labels.name} ${fault}.\nRemove the label that is wrong.`);
  const kept = known
    .sort((i, j) => a[i] - a[j] || b[i] - b[j] || i - j)
    .filter((i, at) => {
      const previous = known[at - 1];
      if (a[i] === b[i] && !match[i])
        throw refusal(`calls ${nameOf(i)} a non-match on ${placeOf(labels, i)}, but they are one record`);
      if (at === 0 || a[previous] !== a[i] || b[previous] !== b[i]) return a[i] !== b[i];
      if (match[previous] === match[i]) return false;
      throw refusal(`calls ${nameOf(i)} both a match and a non-match, on ${placeOf(labels, previous, i)}`);
    });

  const sets = new DisjointSets(dataset.size);
  for (const i of kept) if (match[i]) sets.union(a[i], b[i]);
  const entityOf = shared(Int32Array, dataset.size);
  for (let row = 0; row < dataset.size; row++) entityOf[row] = sets.find(row);
  const truthOf = (some: Int32Array): RowLabels => {
    const pairs = { a: some.map((i) => a[i]), b: some.map((i) => b[i]), match: Uint8Array.from(some, (i) => match[i]) };
    const numbers = Uint32Array.from(some, (i) => labels.places?.numbers[i] ?? i + 1);
    const names = labels.places?.names && Array.from(some, (i) => placeOf(labels, i));
    const origin = { name: labels.name, places: { unit: labels.places?.unit ?? "row", numbers, names } };
    return { complete: labels.complete && labels.size > 0, entityOf, pairs, origin };
  };

  const clash = dataset.linking ? -1 : kept.findIndex((i) => !match[i] && entityOf[a[i]] === entityOf[b[i]]);
  if (clash >= 0) throw refusal(labelWords(dataset, truthOf(kept)).contradiction(clash));
  const inside = kept.filter((i) => !mayMatch(dataset, a[i], b[i]));
  if (inside.length > 0) {
    warn(
      run,
      `${labels.name} has ${counted(inside.length, "pair")} inside one table, where no match is sought, ` +
        `such as on ${placeOf(labels, inside[0])}. To seek them, add --within.`,
    );
  }
  return truthOf(kept.filter((i) => mayMatch(dataset, a[i], b[i])));
}
