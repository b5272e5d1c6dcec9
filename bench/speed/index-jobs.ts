/** The living index: building it, looking records up in it and adding to it. */
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { people } from "../made-up/people.ts";
import { Random } from "../made-up/random.ts";
import { type KnownRow, makeRows, writeCsv } from "../made-up/table.ts";
import { cached, fingerprint, projectPath, scratchFolder } from "../support/scratch.ts";
import { type Contestant, ourModel, selfsame, trained } from "./contestants.ts";
import { peerCommand } from "./peers.ts";
import type { Goal } from "./race.ts";
import { madeUp, TABLES_VERSION } from "./tables.ts";

const ADDED = 1000;
/** The records to index and those to look up. The smallest is what dedupe's Gazetteer manages in about a minute. */
const SIZES = { "20k": [20_000, 2000], "100k": [100_000, 10_000], "1M": [1_000_000, 10_000] };
type Size = keyof typeof SIZES;

/** The queries and the additions are further rows of the same people, so about a third have a match in the index. */
function tablesOf(size: Size): Promise<string> {
  const [records, queries] = SIZES[size];
  return cached(`tables/index-${size}`, TABLES_VERSION + SIZES[size], (folder) => {
    const random = new Random(records);
    const rows = makeRows(random, people(random), records + queries + ADDED);
    // An id starts with its person's number, by which lookups are judged. No id is ever compared.
    const write = (name: string, some: KnownRow[]) =>
      writeCsv(
        join(folder, `${name}.csv`),
        some.map(({ entity, row }, i) => ({ id: `${entity}-${name[0]}${i}`, ...row })),
      );
    write("records", rows.slice(0, records));
    write("queries", rows.slice(records, -ADDED));
    write("additions", rows.slice(-ADDED));
  });
}

/** F1 over the queries, of which each has one answer at most: the first of its lines that says it matches. */
function lookupF1(found: string, folder: string): number {
  const read = (path: string): Record<string, string>[] => parse(readFileSync(path), { columns: true });
  const personOf = (id: string) => id.split("-")[0];
  const indexed = new Set(readFileSync(join(folder, "records.csv"), "utf8").match(/^\d+(?=-)/gm));
  const findable = read(join(folder, "queries.csv")).filter(({ id }) => indexed.has(personOf(id))).length;
  const matches = read(found).filter(({ match }) => match === "true");
  const answers = new Map(matches.reverse().map(({ query_id, id }) => [query_id, id]));
  const right = [...answers].filter(([query, id]) => personOf(query) === personOf(id)).length;
  return (200 * right) / (answers.size + findable);
}

/** The processes for one size. They must run in this order, since the first makes the file afresh. */
async function processesAt(size: Size) {
  const folder = await tablesOf(size);
  const [records, queries, additions] = ["records", "queries", "additions"].map((name) => join(folder, `${name}.csv`));
  const [file, found] = [`${size}.db`, `${size}.csv`].map((name) => join(scratchFolder("index"), name));
  const first = selfsame("index", "add", file, records, "--model", await ourModel("people"));
  const build = { name: `index add, ${size} people`, command: ["sh", "-c", 'rm -f "$0"*; exec "$@"', file, ...first] };
  const lookup = {
    name: `lookup of ${SIZES[size][1].toLocaleString("en")} among ${size}`,
    command: selfsame("lookup", file, queries, "--out", found),
    f1: () => lookupF1(found, folder),
  };
  const add = {
    name: `index add of 1,000 to ${size}`,
    command: selfsame("index", "add", file, additions, "--source", "records"),
  };
  return { folder, file, records, queries, build, lookup, add };
}

export async function indexGoals(): Promise<Goal[]> {
  const [small, large] = [await processesAt("100k"), await processesAt("1M")];
  const script = (name: string, ...args: string[]) => [process.execPath, projectPath("bench/speed", name), ...args];
  const pass = { name: "csv-parse, the 1M people to index", command: script("csv-pass.js", large.records) };
  const inPasses = (title: string, passes: number, ours: Contestant): Goal => ({
    title,
    target: `at most ${passes}× a \`csv-parse\` pass`,
    contestants: [pass, ours],
    measured: (race) => race.ratio(ours, pass),
  });

  const times = join(scratchFolder("index"), "times.json");
  const command = script("lookup-times.js", times, small.file, small.queries, large.file, large.queries);
  const compareTimes = () => {
    const [few, many]: Record<string, number>[] = JSON.parse(readFileSync(times, "utf8"));
    const ratio = (key: string) => `${key} ${(many[key] / few[key]).toFixed(2)}× (${many[key].toFixed(2)} ms)`;
    return `${ratio("median")}, ${ratio("p99")}`;
  };
  const megabytes = () => `${(statSync(large.file).size / 2 ** 20).toFixed(0)} MB`;
  return [
    inPasses("building an index of 1M people", 20, large.build),
    inPasses("`lookup` of 10,000 records", 3, large.lookup),
    {
      title: "its peak memory",
      target: "at most 300 MB",
      contestants: [],
      measured: (race) => race.memory(large.lookup),
    },
    inPasses("`index add` of 1,000 records", 1, large.add),
    {
      title: "one lookup at 1M, against one at 100,000",
      target: "at most 2×",
      contestants: [small.build, { name: "single lookups", command }],
      measured: compareTimes,
    },
    { title: "the index's file", target: "", contestants: [], measured: megabytes },
  ];
}

export async function gazetteerGoals(): Promise<Goal[]> {
  const { folder, records, queries, build, lookup } = await processesAt("20k");
  const version = fingerprint("bench/peers", /gazetteer|dedupe|^(tables|requirements)\./);
  const settings = await trained(
    "gazetteer-people",
    version,
    await peerCommand("run_gazetteer", "train", await madeUp("people", "train")),
  );
  const found = join(scratchFolder("index"), "gazetteer.csv");
  const gazetteer = {
    name: "dedupe's Gazetteer, indexing 20k and searching 2,000",
    command: await peerCommand("run_gazetteer", "search", settings, records, queries, found),
    f1: () => lookupF1(found, folder),
  };
  return [
    {
      title: "indexing 20,000 people and looking 2,000 up, against dedupe's Gazetteer",
      target: "",
      contestants: [build, lookup, gazetteer],
      measured: (race) =>
        `${race.time(build)} + ${race.time(lookup)} against ${race.time(gazetteer)}, F1 ${race.f1(lookup)} against ${race.f1(gazetteer)}`,
    },
  ];
}
