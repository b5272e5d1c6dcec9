import { CARDINALITIES, type Cardinality } from "../cluster/cardinality.ts";
import { InputError } from "../errors.ts";
import { FOLDS } from "../learn/folds.ts";
import { type RunOptions, warn } from "../run.ts";
import type { Prepared } from "../runtime/threads/prepare.ts";
import type { Dataset } from "../table/dataset.ts";
import { LIMITS } from "../table/limits.ts";
import { counted, quoted } from "../wording.ts";
import type { Known } from "./known.ts";

export function checkCardinality(cardinality: Cardinality | undefined, { linking }: Pick<Dataset, "linking">): void {
  if (cardinality === undefined) return;
  if (!linking) throw new InputError("Cardinality is about two tables, and one was given.\nLeave --cardinality out.");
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

export function warnOfOtherTask(model: { linking: boolean }, linking: boolean, run: RunOptions): void {
  if (linking === model.linking) return;
  const [was, now] = model.linking ? ["link two tables", "one"] : ["deduplicate one table", "two"];
  warn(run, `The model was trained to ${was}. On ${now} it cannot weigh rivals, so it is less accurate.`);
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

/** Two of each kind in every fold. */
export const FEWEST_LABELS = 2 * FOLDS;

/** How many matches of different entities, and how many non-matches, there are to learn from. */
export function countLabels({ listed, entityOf }: Known): { matches: number; nonMatches: number } {
  const entities = new Set(listed.filter(({ match }) => match).map(({ a }) => entityOf[a]));
  return { matches: entities.size, nonMatches: listed.filter(({ match }) => !match).length };
}

/** `nonMatches` is left out where the labels need not give any. */
export function checkEnoughLabels(matches: number, nonMatches?: number): void {
  const kinds = [
    { noun: "matching pair", detail: " of different entities", count: matches },
    ...(nonMatches === undefined ? [] : [{ noun: "non-matching pair", detail: "", count: nonMatches }]),
  ];
  const lacking = kinds.filter(({ count }) => count < FEWEST_LABELS);
  if (lacking.length === 0) return;
  const needed = kinds.map(({ noun, detail }) => counted(FEWEST_LABELS, noun) + detail);
  const missing = lacking.map(({ noun, detail, count }) => counted(FEWEST_LABELS - count, `more ${noun}`) + detail);
  throw new InputError(
    `Cross-validation needs ${needed.join(" and ")}, and the labels give ` +
      `${kinds.map(({ count }) => count).join(" and ")}.` +
      `${matches < FEWEST_LABELS ? " Pairs of identical rows do not count." : ""}\n` +
      `Add ${missing.join(" and ")} ("selfsame label" finds good ones), ${otherWay(matches, nonMatches)}.`,
  );
}

function otherWay(matches: number, nonMatches?: number): string {
  return matches >= FEWEST_LABELS && nonMatches === 0
    ? "or add --partial-labels to learn from the matches alone"
    : 'or run "selfsame match" with no labels';
}
