import { InputError } from "../errors.ts";
import { type RunOptions, warn } from "../run.ts";
import { KEEP_AS_TEXT, MOST_IDS_TRIED, mangling } from "../table/mangled-ids.ts";
import { type TableInput, toSheet } from "../table/table.ts";
import { counted, listed, quoted } from "../wording.ts";
import { directoryOf } from "./directory.ts";
import type { Edit } from "./edits.ts";
import { type Line, writeLines } from "./feed.ts";
import { LIST } from "./file/sql.ts";
import { forgetFillers, forgetWords } from "./forget.ts";
import { askedSource, type Removal, removalsIn } from "./input/removal-list.ts";
import type { SourceOptions } from "./input/source.ts";
import { resolveNear } from "./resolve/near.ts";
import { hasModel, type Modelled, type Snapshot } from "./state.ts";

/** The rows that some ids name, each once and with its id. An id that is not there is warned of, or if mangled refused. */
function rowsNamed(index: Modelled, { source, ids, placeOf }: Removal, run: RunOptions): Map<number, string> {
  const directory = directoryOf(index);
  const { name, title } = directory.sources[source];
  const rows = ids.map((id) => directory.inSource(source, id));
  const unknown = [...ids.keys()].filter((at) => rows[at] < 0);
  const given = new Set(ids);
  for (const at of unknown.slice(0, MOST_IDS_TRIED)) {
    const how = mangling(ids[at], (form) => !given.has(form) && directory.inSource(source, form) >= 0, title);
    if (how) throw new InputError(`There is the id ${quoted(ids[at])} on ${placeOf(at)}, ${how}.\n${KEEP_AS_TEXT}`);
  }
  const lacked = [...new Set(unknown.map((at) => ids[at]))];
  if (lacked.length > 0)
    warn(run, `The source ${quoted(name)} does not have ${counted(lacked.length, "id")}: ${listed(lacked)}.`);
  return new Map(rows.flatMap((row, at) => (row < 0 ? [] : [[row, ids[at]]])));
}

/** Deletes rows with all that came of them, and resolves what they leave. */
export async function removeRows(index: Modelled, source: number, numbers: number[], run: RunOptions): Promise<void> {
  const { db, state } = index;
  const rows = JSON.stringify(numbers);
  const members = db.all<[number, number]>(`SELECT record, entity FROM members WHERE row IN ${LIST}`, rows);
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
}

export async function removeIds(
  index: Snapshot,
  given: readonly (string | number)[] | TableInput,
  options: SourceOptions,
  run: RunOptions,
) {
  const isList = Array.isArray(given) && given.every((id) => ["string", "number", "bigint"].includes(typeof id));
  const sheet = isList ? undefined : toSheet(given as TableInput, "the table");
  const edits: Edit[] = [];
  if (index.state.sources.length === 0 || !hasModel(index)) {
    warn(run, "The index has no records, so none was removed.");
    return { edits };
  }
  const placeOf = (at: number) => `place ${at + 1} of the list`;
  const removals = sheet
    ? removalsIn(index, sheet, options, run)
    : [{ source: askedSource(index.state, options), ids: (given as unknown[]).map(String), placeOf }];
  if (sheet && removals.every(({ ids }) => ids.length === 0)) warn(run, `${sheet.name} names no record to remove.`);
  for (const removal of removals) {
    const rows = rowsNamed(index, removal, run);
    if (rows.size === 0) continue;
    await removeRows(index, removal.source, [...rows.keys()], run);
    edits.push({
      source: index.state.sources[removal.source].name,
      added: [],
      updated: [],
      removed: [...rows.values()],
    });
  }
  return { edits, removed: edits.reduce((sum, { removed }) => sum + removed.length, 0) };
}
