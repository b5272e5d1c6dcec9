/** When an index that learned its own model should learn it again. */
import { population, rowCount, type Snapshot } from "./state.ts";

/** A model is learned again once this share of the rows is unseen, so all the learning costs a multiple of the last. */
const UNSEEN_SHARE = 0.1;
/** Where the unseen rows may be unlike all that the model saw, this share is enough, if it is more than a handful. */
const UNFAMILIAR = { share: 0.02, rows: 20 };
/** More matches than this teach a model little more. */
const AMPLE_MATCHES = 1000;
/** Below that, this many new matches for each known one can change what it learns. */
const TELLING_MATCHES = 0.25;
/** An index of this many rows learns in a second or two, which any add can wait for. */
const QUICK_ROWS = 2000;
/** Learning from this many more for each of an add's own rows takes about ten times as long as the add would have. */
const ROWS_PER_CHANGE = 200;

/** The rows added or updated since the index learned its model. Earlier releases kept no count, so growth stands in. */
export function unseenRows({ state, model }: Snapshot): number {
  if (!state.learning || !model) return 0;
  return state.learning.unseen ?? Math.max(0, rowCount(state) - model.summary.records);
}

/**
 * Whether enough rows came that the model may know nothing of: it never saw their source, or it saw few matches. The
 * matches that it finds in them cannot tell, since a model of a clean table finds none.
 */
export function mayMissMatches(index: Snapshot): boolean {
  const { state, model } = index;
  const unseen = unseenRows(index);
  if (!model || unseen < Math.max(UNFAMILIAR.rows, UNFAMILIAR.share * rowCount(state))) return false;
  const matches = population(state) - state.entities;
  const sawFew = matches < AMPLE_MATCHES && unseen >= TELLING_MATCHES * matches;
  return sawFew || state.sources.length > model.plan.sources.length;
}

export function isLearningDue(index: Snapshot): boolean {
  const unseen = unseenRows(index);
  return unseen > 0 && (unseen >= UNSEEN_SHARE * rowCount(index.state) || mayMissMatches(index));
}

/** Whether an add of this many rows has time to learn. A small add to a large index must stay quick. */
export const hasTimeToLearn = ({ state }: Snapshot, changed: number): boolean =>
  changed > 0 && rowCount(state) <= QUICK_ROWS + ROWS_PER_CHANGE * changed;
