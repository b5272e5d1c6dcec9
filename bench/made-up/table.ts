import { writeFileSync } from "node:fs";
import type { Random } from "./random.ts";

export type Row = Record<string, string>;

/** A kind of thing that records describe. */
export interface Subject<Entity> {
  /** A few entities that resemble each other without being the same: a household, a product family. */
  lookAlikes(): Entity[];
  /** One record of the entity, with its own gaps and errors. */
  record(entity: Entity): Row;
}

/** A record and the number of the entity that it describes. */
export interface KnownRow {
  entity: number;
  row: Row;
}

/** Exactly `count` shuffled records. A share of the entities has two to six records, and the rest have one. */
export function makeRows<Entity>(random: Random, subject: Subject<Entity>, count: number, repeated = 0.15): KnownRow[] {
  const rows: KnownRow[] = [];
  let entity = 0;
  while (rows.length < count) {
    for (const thing of subject.lookAlikes()) {
      let copies = random.chance(repeated) ? 2 : 1;
      while (copies > 1 && copies < 6 && random.chance(0.35)) copies++;
      for (let copy = 0; copy < copies; copy++) rows.push({ entity, row: subject.record(thing) });
      entity++;
    }
  }
  return random.shuffled(rows.slice(0, count));
}

/** Writes rows that all have the same columns. */
export function writeCsv(path: string, rows: Row[]): void {
  const quote = (cell: string) => (/[",\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  const lines = rows.map((row) => Object.values(row).map(quote).join(","));
  writeFileSync(path, `${Object.keys(rows[0]).join(",")}\n${lines.join("\n")}\n`);
}

/** Writes `records.csv`, with ids in row order, and `matches.csv`, with every true pair. */
export function writeTask(folder: string, rows: KnownRow[]): void {
  const id = (index: number) => `r${String(index + 1).padStart(7, "0")}`;
  const earlier = new Map<number, string[]>();
  const matches: Row[] = [];
  rows.forEach(({ entity }, index) => {
    const partners = earlier.get(entity) ?? [];
    for (const partner of partners) matches.push({ left_id: partner, right_id: id(index) });
    earlier.set(entity, [...partners, id(index)]);
  });
  const records = rows.map(({ row }, index) => ({ id: id(index), ...row }));
  writeCsv(`${folder}/records.csv`, records);
  writeCsv(`${folder}/matches.csv`, matches);
}
