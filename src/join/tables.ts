/** The sheets of a join: every row with its reference row, and the reference rows that none took. */
import { LEAST_DOUBTFUL, MOST_DOUBTFUL, scoreOf } from "../cluster/scores.ts";
import { where } from "../collections/sorting.ts";
import { cellReader } from "../table/column.ts";
import { idReader } from "../table/dataset.ts";
import type { Listing } from "../table/listing.ts";
import { findColumn, nameKey } from "../table/sheet.ts";
import { headerOf } from "../write/cluster-tables.ts";
import { CopiedRows } from "../write/copied-rows.ts";
import { NO_ROW } from "./choose.ts";
import { type Joined, REFERENCE } from "./join.ts";

const OF_MATCH = ["match_id", "match_score", "match_status"];
const OF_RUNNER_UP = ["runner_up_id", "runner_up_score", "runner_up"];

export type Status = "match" | "doubtful" | "none";

const scoreAt = ({ model }: Joined, level: number) => (level > 0 ? scoreOf(model.calibration, level) : 0);

export function statusOf(joined: Joined, row: number): Status {
  const { taken, levels, runnerUpLevels, contested } = joined.choices;
  if (taken[row] !== NO_ROW)
    return scoreAt(joined, levels[row]) < MOST_DOUBTFUL || contested[row] ? "doubtful" : "match";
  return !joined.whole && scoreAt(joined, runnerUpLevels[row]) >= LEAST_DOUBTFUL ? "doubtful" : "none";
}

/** Gives the function from a reference row to its name or title as it is written, or else to its first value. */
function titleReader({ dataset, prepared: { plan } }: Joined): (row: number) => string {
  const { sheet } = dataset.sources[REFERENCE];
  const fields = plan.fields.filter(({ columns }) => columns[REFERENCE].length > 0);
  const titles = [plan.reference?.name, ...(plan.titles ?? [])].flatMap((name) =>
    fields.filter((one) => one.name === name),
  );
  const names = fields.filter(({ type, part }) => type === "name" && part !== "related");
  const shown = titles.length > 0 ? titles.slice(0, 1) : names.length > 0 ? names : fields.slice(0, 1);
  const columns = shown.flatMap(({ columns, alternatives = [] }) =>
    columns[REFERENCE]
      .filter((name, at) => at === 0 || !alternatives.includes(name))
      .map((name) => findColumn(sheet, name)),
  );
  const readers = sheet.columns.filter((column) => columns.includes(column)).map(cellReader);
  return (row) =>
    readers
      .map((read) => read(row))
      .filter(Boolean)
      .join(" ");
}

/** Every row of the table once, in its order. */
export function joinedTable(joined: Joined): Listing {
  const { dataset, choices } = joined;
  const [{ sheet }, reference] = dataset.sources;
  const own = sheet.columns.map(({ name }) => name);
  const brought = reference.sheet.columns.filter((column) => column !== reference.idColumn);
  const used = new Set([...own, ...OF_MATCH, ...OF_RUNNER_UP].map(nameKey));
  const theirs = brought.map(({ name }) => (used.has(nameKey(name)) ? `${reference.name}_${name}` : name));
  const names = headerOf([...OF_MATCH, ...OF_RUNNER_UP], [...own, ...theirs]).slice(-own.length - theirs.length);
  const [idOf, titleOf, first] = [idReader(dataset), titleReader(joined), dataset.starts[REFERENCE]];
  const rows = new CopiedRows(function* (writer) {
    const [writeOwn, writeBrought, writeNone] = [sheet.columns, brought, brought.map(() => undefined)].map((columns) =>
      writer.cellsOf(columns),
    );
    const writePartner = (other: number, level: number) => {
      writer.value(other === NO_ROW ? "" : idOf(other));
      writer.value(other === NO_ROW ? "" : scoreAt(joined, level));
    };
    for (let row = 0; row < sheet.size; row++) {
      const [taken, next] = [choices.taken[row], choices.runnersUp[row]];
      writeOwn(row);
      writePartner(taken, choices.levels[row]);
      writer.value(statusOf(joined, row));
      (taken === NO_ROW ? writeNone : writeBrought)(taken - first);
      writePartner(next, choices.runnerUpLevels[row]);
      writer.value(next === NO_ROW ? "" : titleOf(next - first));
      if (writer.endRow()) yield;
    }
  });
  const header = [...names.slice(0, own.length), ...OF_MATCH, ...names.slice(own.length), ...OF_RUNNER_UP];
  return { header, rows, size: sheet.size, numbers: { match_score: "real", runner_up_score: "real" } };
}

/** The reference's rows that no row took, as they are and in their order. */
export function unmatchedTable({ dataset, choices }: Joined): Listing {
  const { sheet } = dataset.sources[REFERENCE];
  const isTaken = new Uint8Array(dataset.size);
  for (const row of choices.taken) if (row !== NO_ROW) isTaken[row] = 1;
  const left = where(sheet.size, (row) => !isTaken[dataset.starts[REFERENCE] + row]);
  const rows = new CopiedRows(function* (writer) {
    const write = writer.cellsOf(sheet.columns);
    for (const row of left) {
      write(row);
      if (writer.endRow()) yield;
    }
  });
  return { header: sheet.columns.map(({ name }) => name), rows, size: left.length };
}

/** How many rows have each status, how many of all took a reference row, and how many of those none took. */
export function joinFigures(joined: Joined) {
  const { taken } = joined.choices;
  const statuses = { match: 0, doubtful: 0, none: 0 };
  for (const row of taken.keys()) statuses[statusOf(joined, row)]++;
  const joinedRows = taken.filter((row) => row !== NO_ROW).length;
  return { rows: taken.length, joined: joinedRows, ...statuses, unmatched: unmatchedTable(joined).size };
}
