import { appendFileSync, existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import type { JoinHalf } from "../join/tables.ts";
import { affiliations } from "../made-up/kinds/affiliations.ts";
import { patients } from "../made-up/patients.ts";
import { people } from "../made-up/people.ts";
import { products } from "../made-up/products.ts";
import { Random } from "../made-up/random.ts";
import { type KnownRow, makeRows, type Row } from "../made-up/table.ts";
import { cached, fingerprint } from "../support/scratch.ts";

const SUBJECTS = {
  people: (random: Random, rows: number) => makeRows(random, people(random), rows),
  patients: (random: Random, rows: number) => makeRows(random, patients(random), rows),
  products: (random: Random, rows: number) => makeRows(random, products(random), rows),
};

export type Subject = keyof typeof SUBJECTS;

/** Each part has its own seed, so its own entities. One training half serves every test size. */
const PARTS = {
  train: { seed: 101, rows: 100_000 },
  "100k": { seed: 20_202, rows: 100_000 },
  "1M": { seed: 3_030_303, rows: 1_000_000 },
  "10M": { seed: 40_404_040, rows: 10_000_000 },
};

export type Part = keyof typeof PARTS;

/** So many rows fit in the default heap as objects. */
const ROWS_AT_ONCE = 1_000_000;

/** Changes whenever the made-up tables do. */
export const TABLES_VERSION =
  fingerprint("bench/made-up", /^(patients|people|products|product-kinds|random|words)\.ts$/) + JSON.stringify(PARTS);

function appendCsv(path: string, rows: Row[]): void {
  const quote = (cell: string) => (/[",\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  if (!existsSync(path)) appendFileSync(path, `${Object.keys(rows[0]).join(",")}\n`);
  appendFileSync(path, rows.map((row) => `${Object.values(row).map(quote).join(",")}\n`).join(""));
}

/** Adds rows, of entities that the files do not have yet, and every true pair among them. */
function appendRows(folder: string, rows: KnownRow[], first: number): void {
  const id = (index: number) => `r${String(first + index + 1).padStart(7, "0")}`;
  const earlier = new Map<number, string[]>();
  const matches: Row[] = [];
  rows.forEach(({ entity }, index) => {
    const partners = earlier.get(entity) ?? [];
    for (const partner of partners) matches.push({ left_id: partner, right_id: id(index) });
    earlier.set(entity, [...partners, id(index)]);
  });
  const records = rows.map(({ row }, index) => ({ id: id(index), ...row }));
  appendCsv(join(folder, "records.csv"), records);
  appendCsv(join(folder, "matches.csv"), matches);
}

/** The folder with a made-up table's `records.csv` and `matches.csv`. */
export function madeUp(subject: Subject, part: Part): Promise<string> {
  return cached(`tables/${subject}-${part}`, TABLES_VERSION, (folder) => {
    const { seed, rows } = PARTS[part];
    const random = new Random(seed);
    for (let first = 0; first < rows; first += ROWS_AT_ONCE) {
      appendRows(folder, SUBJECTS[subject](random, Math.min(ROWS_AT_ONCE, rows - first)), first);
    }
  });
}

const JOINED_ROWS = 100_000;

/** Each entity's first row is in the reference. Seven in ten of the table's rows are later ones, and the rest of other entities. */
function joinOf(subject: Subject | "affiliations"): JoinHalf {
  if (subject === "affiliations") return affiliations(3, { rows: JOINED_ROWS, bodies: JOINED_ROWS });
  const entities = new Map<number, Row[]>();
  for (const [at, { entity, row }] of SUBJECTS[subject](new Random(505), 5 * JOINED_ROWS).entries())
    entities.set(entity, [...(entities.get(entity) ?? []), { id: `r${at}`, ...row }]);
  const bySize = [...entities.values()].sort((x, y) => Math.min(2, y.length) - Math.min(2, x.length));
  const listed = bySize.slice(0, JOINED_ROWS);
  const later = listed
    .flatMap(([first, ...others]) => others.map((row) => ({ row, first })))
    .slice(0, 0.7 * JOINED_ROWS);
  const strangers = bySize.slice(later.length - JOINED_ROWS).map(([row]) => row);
  return {
    left: [...later.map(({ row }) => row), ...strangers],
    right: listed.map(([first]) => first),
    matches: later.map(({ row, first }) => [row.id, first.id]),
  };
}

/** The folder with a made-up join's `table.csv`, `reference.csv` and `matches.csv`. */
export function madeUpJoin(subject: Subject | "affiliations"): Promise<string> {
  const version = TABLES_VERSION + fingerprint("bench/made-up/kinds", /^affiliations\.ts$/);
  return cached(`tables/${subject}-join`, version, (folder) => {
    const { left, right, matches } = joinOf(subject);
    appendCsv(join(folder, "table.csv"), left);
    appendCsv(join(folder, "reference.csv"), right);
    appendCsv(
      join(folder, "matches.csv"),
      matches.map(([left_id, right_id]) => ({ left_id, right_id })),
    );
  });
}

/** A path within the public data. */
export function publicPath(...parts: string[]): string {
  const root = process.env.SELFSAME_DATA;
  if (!root) throw new Error("Set SELFSAME_DATA to the folder of public data.");
  return join(root, ...parts);
}

/** The names of the public tasks for which the peers have settings. */
export function publicTasks(): string[] {
  return readdirSync(publicPath("tasks")).filter((task) => existsSync(publicPath("tasks", task, "train")));
}
