/** The speed benchmark: whole processes, from file to result, against Splink, dedupe and scikit-learn. */
import { availableParallelism, cpus, totalmem } from "node:os";
import { Argument, InvalidArgumentError, program } from "commander";
import { printTable } from "../support/markdown.ts";
import { JOBS } from "./jobs.ts";
import { printPublicTasks } from "./public.ts";
import { type Goal, Race } from "./race.ts";

const NAMES = [...Object.keys(JOBS), "public"];
const NEED_PUBLIC_DATA = ["tasks", "dedupe", "baseline", "public"];

function positiveInteger(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Give a whole number above zero.");
  return Number(text);
}

async function printRace(goals: Goal[], runs: number, limit: number): Promise<void> {
  // Goals share contestants, and each is timed once a round.
  const contestants = [...new Map(goals.flatMap((goal) => goal.contestants).map((one) => [one.name, one])).values()];
  const race = await Race.run(contestants, runs, limit);
  const machine = `${availableParallelism()} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GB`;
  console.log(`${machine}, Node ${process.version}. Rounds: ${runs}. Limit: ${limit} s a process.\n`);
  printTable(
    ["process", "median time", "peak memory", "F1"],
    contestants.map((one) => [one.name, race.time(one), race.memory(one), race.f1(one)]),
  );
  printTable(
    ["job", "target", "measured (median of ratios)"],
    goals.map((goal) => [goal.title, goal.target, goal.measured(race)]),
  );
}

program
  .name("npm run bench:speed --")
  .addArgument(new Argument("[jobs...]", "the jobs to run; all by default").choices(NAMES))
  .option("--runs <N>", "rounds of timing", positiveInteger, 3)
  .option("--limit <SECONDS>", "stop a process after this long", positiveInteger, 300)
  .parse();

const { runs, limit } = program.opts<{ runs: number; limit: number }>();
const goals: Goal[] = [];
const chosen = (program.args.length > 0 ? [...new Set(program.args)] : NAMES).filter((name) => {
  const skipped = NEED_PUBLIC_DATA.includes(name) && !process.env.SELFSAME_DATA;
  if (skipped) console.log(`Skipped ${name}: set SELFSAME_DATA to the folder of public data.`);
  return !skipped;
});
for (const name of chosen) if (name in JOBS) goals.push(...(await JOBS[name]()));
if (goals.length > 0) await printRace(goals, runs, limit);
if (chosen.includes("public")) await printPublicTasks(limit);
