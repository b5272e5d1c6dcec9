import { InvalidArgumentError, Option } from "commander";
import { CARDINALITIES, type Cardinality } from "../../labels/cardinality.ts";
import type { ReadOptions } from "../../read/options.ts";
import { requireFile } from "../../table/database/place.ts";

/** How to read the tables. Each list has one value for all, or one for each. */
export interface TableFlags {
  within?: boolean;
  id?: string[];
  source?: string[];
  rowIds?: boolean;
  format?: NonNullable<ReadOptions["format"]>[];
  encoding?: string[];
  delimiter?: string[];
  sheet?: string[];
  headerRow?: number[];
}

/** A config's file, and the flags that add to it. */
export interface ConfigFlags {
  config?: string;
  ignore?: string[];
  apartIfDifferent?: string[];
  apartIfFurther?: [field: string, limit: number][];
}

/** The flags that name a command's other inputs. */
export interface InputFlags extends TableFlags, ConfigFlags {
  labels?: string[];
  entityColumn?: string;
  threads?: number;
}

export interface OutputFlags {
  out?: string;
  json?: boolean;
  report?: string;
  rawCells?: boolean;
  replace?: boolean;
}

export interface ResultFlags extends OutputFlags {
  clusters?: string;
  merged?: string;
  duplicates?: string;
  keepIds?: string;
  idChanges?: string;
  review?: string;
  reviewSize?: number;
}

export interface TrainingFlags extends InputFlags {
  cardinality?: Cardinality;
  minPrecision?: number;
  partialLabels?: boolean;
  encoder?: string;
}

const FORMATS = ["csv", "tsv", "json", "jsonl", "xlsx", "parquet"];

function refuse(remedy: string): never {
  throw new InvalidArgumentError(remedy);
}

const isFraction = (text: string) => text.trim() !== "" && Number(text) >= 0 && Number(text) <= 1;
const fraction = (text: string) => (isFraction(text) ? Number(text) : refuse("Give a number from 0 to 1."));
const count = (text: string) => (/^[1-9]\d{0,8}$/.test(text) ? Number(text) : refuse("Give a whole number from 1."));
const format = (text: string) => (FORMATS.includes(text) ? text : refuse(`Give one of ${FORMATS.join(", ")}.`));

/** Commander would repeat a refused argument, password and all, so this refuses with an error of our own. */
const fileFor = (what: string) => (path: string) => {
  requireFile(path, what);
  return path;
};

function perTable<T>(flags: string, description: string, parse: (text: string) => T): Option {
  return new Option(flags, description)
    .argParser((text, earlier: T[] = []) => [...earlier, parse(text)])
    .helpGroup("Reading (once for all tables, or once for each):");
}

export const formatFlags = () => [
  perTable("--format <name>", `${FORMATS.join(", ")}; detected by default`, format),
  perTable("--encoding <name>", "such as windows-1251 or shift_jis; detected by default", String),
  perTable("--delimiter <character>", 'the character between cells, or "tab"; detected by default', String),
  perTable("--sheet <name>", "a workbook's sheet, by name or by number from 1", String),
  perTable("--header-row <number>", "the line that names the columns; detected by default", count),
];

export const tableFlags = () => [
  within(),
  new Option("--row-ids", "use row numbers, from 1, as ids"),
  perTable("--id <column>", "the column of ids; inferred by default", String),
  ...formatFlags(),
];

const within = () => new Option("--within", "with several tables, also find the duplicates inside each");

export const labels = (description = "known pairs: two id columns, with or without a label column") =>
  new Option("--labels <file>", description).argParser((path, earlier: string[] = []) => [...earlier, path]);

export const entityColumn = () =>
  new Option("--entity-column <name>", "a column that names each record's entity; it is never compared").conflicts(
    "labels",
  );

export const config = (
  description = "the fields to compare, rules, and how to merge; inferred by default (see init)",
) => new Option("--config <file>", description).argParser(fileFor("A config"));

