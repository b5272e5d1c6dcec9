import { InputError } from "../errors.ts";
import { type Column, distinctCount, valueReader } from "../table/column.ts";
import { findColumn, type Sheet } from "../table/sheet.ts";
import { listed, quoted, wordsOf } from "../wording.ts";

const YES = new Set(
  "true t yes y x ✓ ✔ match matched same dup dupe duplicate pos positive wahr vrai verdadero ja oui".split(" "),
);
const NO = new Set("false f no n ✗ ✘ different distinct neg negative falsch faux falso nein non".split(" "));
const NEGATED = /^(non?|not( a)?|un|mis)[ _-]?(match(ed)?|duplicate)$/;
const UNDECIDED = new Set(["", "unsure", "unknown", "maybe", "skip", "?"]);

/** What a label says, or `undefined` if it is none. */
export function parseLabel(cell: string): boolean | "undecided" | undefined {
  const text = cell.trim().toLowerCase();
  if (UNDECIDED.has(text)) return "undecided";
  const number = /^[+-]?\d([.,]0+)?(e\+0+)?$/.test(text) ? Number.parseInt(text, 10) : undefined;
  if (number === 1 || YES.has(text)) return true;
  return number === 0 || number === -1 || NO.has(text) || NEGATED.test(text) ? false : undefined;
}

const says = (name: string, pattern: RegExp) => wordsOf(name).some((word) => pattern.test(word));
const saysId = (name: string) => says(name, /^(id|uid|key|row|record|index)s?$|^[lr]id$/);
const saysScore = (name: string) => says(name, /^(score|probability|prob|similarity|confidence|weight)$/);
const saysLabel = (name: string) => /^(is)?(label|match|duplicate|same|gold|truth)$/.test(wordsOf(name).join(""));

export function sideNamed(name: string): "left" | "right" | undefined {
  if (says(name, /^(left|ltable|lid|leftid|l)$/)) return "left";
  return says(name, /^(right|rtable|rid|rightid|r)$/) ? "right" : undefined;
}

/** The columns that `label` adds to its answers where they are needed. */
export const FINGERPRINT_COLUMNS = ["left_fingerprint", "right_fingerprint"];
export const HIDDEN_COLUMN = "hidden_column";

/** What review and audit sheets have besides the columns of labels. */
export const SHEET = {
  valueColumn: (field: string, side: string) => `${field} (${side})`,
  isValue: ({ name }: Column) => / \((left|right)\)$/i.test(name),
  notes: { review: ["score", "reason"], audit: ["audit"] },
};

/** A sheet's own columns are known by name, so that no field's values, and no column that a person adds, pass for them. */
function sheetColumns(sheet: Sheet): LabelColumns | undefined {
  const named = (...names: string[]) => {
    const found = names.flatMap((name) => findColumn(sheet, name) ?? []);
    return found.length === names.length ? found : undefined;
  };
  const ids = named("left_id", "right_id");
  if (!ids || !sheet.columns.some(SHEET.isValue)) return undefined;
  const label = findColumn(sheet, "label") ?? sheet.columns.find(({ name }) => saysLabel(name));
  if (!label) {
    throw new InputError(`${sheet.name} has no column "label".\nGive that name to the column that holds the answers.`);
  }
  const [sources, fingerprints] = [named("left_source", "right_source"), named(...FINGERPRINT_COLUMNS)];
  const hidden = findColumn(sheet, HIDDEN_COLUMN);
  return { ids, sources, label, fingerprints, hidden, hasHeader: true, ignored: [], isSheet: true };
}

const saysSource = (name: string) => says(name, /^(source|src|table|dataset|system|file)$/) && !saysId(name);

/** The two columns of sources' names, such as `left_source` or Splink's `source_dataset_l`, in the order of the file. */
function findSourceColumns({ columns }: Pick<Sheet, "columns">): Column[] | undefined {
  const named = columns.filter(({ name }) => saysSource(name));
  const sided = ["left", "right"].flatMap((side) => named.find(({ name }) => sideNamed(name) === side) ?? []);
  const both = sided.length === 2 ? named.filter((column) => sided.includes(column)) : named;
  return both.length === 2 && columns.length >= 4 ? both : undefined;
}

/** Gives each column of ids its column of sources: the one whose name has the same word, or else in the order of the file. */
export function sourcesOfIds(sheet: Pick<Sheet, "columns">, ids: Column[]): Column[] | undefined {
  const sources = findSourceColumns(sheet);
  if (!sources) return undefined;
  const marks = ({ name }: Column) => wordsOf(name).map((word) => sideNamed(word) ?? word);
  const shared = (source: number, id: number) =>
    marks(sources[source]).filter((word) => marks(ids[id]).includes(word)).length;
  const byName = shared(0, 0) + shared(1, 1) - shared(0, 1) - shared(1, 0);
  const byPlace = sheet.columns.indexOf(ids[1]) - sheet.columns.indexOf(ids[0]);
  return (byName || byPlace) > 0 ? sources : sources.toReversed();
}

export interface LabelColumns {
  ids: Column[];
  sources: Column[] | undefined;
  label: Column | undefined;
  fingerprints: Column[] | undefined;
  hidden: Column | undefined;
  /** Whether the row that was read as the header is one, and not the first pair. */
  hasHeader: boolean;
  /** Columns that might have held labels, but do not seem to. */
  ignored: Column[];
  /** Whether it is a review or audit sheet, in which an empty label is nothing to warn of. */
  isSheet?: boolean;
}

