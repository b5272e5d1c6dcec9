// F1 and time of the built command, with and without a sentence encoder: trained on train/, scored on test/.
//
//   npm run bench:encoder [-- TASK...]
//
// SELFSAME_DATA names the public data. SELFSAME_MULTILINGUAL names a folder that export.py wrote; without it, the
// export is made in the scratch folder, which installs PyTorch there.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { openEncoder } from "../../src/text/encoder/index.ts";
import { pairwiseF1 } from "../support/f1.ts";
import { printTable } from "../support/markdown.ts";
import { runProcess } from "../support/process.ts";
import { pythonWith } from "../support/python.ts";
import { cached, fingerprint, projectPath, scratchFolder } from "../support/scratch.ts";

const ENGLISH = "Xenova/all-MiniLM-L6-v2";

/** Downloads the encoder now, so that no timed run pays for it. */
async function english(): Promise<string> {
  await (await openEncoder(ENGLISH, { threads: 1 })).close();
  return ENGLISH;
}

async function multilingual(): Promise<string> {
  if (process.env.SELFSAME_MULTILINGUAL) return process.env.SELFSAME_MULTILINGUAL;
  return cached("multilingual", fingerprint("bench/encoder", /\.(py|txt)$/), async (folder) => {
    const python = await pythonWith("encoder-venv", projectPath("bench/encoder/requirements.txt"));
    await runProcess([python, projectPath("bench/encoder/export.py"), folder]);
  });
}

const publicTask = (name: string) => process.env.SELFSAME_DATA && join(process.env.SELFSAME_DATA, "tasks", name);

const TASKS = [
  { name: "bilingual", folder: projectPath("data/bilingual"), encoder: multilingual },
  { name: "altosight-x4", folder: publicTask("altosight-x4"), encoder: multilingual },
  { name: "abt-buy", folder: publicTask("abt-buy"), encoder: english },
  { name: "amazon-google", folder: publicTask("amazon-google"), encoder: english },
];

async function measure(name: string, folder: string, encoder?: string) {
  const tables = (half: string) =>
    ["left.csv", "right.csv", "records.csv"].map((file) => join(folder, half, file)).filter(existsSync);
  const selfsame = (...words: string[]) => runProcess([process.execPath, projectPath("dist/cli.js"), ...words]);
  const scratch = scratchFolder("encoder", name, encoder ? "with" : "without");
  const [model, matches] = [join(scratch, "model.json"), join(scratch, "matches.csv")];
  const config = [join(folder, "config.json")].filter(existsSync).flatMap((path) => ["--config", path]);
  const options = [
    "--labels",
    join(folder, "train/matches.csv"),
    ...config,
    ...(encoder ? ["--encoder", encoder] : []),
  ];
  const train = await selfsame("train", ...tables("train"), ...options, "--out", model);
  const predict = await selfsame("predict", ...tables("test"), "--model", model, "--out", matches);
  const { summary } = JSON.parse(readFileSync(model, "utf8"));
  return {
    kept: (100 * summary.truePairsKept) / summary.truePairs,
    f1: await pairwiseF1(matches, join(folder, "test/matches.csv")),
    train: train.seconds,
    predict: predict.seconds,
    megabytes: Math.max(train.megabytes, predict.megabytes),
  };
}

const asked = process.argv.slice(2);
const known = TASKS.map((task) => task.name);
const unknown = asked.find((name) => !known.includes(name));
if (unknown) throw new Error(`There is no task "${unknown}". Choose from ${known.join(", ")}.`);

const rows: string[][] = [];
for (const { name, folder, encoder } of TASKS) {
  if (asked.length > 0 && !asked.includes(name)) continue;
  if (!folder) {
    console.error(`Skipping ${name}: SELFSAME_DATA is not set.`);
    continue;
  }
  console.error(`Measuring ${name}`);
  const plain = await measure(name, folder);
  const encoded = await measure(name, folder, await encoder());
  const change = (key: keyof typeof plain, digits = 1) =>
    [plain, encoded].map((run) => run[key].toFixed(digits)).join(" → ");
  const slowdown = (encoded.train + encoded.predict) / (plain.train + plain.predict);
  const times = [change("train"), change("predict"), `${slowdown.toFixed(1)}×`];
  rows.push([name, encoder.name, change("f1"), change("kept"), ...times, change("megabytes", 0)]);
}
console.log("Without an encoder → with it:\n");
printTable(["task", "encoder", "F1", "kept by blocking", "train, s", "predict, s", "total time", "peak MB"], rows);
