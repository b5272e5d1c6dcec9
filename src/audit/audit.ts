/** Measures a result by a person's answers to a blind sample of it. */
import { InputError } from "../errors.ts";
import type { Labels } from "../labels/labels.ts";
import { findLabelled } from "../labels/records.ts";
import { usualSides } from "../labels/rows.ts";
import type { Outcome } from "../predict/predict.ts";
import { checkSize, pairSheet } from "../review/sheet.ts";
import { type RunOptions, warn } from "../run.ts";
import type { Runner } from "../stage.ts";
import { RowFinder } from "../table/id-pairs.ts";
import type { Listing } from "../table/listing.ts";
import { placeOf } from "../table/sheet.ts";
import { nonMatchesOf } from "./non-matches.ts";
import { type Interval, precisionOf, type Tally } from "./precision.ts";
import { recallOf } from "./recall.ts";
import { type AuditSample, drawSample, MATCHES, sizeIn } from "./sample.ts";
import { betterThreshold, type Weighted } from "./threshold.ts";

/** About ten minutes' work. */
const USUAL_SIZE = 150;

/** What an audit's answers say of a result. */
export interface Audit {
  /** How many pairs were answered with yes or no. */
  answered: number;
  /** The share of the matches that are true. */
  precision: Interval;
  /** The share of the true pairs that are matched. It allows for misses that no sample can reach. */
  recall: Interval;
  /** A threshold that would serve better, if the answers show one. */
  betterThreshold: number | null;
}

/** An audit with all that went into it. */
export interface Findings {
  audit: Audit;
  sample: AuditSample;
  answers: (Weighted & { stratum: number })[];
  matches: Tally;
  nonMatches: Tally[];
}

export async function sampleOf(outcome: Outcome, size: number | undefined, runner: Runner): Promise<AuditSample> {
  const wanted = size ?? USUAL_SIZE;
  checkSize(wanted);
  if (outcome.whole) {
    throw new InputError(
      "The labels stand for all the true matches, so the result is just those, and there is nothing to audit.\n" +
        "If they leave true matches out, add --partial-labels. To measure the model by them, use selfsame compare.",
    );
  }
  return drawSample(outcome, await nonMatchesOf(outcome, runner), wanted);
}

export function auditSheet({ prepared }: Outcome, { pairs, mark }: AuditSample): Listing {
  return pairSheet(
    prepared,
    "audit",
    pairs.map(({ rows }) => ({ rows, notes: [mark] })),
  );
}

/** Refuses a list that cannot be an audit's answers, before any work is done. */
export function checkAnswers({ name, size, complete }: Labels): void {
  if (size > 0 && !complete) return;
  throw new InputError(
    `${name} has no answers.\nWrite yes or no in its column "label", for the pairs that you can judge.`,
  );
}

function otherResult({ name }: Labels, sign: string): InputError {
  return new InputError(
    `${name} was drawn from another result, or changed since: ${sign}.\n` +
      "Give the tables, labels, model and flags that it was drawn with, or draw a new sheet with --out.",
  );
}

/** The answers, in the order of the sample. Unlike labels they may contradict each other, since each only counts for itself. */
function answersTo({ dataset }: Outcome, sample: AuditSample, labels: Labels, run: RunOptions) {
  if (labels.audits.some((mark) => mark.toLowerCase() !== sample.mark))
    throw otherResult(labels, 'its column "audit" does not name this one');
  const keyOf = (rows: number[]) => rows.toSorted((x, y) => x - y).join();
  const drawn = new Set(sample.pairs.map(({ rows }) => keyOf(rows)));
  const labelOf = new Map<string, number>();
  for (const [label, rows] of findLabelled(
    new RowFinder(dataset),
    labels,
    { usual: usualSides(dataset) },
    run,
  ).entries()) {
    if (!drawn.has(keyOf(rows)))
      throw otherResult(labels, `the pair on ${placeOf(labels, label)} is not in this one's sample`);
    const earlier = labelOf.get(keyOf(rows)) ?? label;
    if (labels.match[earlier] !== labels.match[label]) {
      throw new InputError(
        `${labels.name} answers one pair both ways, on ${placeOf(labels, earlier, label)}.\nRemove the answer that is wrong.`,
      );
    }
    labelOf.set(keyOf(rows), label);
  }
  return sample.pairs.flatMap((pair) => {
    const label = labelOf.get(keyOf(pair.rows));
    return label === undefined ? [] : { ...pair, match: labels.match[label] === 1 };
  });
}

/** Four decimals, as scores have. An interval is only ever rounded outwards. */
function rounded({ estimate, low, high }: Interval): Interval {
  const to = (round: (value: number) => number, rate: number) => round(Number((10_000 * rate).toFixed(6))) / 10_000;
  return { estimate: estimate && to(Math.round, estimate), low: to(Math.floor, low), high: to(Math.ceil, high) };
}

export function findingsOf(
  outcome: Outcome,
  sample: AuditSample,
  given: Omit<Findings["answers"][number], "weight">[],
): Findings {
  const tallies = sample.strata.map((pairs) => ({ pairs, answered: 0, yes: 0 }));
  for (const { stratum, match } of given) {
    tallies[stratum].answered++;
    tallies[stratum].yes += Number(match);
  }
  const answers = given.map((answer) => ({
    ...answer,
    weight: tallies[answer.stratum].pairs / tallies[answer.stratum].answered,
  }));
  const [matches, nonMatches] = [tallies[MATCHES], tallies.slice(MATCHES + 1)];
  const [precision, recall] = [precisionOf(matches), recallOf(matches, nonMatches)].map(rounded);
  const better =
    recall.estimate === null ? null : betterThreshold(outcome, answers, precision.estimate ?? 0, recall.estimate);
  return {
    audit: { answered: answers.length, precision, recall, betterThreshold: better },
    sample,
    answers,
    matches,
    nonMatches,
  };
}

/** A sheet says its own size. `size` serves for answers that have lost that column. */
export async function judge(
  outcome: Outcome,
  labels: Labels,
  size: number | undefined,
  runner: Runner,
): Promise<Findings> {
  const sample = await sampleOf(outcome, sizeIn(labels.audits[0] ?? "") ?? size, runner);
  const answers = answersTo(outcome, sample, labels, runner.run);
  if (answers.every(({ match }) => match) && answers.length < sample.pairs.length) {
    warn(
      runner.run,
      `${labels.name} has no answer but yes. An empty label is no answer, so write no where you mean it.`,
    );
  }
  return findingsOf(outcome, sample, answers);
}
