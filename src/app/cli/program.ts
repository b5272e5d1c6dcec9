import { createRequire } from "node:module";
import { Command, Option } from "commander";
import { InputError } from "../../errors.ts";
import { hidePasswords } from "../../table/database/place.ts";
import { addCommand, type Load } from "./command.ts";
import * as flag from "./flags.ts";
import { addIndexCommands } from "./index-commands.ts";
import { printable } from "./terminal.ts";

const TABLES = [["<tables...>", 'one table to deduplicate, or several to link; "-" is standard input']];

/** Fixed, since OpenRefine remembers a service by its address. No common program uses it. */
const SERVICE_PORT = 7733;

const EXAMPLES = `
Examples:
  selfsame match customers.csv --clusters clusters.csv
  selfsame match customers.csv --labels answers.csv --ask --out matches.csv
  selfsame audit customers.csv --labels answers.csv --out audit.xlsx
  selfsame join suppliers.csv registry.csv --out joined.xlsx
  selfsame match crm.csv shop.xlsx billing.parquet --within --out matches.csv
  selfsame train a.csv b.csv --labels labels.csv --out model.json
  selfsame predict a.csv b.csv --model model.json --out matches.csv`;

/** Loads a command that Spark can run too. */
const onEngine =
  (embedded: Load): Load =>
  (options) => {
    const { engine, master, partitions, sparkOption, printCommand } = options;
    if (engine === "spark") return import("./commands/on-spark.ts");
    if ((master ?? partitions ?? sparkOption ?? printCommand) === undefined) return embedded(options);
    throw new InputError("A flag for Spark was given, but the engine is the embedded one.\nAdd --engine spark.");
  };