const repeatable = <T>(flags: string, description: string, parse: (text: string) => T) =>
  new Option(flags, `${description}; repeatable`).argParser((text, earlier: T[] = []) => [...earlier, parse(text)]);

function limit(text: string): [string, number] {
  const [, field, most] =
    /^(.+)=\s*(\d*\.?\d+)\s*$/.exec(text) ?? refuse("Give a field and a number, as in date=3 or amount=0.5.");
  return [field.trim(), Number(most)];
}

export const configFlags = () => [
  config(),
  repeatable("--ignore <column>", "do not compare this column", String),
  repeatable("--apart-if-different <field>", "records that differ in it never match", String),
  repeatable("--apart-if-further <field=N>", "nor those more than N days, metres or units apart", limit),
];

export const cardinality = (byDefault: string) =>
  new Option("--cardinality <kind>", `how left records link to right ones; ${byDefault}`).choices(CARDINALITIES);

export const threshold = (description: string) => new Option("--threshold <score>", description).argParser(fraction);

export const threads = () => new Option("--threads <count>", "all cores by default").argParser(count);

export const json = () => new Option("--json", "print the figures as JSON on standard output");

export const report = () =>
  new Option("--report <file>", "write a page that shows why, as one HTML file").argParser(fileFor("A report"));

/** A model in place of one that the command would learn. */
export const givenModel = (description: string) =>
  new Option("--model <file>", description).conflicts([
    "entityColumn",
    "partialLabels",
    ...configFlags().map((option) => option.attributeName()),
    "minPrecision",
    "encoder",
  ]);

export const trainingFlags = (usualCardinality = "inferred by default") => [
  labels(),
  entityColumn(),
  new Option("--partial-labels", "the list of matches leaves some true ones out"),
  ...configFlags(),
  cardinality(usualCardinality),
  new Option("--min-precision <share>", "choose the threshold for this precision, not the best F1").argParser(fraction),
  new Option("--encoder <name-or-folder>", "add sentence embeddings of the text fields, from an ONNX model"),
  threads(),
];

export const pairFlags = (rows = "the matches") => [
  new Option("--out <file>", `write ${rows} here, not to standard output; a file or DATABASE#TABLE`),
  new Option("--replace", "replace a database's table that exists already"),
  new Option("--raw-cells", "write cells that a spreadsheet would run as formulas unguarded"),
];

export const resultFlags = () => [
  ...pairFlags(),
  new Option("--clusters <file>", "write every row with its cluster_id"),
  new Option("--merged <file>", "write one record for each cluster"),
  new Option("--duplicates <file>", "write only the clusters of several rows, each with its rows together"),
  new Option("--keep-ids <clusters>", "an earlier --clusters file, whose cluster ids are kept"),
  new Option("--id-changes <file>", "write each id that was retired, with the one that took its place"),
];

export const ask = () =>
  new Option("--ask [count]", "first answer the most telling pairs in the terminal, into --labels")
    .preset("10")
    .argParser(count);

export const sheetSize = (flags: string, description: string) => new Option(flags, description).argParser(count);

export const reviewFlags = () => [
  new Option("--review <sheet>", "write the pairs most worth an answer, as CSV or xlsx, to give back as --labels"),
  sheetSize("--review-size <count>", "how many pairs; 100 by default"),
];

export const port = (meaning = "a free one by default") =>
  new Option("--port <number>", meaning).argParser((text) =>
    /^\d{1,5}$/.test(text) && Number(text) < 65536 ? Number(text) : refuse("Give a port from 0 to 65535."),
  );

export const engineFlags = () =>
  [
    new Option("--engine <name>", "embedded by default; with spark, --out is a folder").choices(["embedded", "spark"]),
    new Option("--master <url>", "Spark's master, such as spark://host:7077 or local[4]"),
    new Option("--partitions <count>", "how many parts to work in").argParser(count),
    new Option("--spark-option <text>", "pass this on to spark-submit; repeatable").argParser(
      (text, earlier: string[] = []) => [...earlier, text],
    ),
    new Option("--print-command", "print the spark-submit call instead of running it"),
  ].map((option) => option.helpGroup("Spark:"));
