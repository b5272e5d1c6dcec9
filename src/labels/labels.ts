import { InputError } from "../errors.ts";
import { isFilled, isInUse } from "../read/header.ts";
import { type ReadOptions, readSheet } from "../read/index.ts";
import { warn } from "../run.ts";
import { misspelt } from "../suggest.ts";
import { type Column, cellReader } from "../table/column.ts";
import { plainId } from "../table/formula.ts";
import type { IdPair } from "../table/id-pairs.ts";
import { placeOf, type Sheet } from "../table/sheet.ts";
import { counted, listed, quoted } from "../wording.ts";
import { findLabelColumns, parseLabel, valuesOf } from "./columns.ts";

/** Labelled pairs of ids, read by `readLabels`. Iterate it for the pairs. */
export class Labels implements Iterable<IdPair & { match: boolean }> {
  /** @internal What messages call it. */
  readonly name: string;
  /** @internal The ids as they were written. Compare them by `plainId`. */
  readonly left: string[] = [];
  /** @internal */
  readonly right: string[] = [];
  /** @internal The names of the ids' sources, where they are given. */
  readonly leftSource: (string | undefined)[] = [];
  /** @internal */
  readonly rightSource: (string | undefined)[] = [];
  /** @internal The left and the right rows' fingerprints, which `label` writes where ids are row numbers. */
  readonly fingerprints: [string[], string[]] = [[], []];
  /** @internal The columns that were hidden from whoever answered, since they hold the answers. */
  hidden: string[] = [];
  /** @internal 1 for a match, 0 for a non-match. */
  readonly match: number[] = [];
  /** @internal The names of the two id columns, if they have any. */
  header: string[] = [];
  /** @internal */
  places: Sheet["places"];
  /** Whether these are all the true matches. If not, nothing is known about pairs that are not listed. */
  readonly complete: boolean;

  /** @internal */
  constructor(name: string, complete: boolean) {
    this.name = name;
    this.complete = complete;
  }

  /** The number of pairs. */
  get size(): number {
    return this.match.length;
  }

  /** @internal */
  add({ left, right, leftSource, rightSource }: IdPair, match: boolean): void {
    this.leftSource.push(leftSource);
    this.rightSource.push(rightSource);
    this.left.push(left);
    this.right.push(right);
    this.match.push(Number(match));
  }

  *[Symbol.iterator](): Iterator<IdPair & { match: boolean }> {
    for (let i = 0; i < this.size; i++) {
      const [leftSource, rightSource] = [this.leftSource[i], this.rightSource[i]];
      const sources = (leftSource ?? rightSource) !== undefined && { leftSource, rightSource };
      yield { left: this.left[i], right: this.right[i], ...sources, match: this.match[i] === 1 };
    }
  }
}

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
  /** The file that the pairs came from, and the place of each in it. */
  origin?: Pick<Sheet, "name" | "places">;
}

/** A pair as a program may give it. The sources are needed where an id alone could be of several tables. */
export interface PairInput extends Omit<IdPair, "left" | "right"> {
  left: string | number;
  right: string | number;
}

/** Labels from `readLabels`, or pairs of ids. If no pair has `match`, they are all the true matches. */
export type LabelsInput = Labels | readonly (PairInput & { match?: boolean })[];

/** Reads labels with a header or without. Pairs that are undecided are counted in a warning. */
export async function readLabels(path: string, options: ReadOptions = {}): Promise<Labels> {
  const read = await readSheet(path, options);
  const sheet = { ...read, columns: read.columns.filter(isInUse) };
  const noPairs = `${sheet.name} has no pairs, so there are no labels to go by.`;
  if (sheet.columns.length === 0) {
    warn(options, noPairs);
    return new Labels(sheet.name, true);
  }
  const { ids, sources, label, hasHeader, ignored, fingerprints, hidden } = findLabelColumns(sheet);
  if (ignored.length > 0) {
    const names = listed(ignored.map(({ name }) => name));
    warn(options, `${sheet.name} has no labels in ${names}, so every pair was read as a match.`);
  }

  // Without a header, what was read as the names is row -1.
  const reader = (column: Column) => {
    const cell = cellReader(column);
    return (row: number) => (row < 0 ? column.name : cell(row));
  };
  const [left, right] = ids.map(reader);
  const [leftSource, rightSource] = sources?.map(cellReader) ?? [];
  const fingerprintsAt = fingerprints?.map(cellReader) ?? [];
  const labelAt = label ? reader(label) : () => "1";
  const labels = new Labels(sheet.name, label === undefined);
  const numbers: number[] = [];
  let skipped = 0;
  for (let row = hasHeader ? 0 : -1; row < sheet.size; row++) {
    const match = parseLabel(labelAt(row));
    if (match === undefined) {
      throw new InputError(
        `${sheet.name} has the label ${quoted(labelAt(row))} on ${placeOf(sheet, row)}.\n` +
          "Write 1 or 0, true or false, yes or no, match or non-match, or unsure.",
      );
    }
    if (match === "undecided" || !isFilled(left(row)) || !isFilled(right(row))) skipped++;
    else {
      const named = { leftSource: leftSource?.(row) || undefined, rightSource: rightSource?.(row) || undefined };
      labels.add({ left: left(row), right: right(row), ...named }, match);
      for (const [end, read] of fingerprintsAt.entries()) labels.fingerprints[end].push(read(row).trim());
      numbers.push(sheet.places?.numbers[row] ?? sheet.places?.header ?? 1);
    }
  }
  if (skipped > 0) {
    warn(
      options,
      `${sheet.name} has ${counted(skipped, "pair")} marked unsure or with an empty cell, which went unused.`,
    );
  }
  if (labels.size + skipped === 0) warn(options, noPairs);
  if (hidden) labels.hidden = valuesOf(hidden).filter(isFilled).map(plainId);
  if (hasHeader) labels.header = ids.map(({ name }) => name);
  labels.places = { unit: sheet.places?.unit ?? "row", numbers: Uint32Array.from(numbers) };
  return labels;
}

const PAIR_KEYS = ["left", "right", "leftSource", "rightSource", "match"];

export function toLabels(input: LabelsInput): Labels {
  if (input instanceof Labels) return input;
  const remedy = 'Pass pairs such as { left: "a1", right: "b7", match: true }, or await readLabels(path).';
  if (!Array.isArray(input)) throw new InputError(`The labels are not a list of pairs.\n${remedy}`);

  const isId = (id: unknown) => typeof id === "string" || typeof id === "number" || typeof id === "bigint";
  const complete = input.every((pair) => pair?.match === undefined);
  const labels = new Labels("the list of labels", complete);
  labels.header = ["left", "right"];
  const keys = new Set(PAIR_KEYS);
  for (const [i, pair] of input.entries()) {
    const match = pair?.match === undefined ? true : parseLabel(String(pair.match));
    // A `label` that went unread would turn every non-match into a match.
    if (!isId(pair?.left) || !isId(pair.right) || typeof match !== "boolean" || (complete && "label" in pair)) {
      throw new InputError(`Item ${i + 1} of the labels is not a labelled pair.\n${remedy}`);
    }
    for (const key of Object.keys(pair).filter((each) => !keys.has(each))) {
      const meant = misspelt(
        key,
        PAIR_KEYS.filter((each) => !(each in pair)),
      );
      if (meant)
        throw new InputError(`Item ${i + 1} of the labels has the key ${quoted(key)}.\nDid you mean ${quoted(meant)}?`);
      keys.add(key);
    }
    labels.add({ ...pair, left: String(pair.left), right: String(pair.right) }, match);
  }
  return labels;
}
