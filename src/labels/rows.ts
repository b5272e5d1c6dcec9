import { parse } from "node:path";
import { DisjointSets } from "../collections/disjoint-sets.ts";
import { shared } from "../collections/memory.ts";
import { InputError } from "../errors.ts";
import { type RunOptions, warn } from "../run.ts";
import { type Dataset, rowFinder, type Side } from "../table/dataset.ts";
import { placeOf } from "../table/table.ts";
import { counted, quoted, wordsOf } from "../wording.ts";
import { sideNamed } from "./columns.ts";
import type { Labels } from "./labels.ts";
import type { Truth } from "./truth.ts";

/** The rows that each label's two ids name, or -1. */
type Rows = [Int32Array, Int32Array];

/** Looks the labels' ids up in the tables, and checks that they agree with each other. */
export function truthOfLabels(dataset: Dataset, labels: Labels, run: RunOptions): Truth {
  const [first, second] = findRows(dataset, labels);
  const all = first.map((_, i) => i);
  const known = all.filter((i) => first[i] >= 0 && second[i] >= 0);
  if (known.length < all.length) {
    const i = all.findIndex((i) => first[i] < 0 || second[i] < 0);
    const example = `${quoted(first[i] < 0 ? labels.left[i] : labels.right[i])} on ${placeOf(labels, i)}`;
    reportUnknown(dataset, labels, all.length - known.length, example, run);
  }

  const a = first.map((row, i) => Math.min(row, second[i]));
  const b = first.map((row, i) => Math.max(row, second[i]));
  const { match } = labels;
  const nameOf = (i: number) => `${quoted(labels.left[i])} and ${quoted(labels.right[i])}`;
  const sets = new DisjointSets(dataset.size);
  const kept = known
    .sort((i, j) => a[i] - a[j] || b[i] - b[j] || i - j)
    .filter((i, at) => {
      const previous = known[at - 1];
      if (at === 0 || a[previous] !== a[i] || b[previous] !== b[i]) return a[i] !== b[i] || !match[i];
      if (match[previous] === match[i]) return false;
      throw new InputError(
        `${labels.name} calls ${nameOf(i)} both a match and a non-match, on ${placeOf(labels, previous, i)}.\n` +
          "Remove the label that is wrong.",
      );
    });
  for (const i of kept) if (match[i]) sets.union(a[i], b[i]);

  const clash = dataset.linking ? undefined : kept.find((i) => !match[i] && sets.find(a[i]) === sets.find(b[i]));
  if (clash !== undefined) {
    const reason = a[clash] === b[clash] ? "they are one record" : "its matches join them through other records";
    throw new InputError(
      `${labels.name} calls ${nameOf(clash)} a non-match on ${placeOf(labels, clash)}, but ${reason}.\n` +
        "Remove the label that is wrong.",
    );
  }

  const entityOf = shared(Int32Array, dataset.size);
  for (let row = 0; row < dataset.size; row++) entityOf[row] = sets.find(row);
  const pairs = { a: kept.map((i) => a[i]), b: kept.map((i) => b[i]), match: Uint8Array.from(kept, (i) => match[i]) };
  return { complete: labels.complete, entityOf, pairs };
}

function findRows({ sides, leftSize }: Dataset, labels: Labels): Rows {
  const finders = sides.map(rowFinder);
  const rowsIn = (side: number, ids: string[]) =>
    Int32Array.from(ids, (id) => (finders[side](id) ?? -1 - side * leftSize) + side * leftSize);
  if (sides.length === 1) return [rowsIn(0, labels.left), rowsIn(0, labels.right)];

  const straight: Rows = [rowsIn(0, labels.left), rowsIn(1, labels.right)];
  const swapped: Rows = [rowsIn(1, labels.left), rowsIn(0, labels.right)];
  const hint = headerOrder(labels.header, sides);
  const [expected, other] = hint < 0 ? [swapped, straight] : [straight, swapped];
  // Where the tables share ids, a few stale labels must not overrule a header that says which is which.
  const [chosen, rejected] = found(other) > found(expected) * (hint ? 2 : 1) ? [other, expected] : [expected, other];
  chosen[0].forEach((row, i) => {
    // A single pair may be the other way round.
    if (row >= 0 || chosen[1][i] >= 0) return;
    chosen[0][i] = rejected[0][i];
    chosen[1][i] = rejected[1][i];
  });
  return chosen;
}

function found([first, second]: Rows): number {
  return first.reduce((count, row, i) => count + Number(row >= 0 && second[i] >= 0), 0);
}

/** Positive if the header names the left table first, negative if the right, and zero if it does not say. */
function headerOrder(header: string[], sides: Side[]): number {
  if (header.length === 0) return 0;
  if (sideNamed(header[0]) === "left" && sideNamed(header[1]) === "right") return 1;
  const [left, right] = sides.map(({ sheet, idColumn }) =>
    wordsOf(`${sheet.places?.unit === "record" ? "" : parse(sheet.name).name} ${idColumn?.name ?? ""}`),
  );
  const mentions = (name: string, words: string[]) =>
    wordsOf(name).filter((word) => words.includes(word) || words.includes(`${word}s`)).length;
  const [first, second] = header.map((name) => mentions(name, left) - mentions(name, right));
  return first - second;
}

function reportUnknown({ sides }: Dataset, labels: Labels, count: number, example: string, run: RunOptions): void {
  const ids = sides
    .map(({ sheet, idColumn }) => `${sheet.name} goes by ${idColumn ? quoted(idColumn.name) : "row number"}`)
    .join(" and ");
  if (count === labels.size) {
    throw new InputError(
      `${labels.name} names no pair of known ids. The first unknown one is ${example}.\n` +
        `Here ${ids}. Name the column that the labels refer to with --id.`,
    );
  }
  warn(run, `${labels.name} has ${counted(count, "pair")} with an unknown id, such as ${example}. They were left out.`);
}
