/** Learns an index's model from its own rows and verdicts. */
import { InputError } from "../errors.ts";
import { Labels } from "../labels/labels.ts";
import { columnsOf } from "../model/sides.ts";
import { warn } from "../run.ts";
import { columnsRead, type Plan } from "../schema/field.ts";
import { planFields } from "../schema/plan.ts";
import type { Runner } from "../stage.ts";
import { hiddenColumns } from "../train/hidden-columns.ts";
import { trainDataset } from "../train/train.ts";
import { counted } from "../wording.ts";
import type { Tables } from "./rows.ts";
import { columnsOfModel } from "./sides.ts";
import { type Modelled, rowCount, type Snapshot, setModel } from "./state.ts";
import { truthOf } from "./verdicts.ts";

/** Notes the columns that were hidden from whoever gave these labels, which no later model may read either. */
export function noteHidden({ state: { learning } }: Snapshot, labels: Labels | undefined): void {
  if (learning && labels?.hidden.length) learning.hidden = [...new Set([...(learning.hidden ?? []), ...labels.hidden])];
}

/** Verdicts can be `complete` only at a first add, since later rows come with none. */
async function trainOn(index: Snapshot, tables: Tables, complete: boolean, runner: Runner) {
  const { config, hidden = [] } = index.state.learning ?? {};
  const truth = truthOf(index, tables.rows, complete);
  const labels = Object.assign(new Labels("the verdicts", complete), { hidden });
  // A lone reference list has no pairs but its own to learn from.
  const dataset = tables.dataset.sources.length === 1 ? { ...tables.dataset, within: [true] } : tables.dataset;
  const exclude = truth ? hiddenColumns(dataset, { config, labels }, runner.run) : [];
  const settings = { config, extensions: index.extensions };
  return (await trainDataset(dataset, planFields(dataset, { config, exclude }), truth, settings, runner)).model;
}

export async function learnModel(index: Snapshot, tables: Tables, complete: boolean, runner: Runner) {
  const model = await trainOn(index, tables, complete, runner);
  setModel(index, model);
  // Later rows come with no labels, so learning again would lose what complete ones taught.
  index.state.learning = model.summary.labels === "complete" ? undefined : { ...index.state.learning, unseen: 0 };
}

/** A new source that the model cannot read, with the refusal that stands unless learning finds its columns. */
export interface Misfit {
  source: number;
  refusal: InputError;
}

const sharesField = ({ fields, sources }: Plan, source: number): boolean =>
  fields.some((field) => {
    const feeding = [...sources.keys()].filter((at) => columnsRead(field, at).length > 0);
    return feeding.includes(source) && feeding.length > 1;
  });

/** Learns again in the course of an add. Rows that the old model can read are never refused because learning fails. */
export async function learnAgain(index: Modelled, tables: Tables, misfits: Misfit[], runner: Runner): Promise<void> {
  const { state, model: old } = index;
  state.learning = { ...state.learning, unseen: 0 };
  const model = await trainOn(index, tables, false, runner).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
    if (misfits.length > 0) throw misfits[0].refusal;
    warn(runner.run, `The index could not learn its model again, and keeps the one that it has.\n${error.message}`);
  });
  if (!model) return;
  const stranger = misfits.find(({ source }) => !sharesField(model.plan, source));
  if (stranger) throw stranger.refusal;

  const needed = new Set([...columnsOfModel(old), ...misfits.flatMap(({ source }) => columnsOf(model.plan, source))]);
  const optional = columnsOfModel(model).filter((column) => !needed.has(column));
  state.learning.optional = [...new Set([...(state.learning.optional ?? []), ...optional])];
  state.rowsWhenBuilt = rowCount(state);
  setModel(index, model);
  const [now, before] = [counted(rowCount(state), "record"), old.summary.records.toLocaleString("en-US")];
  warn(runner.run, `The index learns its model again, from ${now} (${before} before), so older matches may change.`);
}
