/** The library's ways to mend a result, and to measure it. */
import { type Audit, auditSheet, checkAnswers, judge, sampleOf } from "./audit/audit.ts";
import { InputError } from "./errors.ts";
import { type ShownPair, sideBySide } from "./explain/side-by-side.ts";
import { type LabelsInput, toLabels } from "./labels/labels.ts";
import { type Prediction, WORKINGS } from "./matcher.ts";
import { checkOptions } from "./options.ts";
import { type ReviewPair, reviewOf } from "./review/review.ts";
import { refuseAnswered } from "./review/sheet.ts";
import type { RunOptions } from "./run.ts";
import { withThreads } from "./runtime/threads/threads.ts";
import type { Listing } from "./table/listing.ts";
import { writeOutputs } from "./write/index.ts";

/** What `match`, `predict` or `join` gave. */
type Result = Pick<Prediction, "matches">;

/** How many pairs to take, and a file to write them to as a sheet. One that holds answers is never overwritten. */
interface SheetOptions {
  size?: number;
  out?: string;
}

function workingsOf(result: Result, name: string) {
  const workings = WORKINGS.get(result);
  if (workings) return workings;
  throw new InputError(
    `${name} was not given a result.\nPass the very object that await match(), join() or matcher.predict() gave.`,
  );
}

async function writeSheet(path: string | undefined, table: Listing, { signal }: RunOptions): Promise<void> {
  if (path === undefined) return;
  await refuseAnswered(path);
  await writeOutputs([{ path, table }], { signal });
}

/** The pairs whose answers would change a result most, from the most telling down: 100 by default. Give the answers as `labels`. */
export async function review(result: Result, options: SheetOptions = {}, run: RunOptions = {}): Promise<ReviewPair[]> {
  checkOptions(options, { size: true, out: true }, { name: "review", run });
  const { outcome, extensions } = workingsOf(result, "review");
  const { pairs, sheet } = reviewOf(outcome, options.size, extensions);
  await writeSheet(options.out, sheet, run);
  return pairs;
}

/** A blind sample of a result's matches and non-matches, 150 by default, whose answers `audit` takes. */
export async function auditSample(
  result: Result,
  options: SheetOptions = {},
  run: RunOptions = {},
): Promise<ShownPair[]> {
  checkOptions(options, { size: true, out: true }, { name: "auditSample", run });
  const { outcome, extensions } = workingsOf(result, "auditSample");
  const sample = await withThreads(run, extensions, (runner) => sampleOf(outcome, options.size, runner));
  await writeSheet(options.out, auditSheet(outcome, sample), run);
  const show = sideBySide(outcome.prepared);
  return sample.pairs.map(({ rows }) => show(...rows));
}

/** A result's precision and recall, from `answers` to some or all of its `auditSample`. Answers in a list need that one's `size`. */
export async function audit(
  result: Result,
  options: { answers: LabelsInput; size?: number },
  run: RunOptions = {},
): Promise<Audit> {
  checkOptions(options, { answers: true, size: true }, { name: "audit", run });
  const { outcome, extensions } = workingsOf(result, "audit");
  const answers = toLabels(options?.answers);
  checkAnswers(answers);
  return (await withThreads(run, extensions, (runner) => judge(outcome, answers, options.size, runner))).audit;
}