export function createProgram(): Command {
  const { version, description } = createRequire(import.meta.url)("selfsame/package.json");
  const program = new Command("selfsame")
    .description(description)
    .version(version)
    .addHelpText("after", EXAMPLES)
    .configureOutput({ outputError: (text, write) => write(printable(hidePasswords(text))) })
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .exitOverride();

  const add = (name: string, summary: string, load: Load, options: Option[], operands = TABLES) =>
    addCommand(program, name, summary, load, options, operands);

  add(
    "match",
    "find matches in one go, with labels or without",
    onEngine(() => import("./commands/match.ts")),
    [
      ...flag.resultFlags(),
      flag.ask(),
      ...flag.reviewFlags(),
      new Option("--save-model <file>", "keep the model"),
      flag.threshold("the lowest score that is a match; chosen in training by default").conflicts("minPrecision"),
      ...flag.trainingFlags(),
      flag.report(),
      flag.json(),
      ...flag.tableFlags(),
      ...flag.engineFlags(),
    ],
  );

  add(
    "join",
    "give each row of a table its row of a reference list, as a fuzzy VLOOKUP",
    () => import("./commands/join.ts"),
    [
      ...flag.pairFlags("the joined rows"),
      new Option("--unmatched <file>", "write the reference's rows that no row took"),
      flag.ask(),
      ...flag.reviewFlags(),
      flag.givenModel("join with this model, and learn none").conflicts(["ask", "saveModel"]),
      new Option("--save-model <file>", "keep the model"),
      flag.threshold("the lowest score that is a match; the model's by default").conflicts("minPrecision"),
      ...flag.trainingFlags("many-to-one by default"),
      flag.json(),
      ...flag.tableFlags().filter((option) => option.long !== "--within"),
    ],
    [
      ["<table>", 'the rows to look up; "-" is standard input'],
      ["<reference>", "the list to look them up in, which has no duplicates"],
    ],
  );

  add(
    "audit",
    "measure a result's precision and recall, by answers to a blind sample",
    () => import("./commands/audit.ts"),
    [
      new Option("--out <sheet>", "draw the sample, as CSV or xlsx").conflicts(["answers", "report"]),
      flag.sheetSize("--size <count>", "how many pairs to draw; 150 by default"),
      new Option("--answers <sheet>", "the sample, filled in wholly or in part"),
      new Option("--join", "audit the result of join, and not that of match"),
      flag.givenModel("audit the result of predict with this model, and not that of match"),
      flag.threshold("as for match or predict").conflicts("minPrecision"),
      ...flag.trainingFlags(),
      flag.report(),
      flag.json(),
      ...flag.tableFlags(),
    ],
  );

  add(
    "label",
    "review pairs and clusters in the browser, and learn from the answers",
    () => import("./commands/label.ts"),
    [
      flag.labels("where the answers are kept; it need not exist yet").makeOptionMandatory(),
      new Option("--pair <ids...>", "open the page at this pair, given as to explain"),
      new Option("--save-model <file>", "where the page saves the model"),
      new Option("--out <file>", "where the page saves the matches"),
      new Option(
        "--entity-column <name>",
        "a column to neither show nor compare; one such as cluster_id is found by itself",
      ),
      flag.port(),
      new Option("--no-open", "print the address without opening a browser"),
      ...flag.configFlags(),
      flag.cardinality("inferred by default"),
      flag.threads(),
      ...flag.tableFlags(),
    ],
  );

  add("train", "learn a model from labelled records", () => import("./commands/train.ts"), [
    new Option("--out <file>", "write the model here").makeOptionMandatory(),
    ...flag.trainingFlags(),
    flag.report(),
    flag.json(),
    ...flag.tableFlags(),
  ]);

  add(
    "predict",
    "find matches with a saved model",
    onEngine(() => import("./commands/predict.ts")),
    [
      new Option("--model <file>", "a model from train").makeOptionMandatory(),
      ...flag.resultFlags(),
      ...flag.reviewFlags(),
      flag.threshold("the lowest score that is a match; the model's by default"),
      flag.labels("known pairs, which are obeyed"),
      flag.cardinality("the model's by default"),
      flag.threads(),
      flag.report(),
      flag.json(),
      ...flag.tableFlags(),
      ...flag.engineFlags(),
    ],
  );

  add("explain", "show why two records match, or do not", () => import("./commands/explain.ts"), [
    new Option("--model <file>", "a model from train").makeOptionMandatory(),
    new Option(
      "--pair <ids...>",
      "the two ids; in linking, the left one first; among several tables, SOURCE:ID",
    ).makeOptionMandatory(),
    flag.threshold("the lowest score that is a match; the model's by default"),
    flag.labels("known pairs, which are obeyed"),
    flag.cardinality("the model's by default"),
    flag.threads(),
    flag.json(),
    ...flag.tableFlags(),
  ]);

  add("compare", "measure the matcher against the baselines", () => import("./commands/compare.ts"), [
    ...flag.trainingFlags(),
    flag.report(),
    flag.json(),
    ...flag.tableFlags(),
  ]);

  add("baseline", "match by a TF-IDF cosine threshold, with no model", () => import("./commands/baseline.ts"), [
    flag.threshold("the lowest cosine that is a match; the best on the labels by default"),
    flag.labels(),
    flag.entityColumn(),
    new Option("--method <name>", "cosine by default").choices(["cosine", "shared-fields"]),
    new Option("--tokenizer <name>", "trigrams by default, which has words too").choices([
      "trigrams",
      "words",
      "ascii",
    ]),
    new Option("--stopwords <file>", "words to drop, one on each line"),
    new Option("--exact", "score every pair that shares a token, however large the tables"),
    flag.config(),
    ...flag.pairFlags(),
    flag.report(),
    flag.json(),
    ...flag.tableFlags(),
  ]);

  add(
    "evaluate",
    "give the precision, recall and F1 of a file of matches",
    () => import("./commands/evaluate.ts"),
    [
      flag.labels().makeOptionMandatory(),
      new Option("--task <name>", "across tables only, or inside them too; inferred by default").choices([
        "link",
        "dedupe",
      ]),
      flag.json(),
      ...flag.formatFlags().map((option) => option.helpGroup("Reading:")),
    ],
    [["<matches>", 'pairs of ids, or "-" for standard input']],
  );

  add("init", "write the inferred config, to edit", () => import("./commands/init.ts"), [
    new Option("--out <file>", "write the config here, not to standard output"),
    flag.entityColumn(),
    new Option("--join", "infer them as join does, for a table and its reference"),
    flag.json(),
    ...flag.tableFlags(),
  ]);

  addIndexCommands(program);

  add(
    "serve",
    "serve an index over HTTP, to programs, OpenRefine and a browser",
    () => import("./commands/serve.ts"),
    [
      flag.port("0 takes a free one").default(SERVICE_PORT),
      new Option("--host <host>", "any other than loopback needs SELFSAME_TOKEN").default("127.0.0.1"),
      new Option("--write", "take records and verdicts; needs SELFSAME_TOKEN"),
      new Option("--allow-origin <origin>", "a site whose pages may call it; repeat for several").argParser(
        (origin, earlier: string[] = []) => [...earlier, origin],
      ),
    ],
    [["<index>", "the index's file"]],
  );

  return program;
}
