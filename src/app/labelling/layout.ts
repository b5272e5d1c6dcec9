import { isUtf8 } from "node:buffer";
import { Readable } from "node:stream";
import { InputError } from "../../errors.ts";
import { FINGERPRINT_COLUMNS, findLabelColumns, HIDDEN_COLUMN, parseLabel, sideNamed } from "../../labels/columns.ts";
import { sniffDialect } from "../../read/csv/dialect.ts";
import { readCsv } from "../../read/csv/read.ts";
import { isInUse } from "../../read/header.ts";
import { cellReader } from "../../table/column.ts";
import { CsvTokenizer, cellsOf } from "../../table/csv-tokenizer.ts";
import type { Dataset } from "../../table/dataset.ts";
import { FINGERPRINT_LENGTH } from "../../table/directory.ts";
import { pairHeader } from "../../table/id-pairs.ts";
import { delimitedCell } from "../../write/delimited.ts";
import type { Answer, Answered, IdPair } from "./protocol.ts";

const OPTIONAL = ["leftSource", "rightSource", "leftFingerprint", "rightFingerprint", "hidden"] as const;
type Optional = (typeof OPTIONAL)[number];

/** What is kept beside an answer, so that it is later read as it was meant. */
export interface Notes {
  leftFingerprint?: string;
  rightFingerprint?: string;
  hidden?: string;
}

/** How a labels file spells its rows, so that new ones look like those before. */
export interface Layout {
  delimiter: string;
  lineEnd: string;
  width: number;
  /** The positions of the columns. */
  at: { left: number; right: number; label: number } & { [column in Optional]?: number };
  words: Record<Answer, string>;
}

/** What the tables ask of a labels file. */
export interface Naming extends Pick<Dataset, "linking" | "namesSources"> {
  /** Some table goes by row number. */
  isNumbered?: boolean;
  /** A column that is hidden only because the call names it. */
  hidden?: string;
}

const VOCABULARIES = [
  ["match", "non-match"],
  ["1", "0"],
  ["true", "false"],
  ["yes", "no"],
];

function wordsLike(example = ""): Layout["words"] {
  const [yes, no] = VOCABULARIES.find((words) => words.includes(example.trim().toLowerCase())) ?? VOCABULARIES[0];
  return { match: yes, "non-match": no, unsure: "unsure" };
}

/** The layout of a file that does not exist yet, and its first line. */
export function newLayout(path: string, naming: Naming): { layout: Layout; header: string } {
  const delimiter = /\.tsv$/i.test(path) ? "\t" : ",";
  const names = [...pairHeader(naming), "label"];
  const at: Layout["at"] = naming.namesSources
    ? { leftSource: 0, left: 1, rightSource: 2, right: 3, label: 4 }
    : { left: 0, right: 1, label: 2 };
  if (naming.isNumbered)
    [at.leftFingerprint, at.rightFingerprint] = FINGERPRINT_COLUMNS.map((name) => names.push(name) - 1);
  if (naming.hidden !== undefined) at.hidden = names.push(HIDDEN_COLUMN) - 1;
  return {
    layout: { delimiter, lineEnd: "\n", width: names.length, at, words: wordsLike() },
    header: `${names.join(delimiter)}\n`,
  };
}

export function notCsv(path: string): InputError {
  return new InputError(
    `Answers cannot be added to ${path}, since they are kept as plain CSV in UTF-8.\n` +
      "Give --labels a file that ends in .csv. Save any earlier labels in it as left_id,right_id,label.",
  );
}

