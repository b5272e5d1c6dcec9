// Trains, predicts and compares on the made-up shops in data/, writing into .scratch/.
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync } from "node:fs";

function selfsame(call) {
  console.log(`\n$ selfsame ${call}`);
  const { status } = spawnSync(process.execPath, ["dist/cli.js", ...call.split(" ")], { stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

const shops = "data/shop-a.csv data/shop-b.csv";
mkdirSync(".scratch", { recursive: true });

selfsame(`train ${shops} --labels data/labels.csv --out .scratch/model.json`);
selfsame(`predict ${shops} --model .scratch/model.json --out .scratch/matches.csv --clusters .scratch/clusters.csv`);
console.log(`\n$ head -n 5 .scratch/matches.csv`);
console.log(readFileSync(".scratch/matches.csv", "utf8").split("\n", 5).join("\n"));
selfsame(`compare ${shops} --labels data/labels.csv`);
