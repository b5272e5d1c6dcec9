import { isDeepStrictEqual } from "node:util";
import { joined } from "../collections/memory.ts";
import { InputError } from "../errors.ts";
import { type LabelsInput, toLabels } from "../labels/labels.ts";
import type { Model } from "../model/model.ts";
import { type RunOptions, warn } from "../run.ts";
import type { Config } from "../schema/config.ts";
import { checkExtensions } from "../schema/extensions.ts";
import { columnsRead } from "../schema/field.ts";
import { withWords } from "../score/scorer.ts";
import type { Runner } from "../stage.ts";
import { entryFor } from "../table/open-dataset.ts";
import { counted, listed } from "../wording.ts";
import { departedRows } from "./departed.ts";
import { checkColumns } from "./input/columns.ts";
import { nameOfSource } from "./input/source.ts";
import { type Incoming, type Stored, storeTable } from "./input/store-table.ts";
import { learnAgain, learnModel, noteHidden } from "./learning.ts";
import { hasTimeToLearn, isLearningDue, mayMissMatches, unseenRows } from "./learning-due.ts";
import { removeRows } from "./remove.ts";
import { resolveNear } from "./resolve/near.ts";
import { resolveWhole } from "./resolve/whole.ts";
import { allTables, datasetFor, type Tables, tablesOf } from "./rows.ts";
import { planOf } from "./sides.ts";
import { hasModel, type Modelled, rowCount, type Snapshot, type State, saveState, setModel } from "./state.ts";
import type { Transactions } from "./transactions.ts";
import { type RowVerdict, rowsOf, storeVerdicts, verdictsOfLabels } from "./verdicts.ts";

/** One record costs this many times as much alone as in a batch. */
const COST_ALONE = 20;
/** Fewer than this take only seconds alone, and then nothing but their neighbourhoods can change. */
const MANY_ROWS = 20_000;
/** At this many times its size, words that were rare keys have become common, and old pairs were scored too kindly. */
const OUTGROWN = 4;
/** Rarity makes no difference between smaller tables. */
const FEW_ROWS = 100;

const isOutgrown = (state: State): boolean =>
  rowCount(state) > FEW_ROWS && rowCount(state) >= OUTGROWN * state.rowsWhenBuilt;

export const isRebuildDue = (index: Snapshot): boolean => isOutgrown(index.state) || mayMissMatches(index);

function warnOfRebuild(index: Snapshot, run: RunOptions): void {
  const { state } = index;
  const reason = isOutgrown(state)
    ? `has grown from ${counted(state.rowsWhenBuilt, "record")} to ${rowCount(state).toLocaleString("en-US")} since it was built`
    : `has ${counted(unseenRows(index), "record")} whose matches its model may not have learned`;
  const remedy = state.learning ? "which learns its model again" : "best with a --model trained on more of them";
  warn(run, `The index ${reason}, so a rebuild is due.\nRun "selfsame index rebuild", ${remedy}.`);
}

/** Resolves the rows that changed, and those of new verdicts. */
async function resolveEdits(
  index: Modelled,
  verdicts: RowVerdict[],
  changed: Pick<Stored, "added" | "updated">,
  runner: Runner,
) {
  const { added, updated } = changed;
  // A verdict may part a row from its copies.
  const rows = [...new Set([...added, ...updated, ...rowsOf(verdicts)])];
  await resolveNear(index, { rows, updated: new Set(updated), isJudged: verdicts.length > 0 }, runner.run);
}

/** The tables of a first add are all the rows there are, which saves reading them back. */
function inHand(state: State, { first }: Stored, given: number): Tables | undefined {
  if (first?.length !== given) return undefined;
  const [sides, rows] = [first.map(({ side }) => side), first.map(({ rows }) => rows)];
  return { dataset: datasetFor(state, sides), rows: joined(Int32Array, rows) };
}

