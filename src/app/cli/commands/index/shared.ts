import { EntityIndex, type IndexOptions, type IndexUpdate } from "../../../../entities/entity-index.ts";
import { InputError } from "../../../../errors.ts";
import { databasePlace, requireFile } from "../../../../table/database/place.ts";
import { counted } from "../../../../wording.ts";
import type { InputFlags, OutputFlags } from "../../flags.ts";
import { writeJson } from "../../output.ts";
import { say } from "../../terminal.ts";

export interface IndexFlags extends InputFlags, OutputFlags {
  model?: string;
  source?: string;
  wait?: number;
}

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

export async function describeUpdate(update: IndexUpdate, did: string, { json }: IndexFlags): Promise<void> {
  if (json) return writeJson(update);
  const { records, entities, since, sequence } = update;
  const inEntities = `${entities.toLocaleString("en-US")} ${entities === 1 ? "entity" : "entities"}`;
  const feed = sequence > since ? ` Its changes are those since ${since}.` : "";
  say(`${did} The index has ${counted(records, "record")} in ${inEntities}.${feed}`);
}
