import { InputError } from "../errors.ts";
import { isFilled, isInUse } from "../read/header.ts";
import { type ReadOptions, readSheet } from "../read/index.ts";
import { warn } from "../run.ts";
import { type Column, cellReader } from "../table/column.ts";
import { plainId } from "../table/formula.ts";
import { findColumn, placeOf, type Sheet } from "../table/sheet.ts";
import { counted, listed, quoted } from "../wording.ts";
import { findLabelColumns, parseLabel, SHEET, valuesOf } from "./columns.ts";
import { CLUSTER_SHEET, labelsOfGroups } from "./groups.ts";
import { combineLabels, Labels } from "./labels.ts";

/** A file's table of pairs, and the clusters that a review workbook has beside it. */
export async function readLabelSheets(path: string, options: ReadOptions): Promise<{ pairs: Sheet; clusters?: Sheet }> {
  let clusters: Sheet | undefined;
  const take = (sheet: Sheet) => {
    clusters = sheet;
  };
  const read = await readSheet(path, { ...options, aside: { title: CLUSTER_SHEET.title, take } });
  return { pairs: { ...read, columns: read.columns.filter(isInUse) }, clusters };
}

/** Reads labels with a header or without. Pairs that are undecided are counted in a warning. */
export async function readLabels(path: string, options: ReadOptions = {}): Promise<Labels> {
  const { pairs, clusters } = await readLabelSheets(path, options);
  const { labels, whyNone } = labelsOfSheet(pairs, options);
  const parted = clusters && labelsOfGroups(clusters, labels);
  if (parted?.size) return combineLabels(labels.name, [labels, parted]);
  if (whyNone) warn(options, `${pairs.name} ${whyNone}, so there are no labels to go by.`);
  return labels;
}

function labelsOfSheet(sheet: Sheet, options: ReadOptions): { labels: Labels; whyNone?: string } {
  if (sheet.columns.length === 0) return { labels: new Labels(sheet.name, true), whyNone: "has no pairs" };
  const { ids, sources, label, hasHeader, ignored, fingerprints, hidden, isSheet } = findLabelColumns(sheet);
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
    if (isSheet && !isFilled(labelAt(row))) continue;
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
      labels.add(
        { left: left(row), right: right(row), ...named },
        match,
        fingerprintsAt.map((read) => read(row)),
      );
      numbers.push(sheet.places?.numbers[row] ?? sheet.places?.header ?? 1);
    }
  }
  if (skipped > 0) {
    warn(
      options,
      `${sheet.name} has ${counted(skipped, "pair")} marked unsure or with an empty cell, which went unused.`,
    );
  }
  if (label) warnOfCrosses(sheet, label, options);
  if (hidden) labels.hidden = valuesOf(hidden).filter(isFilled).map(plainId);
  if (hasHeader) labels.header = ids.map(({ name }) => name);
  const audit = findColumn(sheet, SHEET.notes.audit[0]);
  if (audit) labels.audits = valuesOf(audit).filter(isFilled).map(plainId);
  labels.places = { unit: sheet.places?.unit ?? "row", numbers: Uint32Array.from(numbers) };
  const none = isSheet ? `has no answers in its column ${quoted(label?.name ?? "")}` : "has no pairs";
  return { labels, whyNone: labels.size + skipped === 0 ? none : undefined };
}

/** An `x` ticks a row. Beside another word for yes, and none for no, it may be meant as a cross. */
function warnOfCrosses({ name }: Sheet, label: Column, options: ReadOptions): void {
  const words = valuesOf(label).map((value) => value.trim().toLowerCase());
  const yes = words.find((word) => word !== "x" && parseLabel(word) === true);
  if (!words.includes("x") || yes === undefined || words.some((word) => parseLabel(word) === false)) return;
  warn(options, `${name} has "x" beside ${quoted(yes)}, and both were read as a match. If "x" means no, write "no".`);
}