export async function addTables(
  index: Snapshot,
  tables: Incoming[],
  options: { labels?: LabelsInput; config?: Config; model?: Model },
  runner: Runner,
) {
  const { state } = index;
  const { run } = runner;
  if (options.model) takeModel(index, options.model);
  const [earlier, lastRow, unseen] = [rowCount(state), state.last.row, unseenRows(index)];
  const stored: Stored = {
    added: [],
    updated: [],
    unchanged: 0,
    edits: [],
    misfits: [],
    given: new Map(),
    met: new Map(),
    first: state.sources.length === 0 ? [] : undefined,
  };
  const sources: number[] = [];
  const config = options.config && (await import("../schema/config.ts")).parseConfig(options.config, "The config");
  const names = tables.map(({ source, fileName }) => nameOfSource(state, source ?? fileName));
  for (const [at, table] of tables.entries()) {
    const configured = typeof config?.id === "object" ? entryFor(config.id, names, at) : config?.id;
    const id = table.id ?? (table.rowIds ? undefined : configured);
    sources.push(await storeTable(index, { ...table, id }, stored, run));
  }
  // A row that one table added and a later one changed is new all the same.
  stored.updated = [...new Set(stored.updated)].filter((row) => row <= lastRow);
  const departed = Array.from(stored.met, ([source, met]) => ({
    source,
    rows: departedRows(index, source, met, lastRow, tables[0].force),
  })).filter(({ rows }) => rows.size > 0);
  const labels = options.labels && toLabels(options.labels);
  const verdicts = labels ? await storeVerdicts(index, verdictsOfLabels(index, labels, sources, run)) : [];

  const changed = stored.added.length + stored.updated.length;
  if (!hasModel(index)) state.learning = { config };
  else if (config && !isDeepStrictEqual(config, state.learning?.config)) {
    warn(run, "The config went unused, since the index has its model already.");
  }
  if (state.learning) state.learning.unseen = unseen + changed;
  noteHidden(index, labels);

  const { misfits } = stored;
  const learnsAgain = (isLearningDue(index) || misfits.length > 0) && hasTimeToLearn(index, changed);
  if (misfits.length > 0 && !learnsAgain) throw misfits[0].refusal;
  if (learnsAgain || stored.added.length > earlier || (changed > MANY_ROWS && changed * COST_ALONE > earlier)) {
    const all = inHand(state, stored, tables.length) ?? (await allTables(index, run));
    if (!hasModel(index)) await learnModel(index, all, labels?.complete ?? false, runner);
    else if (learnsAgain) await learnAgain(index, all, misfits, runner);
    if (hasModel(index)) await resolveWhole(index, all, new Set(stored.updated), runner);
  } else if (hasModel(index) && changed + verdicts.length > 0) await resolveEdits(index, verdicts, stored, runner);

  // Last, so that an entity keeps its id where a new row takes the place of a departed one.
  for (const { source, rows } of departed) {
    if (hasModel(index)) await removeRows(index, source, [...rows.keys()], run);
    stored.edits.push({ source: state.sources[source].name, added: [], updated: [], removed: [...rows.values()] });
  }
  if (earlier === 0) state.rowsWhenBuilt = rowCount(state);
  if (changed > 0 && isRebuildDue(index)) warnOfRebuild(index, run);
  return {
    added: stored.added.length,
    updated: stored.updated.length,
    unchanged: stored.unchanged,
    removed: departed.reduce((sum, { rows }) => sum + rows.size, 0),
    edits: stored.edits,
  };
}

function giveModel(index: Snapshot, model: Model): void {
  checkExtensions(model.plan, index.extensions);
  setModel(index, model);
  index.state.learning = undefined;
  for (const source of index.state.sources) source.reading = undefined;
}

/** Refuses a model that can read nothing of some source, and warns of fields that no source has. */
function checkFit(index: Modelled, run: RunOptions): void {
  const { sources } = tablesOf(index.state, []).dataset;
  for (const source of sources) checkColumns(index, source, false);
  const unfed = planOf(index).fields.filter((field) => sources.every((_, at) => columnsRead(field, at).length === 0));
  if (unfed.length > 0) warn(run, `No source has a column for the model's ${listed(unfed.map(({ name }) => name))}.`);
}

/** Whether the index has this model. One with records keeps its own, so any other is refused. */
function hasOwnModel(index: Snapshot, model: Model): boolean {
  // Removals take learned words out of the index's copy.
  const essence = (of?: Model) => JSON.parse(JSON.stringify({ ...of, pair: of && withWords(of.pair, () => false) }));
  if (isDeepStrictEqual(essence(index.model), essence(model))) return true;
  if (rowCount(index.state) === 0) return false;
  throw new InputError(
    `${index.db.path} has records that another model resolved.\n` +
      'Leave the model out, or change to it with "selfsame index rebuild --model".',
  );
}

/** Gives an empty index its model. One that the index had learned too is the user's from now on, and is not replaced. */
function takeModel(index: Snapshot, model: Model): void {
  if (!hasOwnModel(index, model)) giveModel(index, model);
  else if (index.state.learning) {
    index.state.learning = undefined;
    saveState(index);
  }
}

export async function useModel(file: Transactions, model: Model, readOnly = false): Promise<void> {
  const isSettled = (index: Snapshot) => hasOwnModel(index, model) && (readOnly || !index.state.learning);
  if (!file.isNew && (await file.read(isSettled))) return;
  await file.write({}, async (index) => takeModel(index, model));
}

export async function rebuild(index: Snapshot, model: Model | undefined, runner: Runner) {
  const { state } = index;
  if (model) giveModel(index, model);
  if (hasModel(index) && rowCount(state) > 0) {
    if (model) checkFit(index, runner.run);
    const all = await allTables(index, runner.run);
    if (unseenRows(index) > 0) await learnModel(index, all, false, runner);
    await resolveWhole(index, all, new Set(), runner);
  }
  state.rowsWhenBuilt = rowCount(state);
  return {};
}