/** Tells the id columns and the label column from their names and values, under any header or none. */
export function findLabelColumns(sheet: Sheet): LabelColumns {
  const ofSheet = sheetColumns(sheet);
  if (ofSheet) return ofSheet;
  // A data frame's index is a first column with no name.
  const isAside = ({ name }: Column, i: number) => saysScore(name) || (i === 0 && name === "");
  const [left, right, hidden] = [...FINGERPRINT_COLUMNS, HIDDEN_COLUMN].map((name) => findColumn(sheet, name));
  const known = [left, right, hidden, ...(findSourceColumns(sheet) ?? [])];
  const columns = sheet.columns.filter(
    (column, i) => sheet.columns.length <= 2 || !(isAside(column, i) || known.includes(column)),
  );
  const label = columns.length > 2 ? labelColumn(columns) : undefined;
  const others = columns.filter((column) => column !== label);
  if (others.length < 2) {
    throw new InputError(
      `${sheet.name} needs two id columns, and has only ${listed(others.map(({ name }) => name))}.\n` +
        "Write one pair on each line, such as left_id,right_id.",
    );
  }

  const ids = idColumns(others);
  const ignored = label ? [] : others.filter((column) => !ids.includes(column));
  const hasHeader =
    sheet.places?.header === undefined ||
    columns.length < sheet.columns.length ||
    ids.some((column) => isName(column, ids)) ||
    (label !== undefined && isLabelName(label));
  refuseUnknownLabels(sheet, ignored);
  if (hasHeader && !label) refuseClusters(sheet, ids);
  const fingerprints = left && right ? [left, right] : undefined;
  return { ids, sources: sourcesOfIds(sheet, ids), label, fingerprints, hidden, hasHeader, ignored };
}

/** Ignoring a column of labels in unknown words would turn every non-match into a match. */
function refuseUnknownLabels(sheet: Sheet, ignored: Column[]): void {
  const twoValued = ignored.find((column) => distinctCount(column) === 2 && sheet.size > 2);
  if (!twoValued) return;
  throw new InputError(
    `${sheet.name} has ${listed(valuesOf(twoValued))} in the column ${quoted(twoValued.name)}, which are not known labels.\n` +
      "Write 1 and 0, true and false, yes and no, or match and non-match. If they are no labels, remove the column.",
  );
}

/** A record and its cluster's number would pass for a pair wherever ids are numbers. */
function refuseClusters(sheet: Sheet, ids: Column[]): void {
  const groups = ids.filter(({ name }) => says(name, /^(cluster|entity|group)$/));
  if (groups.length !== 1) return;
  throw new InputError(
    `${sheet.name} gives each record a ${quoted(groups[0].name)}, where pairs of ids were expected.\n` +
      "List the pairs, or add that column to the table and name it with --entity-column.",
  );
}

function namesIds(name: string): boolean {
  return parseLabel(name) === undefined && (saysId(name) || sideNamed(name) !== undefined);
}

/** `match` is both a label and a name for labels. It is the name unless the labels below are of its kind. */
function isLabelName(column: Column): boolean {
  if (!saysLabel(column.name)) return parseLabel(column.name) === undefined && /\p{L}/u.test(column.name);
  const values = valuesOf(column);
  const ofItsKind = (value: string) => /match|dup|same|different|distinct/i.test(value);
  return parseLabel(column.name) === undefined || (values.length > 0 && !values.some(ofItsKind));
}

/** The first distinct values, which are enough to judge a column by. */
export function valuesOf(column: Column): string[] {
  const read = valueReader(column);
  return Array.from({ length: Math.min(distinctCount(column), 1000) }, (_, code) => read(code));
}

/** The column named for labels, or else the last that consists of them, wholly or by half. */
function labelColumn(columns: Column[]): Column | undefined {
  const candidates = columns.filter(({ name }) => !namesIds(name));
  return (
    columns.find(({ name }) => saysLabel(name)) ??
    candidates.findLast((column) => shareOfLabels(column) === 1) ??
    candidates.findLast((column) => shareOfLabels(column) >= 0.5)
  );
}

function shareOfLabels(column: Column): number {
  const values = (column.codes.length > 0 ? valuesOf(column) : [column.name]).filter((value) => value !== "");
  return values.filter((value) => parseLabel(value) !== undefined).length / Math.max(values.length, 1);
}

function idColumns(columns: Column[]): Column[] {
  const sided = (name: string) => sideNamed(name) !== undefined || says(name, /^[ab12]$/);
  const tests = [(name: string) => saysId(name) && sided(name), saysId, sided, (name: string) => name !== ""];
  const picks = tests.map((test) => columns.filter(({ name }) => test(name)));
  const [first, second] = picks.find((pick) => pick.length === 2) ?? columns;
  const reversed = sideNamed(first.name) === "right" && sideNamed(second.name) === "left";
  return reversed && isName(first, [first, second]) ? [second, first] : [first, second];
}

const shapeOf = (text: string) => text.trim().replace(/\d+/g, "9");

function resemblesIds(text: string, ids: Column[]): boolean {
  return ids.some((column) => valuesOf(column).some((value) => shapeOf(value) === shapeOf(text)));
}

/** Whether the top cell of an id column names it. */
function isName(column: Column, ids: Column[]): boolean {
  const { name } = column;
  if (resemblesIds(name, ids)) return false;
  const values = valuesOf(column);
  const all = (pattern: RegExp) => values.length > 0 && values.every((value) => pattern.test(value));
  // Ids such as `left-ab` read like names themselves.
  if (values.length > 0 && values.every((value) => namesIds(value) && !/\d/.test(value)) && !saysId(name)) return false;
  // A name has at most the one digit of `id1`.
  if (/\d.*\d|^\d$/s.test(name)) return false;
  if (/\d/.test(name)) return saysId(name) || all(/^[\s\d]*$/) || (name.length > 4 && all(/\d.*\d/s));
  return namesIds(name) || all(/\d/) || (!name.includes(":") && all(/^https?:/));
}