/** The layout of an existing file, and its pairs marked unsure. Refuses one whose meaning new rows would change. */
export async function readLayout(path: string, bytes: Buffer, { linking, namesSources }: Naming) {
  const text = bytes.toString().replace(/^\uFEFF/, "");
  if (!isUtf8(bytes) || /^[^\r\n]*\0|^\s*[[{]/.test(text)) throw notCsv(path);
  const content = Buffer.from(text);
  const sheet = await readCsv(path, Readable.from([content]), { onWarning() {} });
  const { ids, sources, label, hasHeader, fingerprints, hidden } = findLabelColumns({
    ...sheet,
    columns: sheet.columns.filter(isInUse),
  });
  if (!label) {
    throw new InputError(
      `${path} has no label column, so it stands for all the true matches, and answers cannot be added to it.\n` +
        'Give --labels a new file. To build on these pairs, add a column "label" with "match" in every row.',
    );
  }
  // Where two tables share ids, a row written the wrong way round would name other records.
  if (!hasHeader || (linking && (sideNamed(ids[0].name) !== "left" || sideNamed(ids[1].name) !== "right"))) {
    throw new InputError(
      `${path} does not say which ids are left and which are right, so answers cannot be added to it.\n` +
        "Name its columns left_id, right_id and label in its first line.",
    );
  }

  if (namesSources ? !sources : sources) {
    throw new InputError(
      namesSources
        ? `${path} does not say which table each id is of, so answers cannot be added to it.\n` +
            "Add the columns left_source and right_source, or give --labels a new file."
        : `${path} names the sources of its ids, which answers do only with --within or three or more tables.\n` +
            "Give the tables and flags that it was made with, or give --labels a new file.",
    );
  }

  const columns = [...ids, label, ...(sources ?? [])];
  const [leftAt, rightAt, labelAt, leftSourceAt, rightSourceAt] = columns.map(cellReader);
  const unsure: IdPair[] = [];
  let example: string | undefined;
  for (let row = 0; row < sheet.size; row++) {
    const cell = labelAt(row);
    if (parseLabel(cell) !== "undecided") example ??= cell;
    else if (cell.trim() !== "")
      unsure.push({
        left: leftAt(row),
        right: rightAt(row),
        ...(sources && { leftSource: leftSourceAt(row), rightSource: rightSourceAt(row) }),
      });
  }
  const [left, right, labelled, leftSource, rightSource] = columns.map((column) => sheet.columns.indexOf(column));
  const [leftFingerprint, rightFingerprint] = fingerprints?.map((column) => sheet.columns.indexOf(column)) ?? [];
  const notes = {
    ...(fingerprints && { leftFingerprint, rightFingerprint }),
    ...(hidden && { hidden: sheet.columns.indexOf(hidden) }),
  };
  const layout: Layout = {
    delimiter: sniffDialect(path, content, true).delimiter,
    lineEnd: /\r\n?|\n/.exec(text)?.[0] ?? "\n",
    width: sheet.columns.length,
    at: { left, right, label: labelled, ...(sources && { leftSource, rightSource }), ...notes },
    words: wordsLike(example),
  };
  return { layout, unsure };
}

export function lineOf({ delimiter, lineEnd, width, at, words }: Layout, answered: Answered & Notes): string {
  const cells = new Array<string | number>(width).fill("");
  for (const key of ["left", "right", ...OPTIONAL] as const) {
    const place = at[key];
    if (place !== undefined) cells[place] = delimitedCell(answered[key] ?? "", delimiter, false);
  }
  cells[at.label] = words[answered.answer];
  return cells.join(delimiter) + lineEnd;
}

/** Whether a last line that has no line end is an answer whose writing was cut short. */
export function isTorn({ delimiter, at, words }: Layout, line: Buffer): boolean {
  let cells: string[] = [];
  const tokenizer = new CsvTokenizer("The last line", delimiter, (row) => {
    cells = cellsOf(row);
  });
  try {
    tokenizer.write(line);
    tokenizer.end();
  } catch {
    return true;
  }
  if (cells.length <= Math.max(...Object.values(at))) return true;
  const fingerprint = at.rightFingerprint === cells.length - 1 ? cells[cells.length - 1] : "";
  if (fingerprint !== "" && fingerprint.length < FINGERPRINT_LENGTH) return true;
  const label = cells[at.label];
  const isUnfinished = parseLabel(label) === undefined && Object.values(words).some((word) => word.startsWith(label));
  return isUnfinished && at.label === cells.length - 1;
}
