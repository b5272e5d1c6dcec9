/** The library's join. */
import { InputError } from "./errors.ts";
import { joinedTable, joinFigures, unmatchedTable } from "./join/tables.ts";
import { type Match, Matcher, type MatchInput, matchesOf, once, WORKINGS } from "./matcher.ts";
import { checkOptions } from "./options.ts";
import type { RunOptions } from "./run.ts";
import { withThreads } from "./runtime/threads/threads.ts";
import { type PlainRow, plainRows } from "./table/listing.ts";
import { type IdColumns, POSITIONS } from "./table/open-dataset.ts";
import { sourceName } from "./table/place-names.ts";
import { Table, type TableInput } from "./table/table.ts";
import { joinTables } from "./train/match.ts";
import { TRAIN_OPTIONS } from "./train/train.ts";

/** What `join` takes: the options of `match`, with the two tables under their own names. */
export interface JoinInput extends Omit<MatchInput, "left" | "right" | "tables" | "within"> {
  /** The rows to look up. */
  table: TableInput;
  /** The list to look them up in, which has no duplicates. */
  reference: TableInput;
  /** A model to join with, in place of one learned from these tables. */
  matcher?: Matcher;
}

/** What `join` gives. Each list is made when it is first read. */
export interface JoinResult {
  /** Every row of the table once, in its order, with the columns that the command writes. */
  readonly rows: PlainRow[];
  /** The reference's rows that no row took. */
  readonly unmatched: PlainRow[];
  /** The rows that took one, as `left`, with it as `right`. From the surest down. */
  readonly matches: Match[];
  /** How many rows have the status "doubtful". */
  readonly doubtful: number;
  /** The model that was given or learned. */
  readonly matcher: Matcher;
}

const ROLES = ["table", "reference"] as const;
const { left: _left, right: _right, tables: _tables, within: _within, ...LEARNING_OPTIONS } = TRAIN_OPTIONS;
const JOIN_OPTIONS = { table: true, reference: true, matcher: true, threshold: true, ...LEARNING_OPTIONS };
const ONLY_TO_LEARN = ["config", "partialLabels", "minPrecision", "encoder", "entityColumn"] as const;

/** A table that was read is named as its file, as on the command line. */
function namedTables(input: JoinInput): Map<string, TableInput> {
  const tables = ROLES.map((role) => input?.[role]);
  if (tables.some((table) => table === undefined))
    throw new InputError("A join needs a table and its reference.\nPass { table, reference }.");
  const names = tables.map((table, at) => (table instanceof Table ? sourceName(table.sheet.name) : ROLES[at]));
  return new Map(tables.map((table, at) => [names[0] === names[1] ? ROLES[at] : names[at], table]));
}

/** The tables' id columns may be given under their roles, whatever their names. */
function byPosition(id: IdColumns | undefined): IdColumns | undefined {
  if (typeof id !== "object") return id;
  const positionOf = (key: string) => POSITIONS.find((_, at) => ROLES[at] === key) ?? key;
  return Object.fromEntries(Object.entries(id).map(([key, column]) => [positionOf(key), column]));
}

/** Gives each row of a table its row of a reference, or none: a lookup that forgives spelling, and finds names inside longer text. */
export async function join(input: JoinInput, run: RunOptions = {}): Promise<JoinResult> {
  checkOptions(input, JOIN_OPTIONS, { name: "join", run });
  const settings = {
    ...input,
    left: undefined,
    right: undefined,
    within: false,
    tables: namedTables(input),
    id: byPosition(input.id),
  };
  const { matcher, extensions = matcher?.extensions } = input;
  const unused = matcher && ONLY_TO_LEARN.find((option) => input[option] !== undefined);
  if (unused)
    throw new InputError(`join learns nothing when it is given a matcher.\nLeave out either that or ${unused}.`);
  const outcome = await withThreads(run, extensions, (runner) => joinTables(matcher?.model, settings, runner));
  const result = Object.defineProperties({ matcher: matcher ?? new Matcher(outcome.model, extensions) } as JoinResult, {
    rows: { get: once(() => plainRows(joinedTable(outcome))), enumerable: true },
    unmatched: { get: once(() => plainRows(unmatchedTable(outcome))), enumerable: true },
    matches: { get: once(() => matchesOf(outcome)), enumerable: true },
    doubtful: { get: once(() => joinFigures(outcome).doubtful), enumerable: true },
  });
  WORKINGS.set(result, { outcome, extensions });
  return result;
}
