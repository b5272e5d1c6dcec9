/** Decides which columns of any number of tables hold the same thing, by adding one table at a time. */
import { fold } from "../text/fold.ts";
import type { Candidate } from "./candidates.ts";
import { pairColumns } from "./pairing.ts";

/** The columns of one field, in each table. */
export type Group = Candidate[][];

/** The columns of one table that stand for a group against a new table: those named as its own, or else the fewest. */
function representative(group: Group, table: Candidate[]): Candidate[] {
  const names = new Set(table.map(({ name }) => fold(name)));
  const isNamed = (columns: Candidate[]) => Number(columns.every(({ name }) => names.has(fold(name))));
  return group.filter(({ length }) => length > 0).sort((x, y) => isNamed(y) - isNamed(x) || x.length - y.length)[0];
}

function withTable(groups: Group[], table: Candidate[], earlier: number): Group[] {
  const shown = groups.flatMap((group) => representative(group, table));
  const holds = (group: Group, columns: Candidate[]) => group.flat().some((column) => columns.includes(column));
  let all = groups.map((group) => [...group, []]);
  const pairs = pairColumns(shown, table);
  // The parts of one field must stand in the same order in every table.
  const place = ([theirs]: Group) => (theirs.length > 0 ? shown.indexOf(theirs[0]) : shown.length);
  for (const [theirs, own] of earlier > 1 ? pairs.sort((x, y) => place(x) - place(y)) : pairs) {
    // A whole name in the new table makes one field of its parts in the others.
    const joined = [...new Set(theirs.flatMap((column) => all.filter((group) => holds(group, [column]))))];
    const merged = Array.from({ length: earlier + 1 }, (_, at) => joined.flatMap((group) => group[at]));
    merged[earlier].push(...own);
    all = [...all.filter((group) => !joined.includes(group)), merged];
  }
  return all;
}

export function groupColumns([first, ...others]: Candidate[][]): Group[] {
  const alone = first.map((column) => [[column]]);
  return others.reduce((groups, table, at) => withTable(groups, table, at + 1), alone);
}
