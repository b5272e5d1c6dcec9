import { type Command, InvalidArgumentError, Option } from "commander";
import { addCommand, type Load } from "./command.ts";
import * as flag from "./flags.ts";

const INDEX = ["<index>", "the index's file"];

function wholeNumber(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number.");
}

const wait = () =>
  new Option("--wait <seconds>", "how long to wait for another writer; 10 by default").argParser(wholeNumber);
const source = (meaning: string) =>
  new Option("--source <name>", meaning).argParser((name, earlier: string[] = []) => [...earlier, name]);
const dryRun = () => new Option("--dry-run", "say what would change, and change nothing");
const reading = () => flag.tableFlags().filter(({ long }) => long !== "--within");
const writing = (what: string) => [
  new Option("--out <file>", `write ${what} here, not to standard output; a file or DATABASE#TABLE`),
  ...flag.pairFlags().filter(({ long }) => long !== "--out"),
  flag.json(),
];

export function addIndexCommands(program: Command): void {
  const index = program.command("index").description("keep records and their entities in a file, as they change");
  const add = (name: string, summary: string, load: Load, options: Option[], operands: string[][] = []) =>
    addCommand(index, name, summary, load, options, [INDEX, ...operands]);

  add(
    "add",
    "add or update records; the first add makes the file",
    () => import("./commands/index/add.ts"),
    [
      new Option("--model <file>", "a model from train; without one, the index learns its own"),
      source("the source of all the tables, or of each; the file's name by default"),
      new Option("--distinct", "the source is free of duplicates, as a reference list is"),
      new Option("--snapshot", "the tables are all of their sources, so remove the records that they lack"),
      new Option("--force", "go on with a snapshot that removes or replaces most records"),
      flag.labels("verdicts on pairs, which hold from now on"),
      ...flag.configFlags().map((option) => option.conflicts("model")),
      dryRun(),
      wait(),
      flag.threads(),
      flag.json(),
      ...reading(),
    ],
    [["<tables...>", 'one table or several; "-" is standard input']],
  );
  add(
    "remove",
    "remove records, and erase them from the file",
    () => import("./commands/index/remove.ts"),
    [
      source("by default the table's own source column, its file's name, or the only source"),
      dryRun(),
      wait(),
      flag.json(),
      ...reading(),
    ],
    [["<table>", "a table with the ids to remove"]],
  );
  add("export", "write every record with its entity_id", () => import("./commands/index/export.ts"), [
    new Option("--merged <file>", "write one record for each entity"),
    flag.config('merge by the "merge" of this config, and not as the index was told'),
    ...writing("the records"),
  ]);
  add("changes", "write the feed of what changed", () => import("./commands/index/changes.ts"), [
    new Option("--since <sequence>", "only the changes after this one").argParser(wholeNumber),
    ...writing("the changes"),
  ]);
  add(
    "rebuild",
    "resolve everything afresh, keeping the ids that it can",
    () => import("./commands/index/rebuild.ts"),
    [new Option("--model <file>", "change to this model"), wait(), flag.threads(), flag.json()],
  );

  addCommand(
    program,
    "lookup",
    "find each record's entities in an index",
    () => import("./commands/lookup.ts"),
    [
      new Option("--limit <count>", "the most entities for each record; 5 by default").argParser(wholeNumber),
      ...writing("the entities"),
      ...reading(),
    ],
    [INDEX, ["<table>", 'the records to look up, with any of the columns; "-" is standard input']],
  );
}
