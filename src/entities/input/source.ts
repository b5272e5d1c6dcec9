/** Which source a table is of. */
import { InputError } from "../../errors.ts";
import { type RunOptions, warn } from "../../run.ts";
import { misspelt, suggest } from "../../suggest.ts";
import { findOriginal } from "../../table/source-names.ts";
import { listed, quoted } from "../../wording.ts";
import { sourceNamed, sourceNames } from "../directory.ts";
import type { Source, State } from "../state.ts";

export interface SourceOptions {
  /** The name of the source. By default the index's only one, or "records" for its first. */
  source?: string;
  /** The column of ids. By default the one that the source had before, or else it is inferred. */
  id?: string;
  /** Go by row number, from 1. */
  rowIds?: boolean;
  /** Say what would change, and change nothing. */
  dryRun?: boolean;
  /** @internal The name that the table's file gives its source, where `source` gives none. */
  fileName?: string;
}

/** A record's rivals take memory for every source, so a source for each day's file would not do for long. */
const MOST_SOURCES = 256;

export function nameOfSource(state: State, name: string | undefined): string {
  if (name === undefined && state.sources.length <= 1) return state.sources.at(0)?.name ?? "records";
  if (typeof name === "string" && name.trim() !== "") return name;
  const known = state.sources.length > 0 ? ` The index has ${listed(sourceNames(state))}.` : "";
  throw new InputError(`The source needs a name.\nGive one with --source.${known}`);
}

export function noSource(state: State, name: string): InputError {
  return new InputError(`The index has no source ${quoted(name)}.\n${suggest(name, sourceNames(state))}`);
}

/** A new source under a name that is nearly an old one's would hold every record a second time. */
function checkNewName(state: State, name: string, isGiven: boolean, run: RunOptions): void {
  const names = sourceNames(state);
  const original = names[findOriginal(names, name)];
  if (original !== undefined && !isGiven) {
    throw new InputError(
      `By its file's name, the table would start the source ${quoted(name)} beside ${quoted(original)}.\n` +
        `Give --source ${quoted(original)} to add to that one, or --source ${quoted(name)} if it is another.`,
    );
  }
  const near = original ?? misspelt(name, names);
  if (near !== undefined) warn(run, `The source ${quoted(name)} is new, and not the same as ${quoted(near)}.`);
}

/** The source that a table is to be added to, which is made if it is new. */
export function sourceFor(state: State, options: SourceOptions & { distinct?: boolean }, run: RunOptions): Source {
  const { distinct } = options;
  const name = nameOfSource(state, options.source ?? options.fileName);
  const known = state.sources[sourceNamed(state, name)];
  if (known && (distinct === undefined || distinct !== known.within)) return known;
  if (known) {
    throw new InputError(
      `The source ${quoted(known.name)} was first added ${known.within ? "without" : "with"} --distinct, and stays so.\n` +
        "Leave the flag out, or give another --source.",
    );
  }
  if (state.sources.length === MOST_SOURCES) {
    throw new InputError(`An index takes ${MOST_SOURCES} sources at most.\nAdd to one that it has, with --source.`);
  }
  checkNewName(state, name, options.source !== undefined, run);
  const partnered = state.sources.map(() => 0);
  const source = { name, within: !distinct, columns: [], rows: 0, records: 0, partnered };
  state.sources.push(source);
  for (const each of state.sources) each.partnered.push(0);
  return source;
}
