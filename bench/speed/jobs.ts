import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { people } from "../made-up/people.ts";
import { Random } from "../made-up/random.ts";
import { makeRows, writeCsv } from "../made-up/table.ts";
import { projectPath, scratchFolder } from "../support/scratch.ts";
import * as field from "./contestants.ts";
import { gazetteerGoals, indexGoals } from "./index-jobs.ts";
import { type Goal, median, type Race } from "./race.ts";
import { RELEASE, releasedCli } from "./released.ts";
import { madeUp, type Subject } from "./tables.ts";

function faster(title: string, target: string, ours: field.Contestant, theirs: field.Contestant): Goal {
  const measured = (race: Race) =>
    `${race.ratio(theirs, ours)} as fast, F1 ${race.f1(ours)} against ${race.f1(theirs)}`;
  return { title, target, contestants: [ours, theirs], measured };
}

function nearFloor(title: string, target: string, ours: field.Contestant, floor: field.Contestant): Goal {
  return { title, target, contestants: [ours, floor], measured: (race) => `${race.ratio(ours, floor)} the time` };
}

async function againstSplink(): Promise<Goal[]> {
  const [ours, theirs] = [await field.ourPredict("people", "1M"), await field.splinkPredict()];
  const measured = (race: Race) => `${race.memoryRatio(ours, theirs)} Splink's, ${race.memory(ours)}`;
  return [
    faster("`predict`, 1M people, against Splink", "1.2× as fast", ours, theirs),
    { title: "its peak memory", target: "below Splink's", contestants: [ours, theirs], measured },
  ];
}

async function againstRelease(subject: Subject, target: string): Promise<Goal> {
  const [ours, theirs] = [await field.ourPredict(subject, "1M"), await field.releasedPredict(subject)];
  return faster(`\`predict\`, 1M ${subject}, against ${RELEASE}`, target, ours, theirs);
}

async function withoutLabels(): Promise<Goal> {
  const [ours, floor] = [await field.ourUnlabelledMatch("people"), await field.csvPass()];
  return {
    title: "`match`, 1M people, no labels, against a bare `csv-parse` pass",
    target: "at most 7×",
    contestants: [ours, floor],
    measured: (race) => `${race.ratio(ours, floor)} the time, F1 ${race.f1(ours)}`,
  };
}

async function withAnswers(subject: Subject): Promise<Goal> {
  const [ours, floor] = [await field.ourAnsweredMatch(subject), await field.ourUnlabelledMatch(subject)];
  return {
    title: `\`match\`, 1M ${subject}, ten answers against none`,
    target: "at most 1.3×",
    contestants: [ours, floor],
    measured: (race) => `${race.ratio(ours, floor)} the time, F1 ${race.f1(ours)} against ${race.f1(floor)}`,
  };
}

async function asking(subject: Subject): Promise<Goal> {
  const [out, [node, cli]] = [join(scratchFolder("ask"), `${subject}.json`), field.selfsame()];
  const command = [node, projectPath("bench/speed/ask-waits.js"), out, cli, await madeUp(subject, "100k")];
  return {
    title: `the wait between two questions of \`--ask\`, 100k ${subject}`,
    target: "under 1 s",
    contestants: [{ name: `selfsame match --ask, 100k ${subject}`, command }],
    measured() {
      const seconds: number[] = JSON.parse(readFileSync(out, "utf8"));
      return `${median(seconds).toFixed(2)} s, and ${Math.max(...seconds).toFixed(2)} s at most`;
    },
  };
}

async function publicTasks(): Promise<Goal> {
  const [ours, theirs] = [field.eachTask("selfsame", field.selfsame()), field.eachTask(RELEASE, await releasedCli())];
  return faster(`train and predict on the public tasks, against ${RELEASE}`, "no slower", ours, theirs);
}

async function tenMillion(): Promise<Goal> {
  const [small, large] = [await field.ourPredict("people", "1M"), await field.ourPredict("people", "10M")];
  return {
    title: "`predict`, 10M people, against 1M",
    target: "at most 11×, in 8 GB, F1 within 0.5",
    contestants: [small, large],
    measured: (race) =>
      `${race.ratio(large, small)} the time, ${race.memory(large)}, F1 from ${race.f1(small)} to ${race.f1(large)}`,
  };
}

async function refit(): Promise<Goal> {
  const [random, folder] = [new Random(5000), scratchFolder("refit")];
  const rows = makeRows(random, people(random), 5000).map(({ entity, row }, i) => ({ id: `${entity}-${i}`, ...row }));
  writeCsv(join(folder, "people.csv"), rows);
  const timesOf = (name: string) => join(folder, `${name}.json`);
  const labelling = (name: string, [node, cli]: string[]) => {
    const args = [timesOf(name), join(dirname(cli), "index.js"), join(folder, "people.csv")];
    return { name: `${name}, 50 answers`, command: [node, projectPath("bench/speed/refit-times.js"), ...args] };
  };
  const seconds = (name: string) => `${median(JSON.parse(readFileSync(timesOf(name), "utf8"))).toFixed(2)} s`;
  return {
    title: "a refit in `label`, 5,000 people",
    target: "under 1 s",
    contestants: [labelling("selfsame", field.selfsame()), labelling(RELEASE, await releasedCli())],
    measured: () => `${seconds("selfsame")}, against ${seconds(RELEASE)} at ${RELEASE}`,
  };
}

async function joining(subject: Subject | "affiliations"): Promise<Goal> {
  const [ours, floor] = await field.joinAndMatch(subject);
  return {
    title: `\`join\` against \`match\`, 100k ${subject} and a reference of 100k`,
    target: "at most 1.5× the time and memory",
    contestants: [ours, floor],
    measured: (race) =>
      `${race.ratio(ours, floor)} the time, ${race.memoryRatio(ours, floor)} the memory, F1 ${race.f1(ours)} against ${race.f1(floor)}`,
  };
}

async function againstDedupe(task: string): Promise<Goal> {
  const title = `\`match --labels\`, ${task}, against dedupe`;
  return faster(title, "10× faster", field.ourMatch(task), await field.dedupeMatch(task));
}

/** The timed jobs, by the names that the command line takes. */
export const JOBS: Record<string, () => Promise<Goal[]>> = {
  splink: againstSplink,
  people: async () => [await againstRelease("people", "F1 at most 0.2 lower")],
  patients: async () => [await againstRelease("patients", "F1 at most 0.2 lower")],
  "no-labels": async () => [await withoutLabels()],
  answers: async () => [await withAnswers("people"), await withAnswers("products")],
  ask: async () => [await asking("people"), await asking("products")],
  join: async () => [await joining("people"), await joining("products"), await joining("affiliations")],
  products: async () => [await againstRelease("products", "1.5× as fast, F1 at most 0.2 lower")],
  tasks: async () => [await publicTasks()],
  "10M": async () => [await tenMillion()],
  refit: async () => [await refit()],
  dedupe: async () => [await againstDedupe("historical-people"), await againstDedupe("musicbrainz")],
  baseline: async () => [faster("`baseline`, against scikit-learn", "faster", ...(await field.baselines()))],
  index: indexGoals,
  gazetteer: gazetteerGoals,
  startup: async () => [nearFloor("`--help`, against `node -e 0`", "at most 3×", field.OUR_HELP, field.BARE_NODE)],
};
