import * as field from "./contestants.ts";
import { gazetteerGoals, indexGoals } from "./index-jobs.ts";
import type { Goal, Race } from "./race.ts";
import type { Subject } from "./tables.ts";

function faster(title: string, target: string, ours: field.Contestant, theirs: field.Contestant): Goal {
  const measured = (race: Race) =>
    `${race.ratio(theirs, ours)} as fast, F1 ${race.f1(ours)} against ${race.f1(theirs)}`;
  return { title, target, contestants: [ours, theirs], measured };
}

function nearFloor(title: string, target: string, ours: field.Contestant, floor: field.Contestant): Goal {
  return { title, target, contestants: [ours, floor], measured: (race) => `${race.ratio(ours, floor)} the time` };
}

async function millionPeople(): Promise<Goal[]> {
  const ours = await field.ourPredict("people", "1M");
  return [
    faster("`predict`, 1M people, against Splink", "faster, at equal or better F1", ours, await field.splinkPredict()),
    nearFloor("the same, against a bare `csv-parse` pass", "at most 15×", ours, await field.csvPass()),
    { title: "its peak memory", target: "at most 2 GB", contestants: [ours], measured: (race) => race.memory(ours) },
  ];
}

async function tenTimes(subject: Subject): Promise<Goal> {
  const [small, large] = [await field.ourPredict(subject, "100k"), await field.ourPredict(subject, "1M")];
  return {
    title: `ten times the rows, ${subject}`,
    target: "at most 13×, F1 within 1 point",
    contestants: [small, large],
    measured: (race) => `${race.ratio(large, small)} the time, F1 from ${race.f1(small)} to ${race.f1(large)}`,
  };
}

async function againstDedupe(task: string): Promise<Goal> {
  const title = `\`match --labels\`, ${task}, against dedupe`;
  return faster(title, "10× faster", field.ourMatch(task), await field.dedupeMatch(task));
}

/** The timed jobs, by the names that the command line takes. */
export const JOBS: Record<string, () => Promise<Goal[]>> = {
  people: millionPeople,
  scaling: async () => [await tenTimes("people"), await tenTimes("products")],
  dedupe: async () => [await againstDedupe("historical-people"), await againstDedupe("musicbrainz")],
  baseline: async () => [faster("`baseline`, against scikit-learn", "faster", ...(await field.baselines()))],
  index: indexGoals,
  gazetteer: gazetteerGoals,
  startup: async () => [nearFloor("`--help`, against `node -e 0`", "at most 3×", field.OUR_HELP, field.BARE_NODE)],
};
