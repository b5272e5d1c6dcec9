import type { Edit } from "../../../../entities/edits.ts";
import { type Edited, EntityIndex, type IndexOptions } from "../../../../entities/entity-index.ts";
import { InputError } from "../../../../errors.ts";
import { databasePlace, requireFile } from "../../../../table/database/place.ts";
import { counted, listed } from "../../../../wording.ts";
import type { InputFlags, OutputFlags } from "../../flags.ts";
import { writeJson } from "../../output.ts";
import { say } from "../../terminal.ts";

export interface IndexFlags extends InputFlags, OutputFlags {
  model?: string;
  wait?: number;
  dryRun?: boolean;
}

/** About a line's worth. The feed has them all. */
const SHOWN_IDS = 10;

export function checkIndexPath(path: string): void {
  const place = databasePlace(path);
  if (place?.kind === "postgres" || place?.table) requireFile(path, "An index");
  if (path === "-" || path === ":memory:") throw new InputError(`An index cannot be "${path}".\nGive a file's name.`);
}

/** Lends an index to `use`, and closes it whatever happens. */
export async function withIndex<T>(path: string, options: IndexOptions, use: (index: EntityIndex) => Promise<T>) {
  checkIndexPath(path);
  const index = await EntityIndex.open(path, options);
  try {
    return await use(index);
  } finally {
    await index.close();
  }
}

/** A line for each thing that was done to a source, with the first ids. */
function linesOf({ source, isNew, added, updated, removed }: Edit): string[] {
  const changed = new Set(updated.flatMap(({ columns }) => columns));
  const kinds: [string, string[], string?][] = [
    [isNew ? "new source of" : "new", added],
    ["changed", updated.map(({ id }) => id), `, in ${listed([...changed])}`],
    ["removed", removed],
  ];
  return kinds.flatMap(([kind, ids, more = ""]) =>
    ids.length > 0 ? `  ${source}: ${kind} ${listed(ids, SHOWN_IDS)}${more}` : [],
  );
}

export async function describeUpdate({ update, edits }: Edited, did: string, { json, dryRun }: IndexFlags) {
  if (json) return writeJson({ ...update, ...(dryRun && { dryRun }) });
  const { records, entities, since, sequence } = update;
  const size = `${counted(records, "record")} in ${counted(entities, "entity", "entities")}`;
  const feed = sequence > since ? ` Its changes are those since ${since}.` : "";
  const state = dryRun ? `The index would have ${size}. Nothing was changed.` : `The index has ${size}.${feed}`;
  say([`${did} ${state}`, ...edits.flatMap(linesOf)].join("\n"));
}
