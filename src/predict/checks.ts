import { InputError } from "../errors.ts";
import { CARDINALITIES, type Cardinality } from "../labels/cardinality.ts";
import { type RunOptions, warn } from "../run.ts";
import type { Prepared } from "../store/prepare.ts";
import type { Dataset } from "../table/dataset.ts";
import { LIMITS } from "../table/limits.ts";
import { counted, quoted } from "../wording.ts";

export function checkCardinality(cardinality: Cardinality | undefined, { linking }: Pick<Dataset, "linking">): void {
  if (cardinality === undefined) return;
  if (!linking) {
    throw new InputError("Cardinality is about two tables that are linked without --within.\nLeave --cardinality out.");
  }
  if (CARDINALITIES.includes(cardinality)) return;
  throw new InputError(`The cardinality ${quoted(String(cardinality))} is unknown.\nUse ${CARDINALITIES.join(", ")}.`);
}

export function checkThreshold(threshold: number | undefined): void {
  if (threshold === undefined || (threshold >= 0 && threshold <= 1)) return;
  throw new InputError(`The threshold must be from 0 to 1, not ${threshold}.`);
}

export function checkListable({ matchCount }: { matchCount: number }, remedy: string): void {
  if (matchCount <= LIMITS.pairs) return;
  throw new InputError(`The matches come to ${counted(matchCount, "pair")}, which is too many to list.\n${remedy}`);
}

export function warnOfOtherTask(model: { within: boolean[] }, within: readonly boolean[], run: RunOptions): void {
  if (model.within.length > 1 && model.within.includes(true) && !within.includes(true)) {
    warn(run, "The model was trained with --within. Without that flag, no duplicates are sought inside a table.");
  }
  const untrained =
    (within.length > 1 && model.within.length === 1) || (within.includes(true) && !model.within.includes(true));
  if (!untrained) return;
  const [was, now] =
    model.within.length > 1 ? ["link tables", "Within one"] : ["deduplicate one table", "Across tables"];
  warn(run, `The model was trained to ${was}. ${now} it is less accurate.`);
}

export function warnOfUnparsed({ plan, unparsed }: Pick<Prepared, "plan" | "unparsed">, run: RunOptions): void {
  plan.fields.forEach(({ name, type }, field) => {
    if (unparsed[field] === 0) return;
    warn(
      run,
      `The field ${quoted(name)} has ${counted(unparsed[field], "value")} that the type "${type}" cannot read. Such values are compared as text.`,
    );
  });
}
