import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { Labeller, readTable } from "../../src/index.ts";
import { pairwiseF1 } from "../support/f1.ts";
import { type Run, runProcess } from "../support/process.ts";
import { cached, fingerprint, projectPath, scratchFolder } from "../support/scratch.ts";
import { mean, QUIET, tasksIn } from "../support/tasks.ts";
import { peerCommand, peerVersion } from "./peers.ts";
import { RELEASE, releasedCli } from "./released.ts";
import { madeUp, madeUpJoin, type Part, publicPath, type Subject, TABLES_VERSION } from "./tables.ts";

/** A whole process to time. Whatever it needs, such as tables and a model, has been made beforehand. */
export interface Contestant {
  name: string;
  command: string[];
  f1?: (run: Run) => number | Promise<number>;
}

export function selfsame(...args: string[]): string[] {
  return [process.execPath, projectPath("dist/cli.js"), ...args];
}

/** A contestant whose command ends with the file that it writes, to be scored against the matches in `folder`. */
function scored(name: string, command: string[], folder: string): Contestant {
  const out = join(scratchFolder("found"), `${name.replace(/\W+/g, "-")}.csv`);
  return { name, command: [...command, out], f1: () => pairwiseF1(out, join(folder, "matches.csv")) };
}

function labelled(folder: string): string[] {
  return [join(folder, "records.csv"), "--labels", join(folder, "matches.csv")];
}

/** The model that a command, given its path as a last argument, trains. */
export async function trained(name: string, version: string, command: string[]): Promise<string> {
  const folder = await cached(`models/${name}`, version + TABLES_VERSION, (empty) =>
    runProcess([...command, join(empty, "model.json")]),
  );
  return join(folder, "model.json");
}

export async function ourModel(subject: Subject): Promise<string> {
  const train = selfsame("train", ...labelled(await madeUp(subject, "train")), "--out");
  return trained(`selfsame-${subject}`, fingerprint("dist", /\.(js|wasm)$/), train);
}

export async function joinAndMatch(subject: Subject | "affiliations"): Promise<Contestant[]> {
  const folder = await madeUpJoin(subject);
  const tables = ["table.csv", "reference.csv"].map((name) => join(folder, name));
  return ["join", "match"].map((command) =>
    scored(`selfsame ${command}, ${subject} and their reference`, selfsame(command, ...tables, "--out"), folder),
  );
}

export async function ourPredict(subject: Subject, part: Part): Promise<Contestant> {
  const model = await ourModel(subject);
  const folder = await madeUp(subject, part);
  const predict = selfsame("predict", join(folder, "records.csv"), "--model", model, "--clusters");
  return scored(`selfsame predict, ${part} ${subject}`, predict, folder);
}

export async function releasedModel(subject: Subject): Promise<string> {
  const train = [...(await releasedCli()), "train", ...labelled(await madeUp(subject, "train")), "--out"];
  return trained(`released-${subject}`, RELEASE, train);
}

export async function releasedPredict(subject: Subject): Promise<Contestant> {
  const [cli, model] = [await releasedCli(), await releasedModel(subject)];
  const folder = await madeUp(subject, "1M");
  const predict = [...cli, "predict", join(folder, "records.csv"), "--model", model, "--clusters"];
  return scored(`${RELEASE} predict, 1M ${subject}`, predict, folder);
}

export async function ourUnlabelledMatch(subject: Subject): Promise<Contestant> {
  const folder = await madeUp(subject, "1M");
  const match = selfsame("match", join(folder, "records.csv"), "--clusters");
  return scored(`selfsame match, 1M ${subject}, no labels`, match, folder);
}

/** With the true answers to the labeller's first ten questions. */
export async function ourAnsweredMatch(subject: Subject): Promise<Contestant> {
  const folder = await madeUp(subject, "1M");
  const records = join(folder, "records.csv");
  const answers = await cached(`answers/${subject}`, fingerprint("dist", /\.js$/) + TABLES_VERSION, async (empty) => {
    const truth = new Set(readFileSync(join(folder, "matches.csv"), "utf8").split("\n"));
    const labeller = await Labeller.open({ left: await readTable(records) }, QUIET);
    const lines = ["left_id,right_id,label"];
    for (let pair = labeller.next(); pair && lines.length <= 10; pair = labeller.next()) {
      const ids = [pair.left, pair.right].sort().join();
      const answer = truth.has(ids) ? "match" : "non-match";
      labeller.answer(pair, answer);
      lines.push(`${ids},${answer}`);
    }
    writeFileSync(join(empty, "answers.csv"), lines.join("\n"));
  });
  const match = selfsame("match", records, "--labels", join(answers, "answers.csv"), "--clusters");
  return scored(`selfsame match, 1M ${subject}, ten answers`, match, folder);
}

/** Trains and predicts on every public task. Its F1 is their mean. */
export function eachTask(name: string, [node, cli]: string[]): Contestant {
  const tasks = ["tasks", "more-tasks"].flatMap((set) => tasksIn(set).map((task) => publicPath(set, task)));
  const out = scratchFolder("found", name);
  const f1Of = (task: string) => pairwiseF1(join(out, `${basename(task)}.csv`), join(task, "test/matches.csv"));
  return {
    name: `${name} train and predict, ${tasks.length} public tasks`,
    command: [node, projectPath("bench/speed/each-task.js"), cli, out, ...tasks],
    f1: async () => mean(await Promise.all(tasks.map(f1Of))),
  };
}

export async function splinkPredict(): Promise<Contestant> {
  const train = await peerCommand("run_splink", "train", "people", await madeUp("people", "train"));
  const model = await trained("splink-people", peerVersion("splink"), train);
  const folder = await madeUp("people", "1M");
  return scored("Splink, 1M people", await peerCommand("run_splink", "predict", "people", folder, model), folder);
}

export async function csvPass(): Promise<Contestant> {
  const records = join(await madeUp("people", "1M"), "records.csv");
  return { name: "csv-parse, 1M people", command: [process.execPath, projectPath("bench/speed/csv-pass.js"), records] };
}

/** Trains on a public task's training half and matches that same half, so its F1 is on the training data. */
export function ourMatch(task: string): Contestant {
  const folder = publicPath("tasks", task, "train");
  return scored(`selfsame match, ${task} (training half)`, selfsame("match", ...labelled(folder), "--out"), folder);
}

/** The same work as `ourMatch`. */
export async function dedupeMatch(task: string): Promise<Contestant> {
  const folder = publicPath("tasks", task, "train");
  return scored(`dedupe, ${task} (training half)`, await peerCommand("run_dedupe", task, folder, folder), folder);
}

export async function baselines(): Promise<[ours: Contestant, theirs: Contestant]> {
  const files = ["Amazon.csv", "Google.csv", "Amazon_Google_perfectMapping.csv", "stopwords.txt"];
  const [left, right, labels, stopwords] = files.map((file) => publicPath("amazon-google-original", file));
  const options = ["--labels", labels, "--tokenizer", "ascii", "--stopwords", stopwords, "--json"];
  const f1 = (run: Run) => 100 * JSON.parse(run.stdout).f1;
  return [
    { name: "selfsame baseline", command: selfsame("baseline", left, right, ...options), f1 },
    {
      name: "scikit-learn baseline",
      command: await peerCommand("sklearn_baseline", left, right, labels, stopwords),
      f1,
    },
  ];
}

export const OUR_HELP: Contestant = { name: "selfsame --help", command: selfsame("--help") };
export const BARE_NODE: Contestant = { name: "node -e 0", command: [process.execPath, "-e", "0"] };
