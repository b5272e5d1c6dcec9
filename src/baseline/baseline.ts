import { InputError } from "../errors.ts";
import type { Accuracy } from "../evaluate/accuracy.ts";
import { type CurvePoint, Tally } from "../evaluate/curve.ts";
import { type Judge, judgeMatches, judgeOf } from "../evaluate/judge.ts";
import { inIdOrder } from "../evaluate/order.ts";
import type { LabelsInput } from "../labels/labels.ts";
import { type RowLabels, resolveLabels } from "../labels/row-labels.ts";
import { openTables, TABLE_OPTIONS, type Tables } from "../open.ts";
import { checkOptions, type Names } from "../options.ts";
import type { RunOptions } from "../run.ts";
import type { Config } from "../schema/config.ts";
import { type Plan, planFields } from "../schema/plan.ts";
import type { Dataset } from "../table/dataset.ts";
import { type IdPair, pairReader } from "../table/id-pairs.ts";
import { type CosineOptions, cosineSearch, type TextFigures, textFigures } from "./cosine.ts";
import { textColumns } from "./record-text.ts";
import { matchAt, matchAtBest, type PairList } from "./search.ts";
import { SharedFields, sharedFieldsSearch } from "./shared-fields.ts";
import type { Corpus } from "./vectors.ts";

/** What `baseline` takes. The cosine needs a threshold, or labels to choose one by. */
export interface BaselineInput extends Tables, CosineOptions {
  labels?: LabelsInput;
  /** Says which columns to read. */
  config?: Config;
  /** `cosine` by default. By `shared-fields`, a pair matches if at least two fields share a token. */
  method?: "cosine" | "shared-fields";
  /** The lowest cosine that is a match. By default, the one with the best F1 on the labels. */
  threshold?: number;
}

const OPTIONS: Names<BaselineInput> = {
  ...{ ...TABLE_OPTIONS, entityColumn: true, labels: true, config: true },
  ...{ method: true, threshold: true, tokenizer: true, stopwords: true, exact: true },
};

/** A baseline's figures. Those of the text come with the cosine, and those of accuracy with labels. */
export interface BaselineSummary extends Partial<TextFigures>, Partial<Accuracy> {
  method: "cosine" | "shared-fields";
  records: number;
  /** Pairs that share a token, or those of them that were scored. */
  candidates: number;
  /** The tables were so large that only close pairs were scored. The others count as 0. */
  approximate?: true;
  matches: number;
  threshold: number;
  truePairs?: number;
  meanMatchScore?: number;
  /** Pairs that share no token count, as 0. */
  meanNonMatchScore?: number;
  /** Accuracy at each threshold from 0 to 1, in steps of 0.01. */
  curve?: CurvePoint[];
}

/** A pair of ids. By `shared-fields`, the score is the share of fields with a token in common, and they are named. */
export interface BaselineMatch extends IdPair {
  score: number;
  fields?: string[];
}

/** What `baseline` gives. */
export interface BaselineResult {
  summary: BaselineSummary;
  matches: BaselineMatch[];
}

/** A finished baseline with what it was made from. Rows are those of its `dataset`. */
export interface BaselineRun {
  summary: BaselineSummary;
  dataset: Dataset;
  pairs: PairList;
  corpus?: Corpus;
  truth?: RowLabels;
  judge?: Judge;
  tally?: Tally;
  /** The fields, which the cosine itself has no need of. */
  plan(): Plan;
  eachMatch(): Iterable<BaselineMatch>;
}

function checkCall({ method = "cosine", threshold, labels, entityColumn }: BaselineInput): void {
  if (method !== "cosine" && method !== "shared-fields") {
    throw new InputError(`There is no method "${method}". Use "cosine" or "shared-fields".`);
  }
  if (threshold === undefined) {
    if (method !== "cosine" || labels !== undefined || entityColumn !== undefined) return;
    throw new InputError("The cosine needs a threshold.\nGive --threshold, or --labels to choose the best one.");
  }
  if (method !== "cosine") throw new InputError("The shared-fields rule has no threshold.\nLeave out --threshold.");
  if (!(threshold >= 0 && threshold <= 1)) throw new InputError(`The threshold is ${threshold}. Give one from 0 to 1.`);
}

function checkTunable({ truePairs, falsePairs }: Judge): void {
  if (truePairs > 0 && falsePairs > 0) return;
  const lacking = truePairs > 0 ? "non-match" : "match";
  throw new InputError(`The labels have no ${lacking} to choose a threshold by.\nAdd some, or give --threshold.`);
}

export async function runBaseline(input: BaselineInput, run: RunOptions): Promise<BaselineRun> {
  checkCall(input);
  const { method = "cosine" } = input;
  const opened = await openTables(input);
  const { dataset, reorder } = inIdOrder(opened.dataset);
  const labelled = input.labels !== undefined || input.entityColumn !== undefined;
  const truth = labelled ? reorder(resolveLabels(opened.dataset, input, run)) : undefined;
  const judge = truth && judgeOf(dataset, truth);
  if (judge && method === "cosine" && input.threshold === undefined) checkTunable(judge);

  const plan = () => planFields(opened.dataset, opened);
  const { search, corpus, approximate } =
    method === "cosine"
      ? await cosineSearch(dataset, textColumns(opened), input, run)
      : { search: await sharedFieldsSearch(dataset, plan(), input, run), corpus: undefined, approximate: false };
  const tally = judge && corpus && new Tally(judge);
  const fixed = search instanceof SharedFields ? search.threshold : input.threshold;
  const {
    candidates,
    threshold,
    matches: pairs,
  } = tally && fixed === undefined
    ? await matchAtBest(dataset, search, tally, run)
    : await matchAt(dataset, search, fixed ?? 0, tally, run);

  const summary = {
    method,
    records: dataset.size,
    ...(corpus && textFigures(dataset, corpus)),
    candidates,
    ...(approximate && { approximate }),
    matches: pairs.size,
    threshold,
    ...(judge && { truePairs: judge.truePairs, ...judgeMatches(judge, pairs) }),
    ...(tally && { ...tally.means(), curve: tally.curve() }),
  };
  function* eachMatch() {
    const pairOf = pairReader(dataset);
    for (const [a, b, score] of pairs) {
      // Twelve digits drop the rounding error of the sum, so that equal records score exactly 1.
      const match = Object.assign(pairOf(a, b), { score: Number(score.toPrecision(12)) });
      yield search instanceof SharedFields ? { ...match, fields: search.between(a, b) } : match;
    }
  }
  return { summary, dataset, pairs, corpus, truth, judge, tally, plan, eachMatch };
}

/** Matches without a model: by the TF-IDF cosine of the pairs that share a token, or by shared fields. */
export async function baseline(input: BaselineInput, run: RunOptions = {}): Promise<BaselineResult> {
  checkOptions(input, OPTIONS, { name: "baseline", run });
  const { summary, eachMatch } = await runBaseline(input, run);
  return { summary, matches: [...eachMatch()] };
}
