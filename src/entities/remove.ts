import { InputError } from "../errors.ts";
import { type RunOptions, warn } from "../run.ts";
import { datasetOf, idReader } from "../table/dataset.ts";
import { plainId } from "../table/formula.ts";
import { type TableInput, toSheet } from "../table/table.ts";
import { counted, quoted } from "../wording.ts";
import { type Line, writeLines } from "./feed.ts";
import { LIST } from "./file/sql.ts";
import { forgetFillers, forgetWords } from "./forget.ts";
import { resolveNear } from "./resolve/near.ts";
import { findRow } from "./rows.ts";
import { nameOfSource, openSide, type SourceOptions, sourceNamed, sourceNames } from "./sources.ts";
import { hasModel, type Modelled, type Snapshot } from "./state.ts";

/** Deletes rows with all that came of them, and resolves what they leave. Gives how many there were. */
async function removeRows(index: Modelled, source: number, ids: string[], run: RunOptions): Promise<number> {
  const { db, state } = index;
  const found = ids.map((id) => (findRow(db, source, id) ?? findRow(db, source, plainId(id)))?.[0]);
  const unknown = ids.filter((_, i) => found[i] === undefined);
  if (unknown.length > 0) {
    const name = quoted(state.sources[source].name);
    warn(run, `The source ${name} does not have ${counted(unknown.length, "id")}, such as ${quoted(unknown[0])}.`);
  }
  const rows = JSON.stringify(found.filter((row) => row !== undefined));
  const members = db.all<[number, number]>(`SELECT record, entity FROM members WHERE row IN ${LIST}`, rows);
  if (members.length === 0) return 0;
  for (const table of ["rows", "members"]) db.run(`DELETE FROM ${table} WHERE row IN ${LIST}`, rows);
  db.run(`DELETE FROM verdicts WHERE a IN ${LIST} OR b IN ${LIST}`, rows);
  state.sources[source].rows -= members.length;
  state.holdsRemoved = true;

  const lines: Line[] = [];
  const affected: number[] = [];
  for (const entity of new Set(members.map(([, entity]) => entity))) {
    const kept = db.all<[number]>("SELECT row FROM members WHERE entity = ? ORDER BY row", entity).flat();
    if (kept.length === 0) state.entities--;
    lines.push(["remove", entity, null, null]);
    for (const row of kept) {
      lines.push(["keep", entity, null, row]);
      affected.push(row);
    }
  }
  await writeLines(index, lines, lines.length, run);
  forgetWords(index, await resolveNear(index, { rows: [], left: members.map(([record]) => record), affected }, run));
  forgetFillers(index, source);
  return members.length;
}

/** A table of one column is a list of ids, whatever it is called. Row numbers count only if they are asked for. */
function idsIn(index: Snapshot, table: TableInput, options: SourceOptions, source: number): string[] {
  const sheet = toSheet(table, "the table");
  const id = options.id ?? (sheet.columns.length === 1 && !options.rowIds ? sheet.columns[0].name : undefined);
  const side = openSide(index, sheet, { ...options, id }, index.state.sources[source]);
  if (!side.idColumn && !options.rowIds && sheet.size > 0) {
    throw new InputError(`${sheet.name} has no ids to remove.\nName their column with --id.`);
  }
  const idOf = idReader(datasetOf([side]));
  return Array.from({ length: sheet.size }, (_, row) => idOf(row));
}

export async function removeIds(
  index: Snapshot,
  given: readonly (string | number)[] | TableInput,
  options: SourceOptions,
  run: RunOptions,
) {
  const { state } = index;
  const name = nameOfSource(state, options.source);
  const source = sourceNamed(state, name);
  if (state.sources.length === 0 || !hasModel(index)) return 0;
  if (source < 0) {
    throw new InputError(`The index has no source ${quoted(name)}.\nGive --source one of ${sourceNames(state)}.`);
  }
  const isList = Array.isArray(given) && given.every((id) => ["string", "number", "bigint"].includes(typeof id));
  return removeRows(
    index,
    source,
    isList ? given.map(String) : idsIn(index, given as TableInput, options, source),
    run,
  );
}
