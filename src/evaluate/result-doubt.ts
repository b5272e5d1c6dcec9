/** Tells when a result that no complete labels have measured is likely to be poor. */
import { findJoins, type Joins, joinsOfRows } from "../cluster/joins.ts";
import { numberClusters } from "../cluster/replay.ts";
import { probability } from "../learn/calibration.ts";
import { NO_VALUE } from "../records/records.ts";
import { type RunOptions, warn } from "../run.ts";
import { firstRow } from "../store/copies.ts";
import { nameReader } from "../table/id-pairs.ts";
import type { Training } from "../train/train.ts";
import { quoted } from "../wording.ts";

/** Why a result is in doubt, and what to do next. */
export interface Doubt {
  kind: "no-clear-matches" | "no-clear-boundary";
  reason: string;
  next: string;
}

/** The levels at which a strict and a lenient reader would cut the guess. Above the first, even good results have many pairs. */
const [STRICT, LENIENT] = [0.5, 0.05];
/** A result is in doubt if the strict reading finds less than this share of the lenient one's pairs. */
const LEAST_AGREED = 0.75;
/** So few pairs between the two readings leave no doubt, however small the tables. */
const FEW_PAIRS = 2;
/** Look-alikes alone can give a likely match to this share of the records. */
const BY_CHANCE = 0.02;
/** A field is named if the doubtful pairs differ in it more often than the sure ones, by this share. */
const TELLING = 0.25;

const reaching = ({ levels }: Joins, level: number) => levels.filter((own) => own >= level).length;

/** The joins of the guess that the model learned from, and how many pairs of rows each reading of it finds. */
async function readings({ prepared, candidates, learned }: Training, guess: Float32Array, run: RunOptions) {
  const { records, copies, dataset } = prepared;
  const edges = { ...candidates, probabilities: guess.map(probability) };
  const joins = await findJoins(edges, { ...records, distinct: learned.distinct, least: LENIENT }, run);
  const ofRows = joinsOfRows(joins, copies);
  const [strict, lenient] = [STRICT, LENIENT].map(
    (level) => numberClusters(ofRows, reaching(ofRows, level), copies.rows, dataset).matchCount,
  );
  return { joins, strict, lenient };
}

/** The field that most sets the doubtful joins apart from the sure ones, if any does. */
function fieldAtIssue({ prepared: { records, plan } }: Training, joins: Joins, sure: number): string | undefined {
  const { cells, fieldCount } = records;
  const differing = (field: number, from: number, to: number) => {
    const differs = (a: number, join: number) => {
      const values = [a, joins.b[from + join]].map((record) => cells[record * fieldCount + field]);
      return values[0] !== values[1] && !values.includes(NO_VALUE);
    };
    return joins.a.subarray(from, to).filter(differs).length / Math.max(1, to - from);
  };
  const excess = plan.fields.map((_, field) => differing(field, sure, joins.a.length) - differing(field, 0, sure));
  const most = Math.max(...excess);
  return excess.length > 1 && most >= TELLING ? plan.fields[excess.indexOf(most)].name : undefined;
}

export async function doubtOf(training: Training, run: RunOptions): Promise<Doubt | undefined> {
  const { learned, prepared, model } = training;
  if (!learned.guess) return undefined;
  const { joins, strict, lenient } = await readings(training, learned.guess, run);
  const isClear = strict >= LEAST_AGREED * lenient || lenient - strict <= FEW_PAIRS;
  if (isClear && (strict > 0 || model.summary.truePairs > 0)) return undefined;

  const sure = reaching(joins, STRICT);
  if (isClear || strict < BY_CHANCE * prepared.records.size) {
    return {
      kind: "no-clear-matches",
      reason: "The records show no clear sign of matches, so any pairs found may only be alike.",
      next: "If you expect matches, check that the right columns are compared, and label about ten pairs.",
    };
  }
  const middle = (sure + joins.a.length) >> 1;
  const nameOf = nameReader(prepared.dataset);
  const example = [joins.a, joins.b].map((ends) => quoted(nameOf(firstRow(prepared.copies, ends[middle]))));
  const field = fieldAtIssue(training, joins, sure);
  return {
    kind: "no-clear-boundary",
    reason:
      "The result may be poor: no clear line parts the same thing from a similar one. " +
      `A strict reading finds only ${Math.round((100 * strict) / lenient)}% of the pairs that a lenient one does. ` +
      `The others, such as ${example.join(" and ")}, ${field ? `often differ in ${quoted(field)}` : "could be either"}.`,
    next: `Label about ${model.summary.labels === "none" ? "ten" : "ten more"} pairs, to show where you draw the line.`,
  };
}

export async function warnOfDoubt(training: Training, run: RunOptions): Promise<void> {
  const doubt = await doubtOf(training, run);
  if (doubt) warn(run, `${doubt.reason}\n${doubt.next}`);
}
