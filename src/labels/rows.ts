import { parse } from "node:path";
import { DisjointSets } from "../collections/disjoint-sets.ts";
import { shared } from "../collections/memory.ts";
import { InputError } from "../errors.ts";
import { type RunOptions, warn } from "../run.ts";
import { type Dataset, mayMatch, type Source, sourceNameOf } from "../table/dataset.ts";
import { plainId } from "../table/formula.ts";
import { RowFinder, recordName } from "../table/id-pairs.ts";
import { placeOf } from "../table/sheet.ts";
import { counted, listed, quoted, wordsOf } from "../wording.ts";
import { sideNamed } from "./columns.ts";
import type { Labels } from "./labels.ts";

/** Labels, with ids turned into a dataset's row numbers. */
export interface RowLabels {
  /** Whether every pair that is not known to match is a non-match. */
  complete: boolean;
  /** For each row, the lowest row that known matches join it to, or itself. */
  entityOf: Int32Array;
  /**
   * The labelled pairs, each once, with `a < b`. Absent for an entity column, whose pairs could be enormous.
   * Two rows match if they share an entity, but in linking two tables, listed pairs decide where there are any.
   */
  pairs?: { a: Int32Array; b: Int32Array; match: Uint8Array };
}

/** The rows that each label's two ids name, or -1. */
type Rows = [Int32Array, Int32Array];

/** Looks the labels' ids up in the tables, and checks that they agree with each other. */
export function labelsOfPairs(dataset: Dataset, labels: Labels, run: RunOptions): RowLabels {
  const [first, second] = findRows(dataset, labels);
  const namesOf = (i: number) =>
    [recordName(labels.left[i], labels.leftSource[i]), recordName(labels.right[i], labels.rightSource[i])].map(quoted);
  const all = first.map((_, i) => i);
  const known = all.filter((i) => first[i] >= 0 && second[i] >= 0);
  if (known.length < all.length) {
    const i = all.findIndex((i) => first[i] < 0 || second[i] < 0);
    const example = `${namesOf(i)[first[i] < 0 ? 0 : 1]} on ${placeOf(labels, i)}`;
    reportUnknown(dataset, labels, all.length - known.length, example, run);
  }

  const a = first.map((row, i) => Math.min(row, second[i]));
  const b = first.map((row, i) => Math.max(row, second[i]));
  const { match } = labels;
  const nameOf = (i: number) => namesOf(i).join(" and ");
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
  const used = kept.filter((i) => mayMatch(dataset, a[i], b[i]));
  if (used.length < kept.length) {
    const inside = counted(kept.length - used.length, "pair");
    warn(run, `${labels.name} has ${inside} inside one table, where no match is sought. To seek them, add --within.`);
  }
  const pairs = { a: used.map((i) => a[i]), b: used.map((i) => b[i]), match: Uint8Array.from(used, (i) => match[i]) };
  return { complete: labels.complete, entityOf, pairs };
}

function findRows(dataset: Dataset, labels: Labels): Rows {
  const finder = new RowFinder(dataset);
  const named = [...new Set([...labels.leftSource, ...labels.rightSource])].filter((name) => name !== undefined);
  const sourceOf = new Map(named.map((name) => [name, Math.max(finder.source(name), finder.source(plainId(name)))]));
  const isKnown = (name: string) => sourceOf.get(name) !== -1;
  // One or two tables need no names, so theirs may since have changed.
  if (!dataset.namesSources && (named.length === 0 || !named.every(isKnown)) && isPositional(labels)) {
    return byPosition(dataset, finder, labels);
  }
  if (named.length > 0 && !named.some(isKnown)) {
    throw new InputError(
      `${labels.name} names the sources ${listed(named)}, but the tables are ${listed(dataset.sources.map(({ name }) => name))}.\n` +
        "Use those names. A source is named as its file, without the extension.",
    );
  }
  const rowsOf = (ids: string[], names: (string | undefined)[]) =>
    Int32Array.from(ids, (id, i) => {
      const name = names[i];
      if (name !== undefined) return finder.inSource(sourceOf.get(name) ?? -1, id);
      const rows = finder.anywhere(id);
      if (rows.length <= 1) return rows[0] ?? -1;
      throw new InputError(
        `${labels.name} has the id ${quoted(id)} on ${placeOf(labels, i)}, which is in ${listed(rows.map((row) => sourceNameOf(dataset, row)))}.\n` +
          "Say which is meant, with the columns left_source,left_id,right_source,right_id.",
      );
    });
  return [rowsOf(labels.left, labels.leftSource), rowsOf(labels.right, labels.rightSource)];
}

/** Whether each column of ids is of one source throughout. */
const isPositional = ({ leftSource, rightSource }: Labels) =>
  new Set(leftSource).size <= 1 && new Set(rightSource).size <= 1;

/** With one table both ids are of it. With two, each column of ids is of one. */
function byPosition({ sources }: Dataset, finder: RowFinder, labels: Labels): Rows {
  const rowsIn = (source: number, ids: string[]) => Int32Array.from(ids, (id) => finder.inSource(source, id));
  if (sources.length === 1) return [rowsIn(0, labels.left), rowsIn(0, labels.right)];

  const straight: Rows = [rowsIn(0, labels.left), rowsIn(1, labels.right)];
  const swapped: Rows = [rowsIn(1, labels.left), rowsIn(0, labels.right)];
  const hint = headerOrder(labels.header, sources);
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
function headerOrder(header: string[], sources: Source[]): number {
  if (header.length === 0) return 0;
  if (sideNamed(header[0]) === "left" && sideNamed(header[1]) === "right") return 1;
  const [left, right] = sources.map(({ sheet, idColumn }) =>
    wordsOf(`${sheet.places?.unit === "record" ? "" : parse(sheet.name).name} ${idColumn?.name ?? ""}`),
  );
  const mentions = (name: string, words: string[]) =>
    wordsOf(name).filter((word) => words.includes(word) || words.includes(`${word}s`)).length;
  const [first, second] = header.map((name) => mentions(name, left) - mentions(name, right));
  return first - second;
}

function reportUnknown({ sources }: Dataset, labels: Labels, count: number, example: string, run: RunOptions): void {
  const ids = sources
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
