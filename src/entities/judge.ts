import { InputError } from "../errors.ts";
import type { RunOptions } from "../run.ts";
import { rowOfKey } from "./directory.ts";
import { resolveNear } from "./resolve/near.ts";
import { hasModel, type Snapshot } from "./state.ts";
import { type RowVerdict, rowsOf, storeVerdicts, type Verdict } from "./verdicts.ts";

/** A verdict to store, or with a `match` of null, one to withdraw. */
export type VerdictChange = Omit<Verdict, "match"> & { match: boolean | null };

/** Stores and withdraws verdicts on pairs of rows, and merges or splits entities to suit. */
export async function changeVerdicts(
  index: Snapshot,
  changes: [a: number, b: number, match: boolean | null][],
  run: RunOptions,
): Promise<void> {
  const withdraw = "DELETE FROM verdicts WHERE a = min(?1, ?2) AND b = max(?1, ?2) RETURNING *";
  const withdrawn = changes.flatMap(([a, b, match]) =>
    match === null ? index.db.all<RowVerdict>(withdraw, a, b) : [],
  );
  const verdicts = changes.flatMap(([a, b, match]): RowVerdict[] => (match === null ? [] : [[a, b, Number(match)]]));
  // A verdict may part a row from its copies, so its rows are placed again.
  const rows = [...new Set(rowsOf([...withdrawn, ...(await storeVerdicts(index, { verdicts }))]))];
  if (hasModel(index) && rows.length > 0) await resolveNear(index, { rows, isJudged: true }, run);
}

export async function judge(index: Snapshot, given: readonly VerdictChange[], run: RunOptions) {
  const isVerdict = (one: VerdictChange) => one?.left && one.right && [true, false, null].includes(one.match);
  if (!Array.isArray(given) || !given.every(isVerdict)) {
    throw new InputError("Verdicts are a list.\nGive each as { left: { source, id }, right: { source, id }, match }.");
  }
  await changeVerdicts(
    index,
    given.map(({ left, right, match }) => [rowOfKey(index, left), rowOfKey(index, right), match]),
    run,
  );
  return {};
}
