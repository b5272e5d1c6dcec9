import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { people } from "../made-up/people.ts";
import { products } from "../made-up/products.ts";
import { Random } from "../made-up/random.ts";
import { makeRows, writeTask } from "../made-up/table.ts";
import { cached, fingerprint } from "../support/scratch.ts";

export type Subject = "people" | "products";

/** Each part has its own seed, so its own entities. One training half serves both test sizes. */
const PARTS = {
  train: { seed: 101, rows: 100_000 },
  "100k": { seed: 20_202, rows: 100_000 },
  "1M": { seed: 3_030_303, rows: 1_000_000 },
};

export type Part = keyof typeof PARTS;

/** Changes whenever the made-up tables do. */
export const TABLES_VERSION = fingerprint("bench/made-up", /\.ts$/) + JSON.stringify(PARTS);

/** The folder with a made-up table's `records.csv` and `matches.csv`. */
export function madeUp(subject: Subject, part: Part): Promise<string> {
  return cached(`tables/${subject}-${part}`, TABLES_VERSION, (folder) => {
    const { seed, rows } = PARTS[part];
    const random = new Random(seed);
    if (subject === "people") writeTask(folder, makeRows(random, people(random), rows));
    else writeTask(folder, makeRows(random, products(random), rows));
  });
}

/** A path within the public data. */
export function publicPath(...parts: string[]): string {
  const root = process.env.SELFSAME_DATA;
  if (!root) throw new Error("Set SELFSAME_DATA to the folder of public data.");
  return join(root, ...parts);
}

/** The names of the public tasks. */
export function publicTasks(): string[] {
  return readdirSync(publicPath("tasks")).filter((task) => existsSync(publicPath("tasks", task, "train")));
}
