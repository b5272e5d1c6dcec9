import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";

export type Row = Record<string, string>;
export type Pair = [left: string, right: string];

/** One half of a public task: its table or two, and every true pair. */
export interface Half {
  left: Row[];
  right?: Row[];
  matches: Pair[];
}

const SETS = ["tasks", "more-tasks", "hard-tasks"];

/** The public tasks that were asked for, or all. Ends the run, saying why, if the data is not there. */
export function taskNames(asked: string[]): string[] {
  if (!process.env.SELFSAME_DATA) {
    console.log("Skipped: set SELFSAME_DATA to the folder of public data.");
    process.exit(0);
  }
  return asked.length > 0 ? asked : SETS.flatMap(tasksIn);
}

export const tasksIn = (set: string): string[] => readdirSync(join(process.env.SELFSAME_DATA ?? "", set)).sort();

export function readHalf(task: string, half: "train" | "test"): Half {
  const set = SETS.find((each) => tasksIn(each).includes(task)) ?? SETS[0];
  return readFolder(join(process.env.SELFSAME_DATA ?? "", set, task, half));
}

export function readFolder(folder: string): Half {
  const path = (name: string) => join(folder, `${name}.csv`);
  const read = (name: string): Row[] => parse(readFileSync(path(name)), { columns: true });
  const matches = read("matches").map((row): Pair => [row.left_id, row.right_id]);
  return existsSync(path("records"))
    ? { left: read("records"), matches }
    : { left: read("left"), right: read("right"), matches };
}

export const tablesOf = ({ left, right }: Half) => ({ left, right });

export const pairKey = (a: string, b: string): string => (a < b ? `${a}\n${b}` : `${b}\n${a}`);

export const truePairs = ({ matches }: Half): Set<string> => new Set(matches.map(([a, b]) => pairKey(a, b)));

/** Pairwise F1, from 0 to 100, with none of the product's code. */
export function f1Of(found: { left: string; right: string }[], half: Half): number {
  const truth = truePairs(half);
  const hits = found.filter(({ left, right }) => truth.has(pairKey(left, right))).length;
  return (200 * hits) / (found.length + truth.size);
}

export const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

/** The tasks are messy on purpose, so their warnings say nothing new. */
export const QUIET = { onWarning() {} };
