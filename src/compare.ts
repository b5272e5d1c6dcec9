import { cosineSearch } from "./baseline/cosine.ts";
import { assignOneToOne } from "./baseline/one-to-one.ts";
import { textColumns } from "./baseline/record-text.ts";
import { matchAt, matchAtBest } from "./baseline/search.ts";
import type { Accuracy } from "./evaluate/accuracy.ts";
import { bestThreshold, Tally } from "./evaluate/curve.ts";
import { type Half, halve } from "./evaluate/halves.ts";
import { judgeMatches, type ScoredPair } from "./evaluate/judge.ts";
import { resolveLabels } from "./labels/row-labels.ts";
import { openTables } from "./open.ts";
import { checkOptions } from "./options.ts";
import { type Outcome, predict } from "./predict/predict.ts";
import type { RunOptions } from "./run.ts";
import { withThreads } from "./runtime/threads/threads.ts";
import type { Runner } from "./stage.ts";
import { TRAIN_OPTIONS, type TrainInput, type Training, train } from "./train/train.ts";

/** How one method did on the held-out half. */
export interface MethodResult extends Accuracy {
  method: "matcher" | "cosine" | "cosine-one-to-one";
  /** Chosen on the training half. */
  threshold: number;
  /** For tuning and matching together. */
  seconds: number;
}

export const METHOD_NAMES = {
  matcher: "matcher",
  cosine: "cosine threshold",
  "cosine-one-to-one": "cosine, one-to-one",
};

/** What `compare` gives. */
export interface Comparison {
  training: { records: number; truePairs: number };
  heldOut: { records: number; truePairs: number };
  methods: MethodResult[];
}

/** One method's work on the held-out half, in that half's rows. */
export interface Attempt {
  threshold: number;
  eachMatch(): Iterable<ScoredPair>;
  /** The scores of its pairs at every threshold, for drawing its curve. The matcher predicts again to find them. */
  tally(): Promise<Tally>;
}

/** A comparison with what it was made from. `attempts` are in the order of `summary.methods`. */
export interface ComparisonRun {
  summary: Comparison;
  heldOut: Half;
  attempts: Attempt[];
  matcher: { training: Training; outcome: Outcome };
}

type Halves = { training: Half; heldOut: Half };

function tallyOf({ judge }: Half, pairs: Iterable<ScoredPair>): Tally {
  const tally = new Tally(judge);
  for (const [a, b, score] of pairs) tally.add(a, b, score);
  return tally;
}

async function tryMatcher(halves: Halves, input: TrainInput, run: RunOptions) {
  const trainHalf = (runner: Runner) =>
    train({ ...input, ...halves.training.tables, ...halves.training.known }, runner);
  const training = await withThreads(run, input.extensions, trainHalf);
  const predictHalf = (threshold?: number) =>
    withThreads(run, input.extensions, (runner) =>
      predict(training.model, { ...halves.heldOut.tables, threshold }, runner),
    );
  const outcome = await predictHalf();
  const tally = async () => tallyOf(halves.heldOut, (await predictHalf(0.01)).eachMatch());
  return { threshold: outcome.threshold, eachMatch: outcome.eachMatch, tally, training, outcome };
}

async function tryCosine({ training, heldOut }: Halves, columns: string[][], run: RunOptions): Promise<Attempt> {
  const searchOf = async ({ dataset }: Half) => (await cosineSearch(dataset, columns, {}, run)).search;
  const { threshold } = await matchAtBest(training.dataset, await searchOf(training), new Tally(training.judge), run);
  const tally = new Tally(heldOut.judge);
  const { matches } = await matchAt(heldOut.dataset, await searchOf(heldOut), threshold, tally, run);
  return { threshold, eachMatch: () => matches, tally: async () => tally };
}

async function tryOneToOne({ training, heldOut }: Halves, columns: string[][], run: RunOptions): Promise<Attempt> {
  const assign = async ({ dataset }: Half) =>
    assignOneToOne(dataset, (await cosineSearch(dataset, columns, {}, run)).search, run);
  const threshold = bestThreshold(tallyOf(training, await assign(training)).curve());
  const matches = await assign(heldOut);
  const tally = tallyOf(heldOut, matches);
  matches.cutAt(threshold);
  return { threshold, eachMatch: () => matches, tally: async () => tally };
}

export async function runComparison(input: TrainInput, run: RunOptions): Promise<ComparisonRun> {
  const opened = await openTables(input);
  const { dataset } = opened;
  const halves = halve(dataset, resolveLabels(dataset, input, run), input);
  const columns = textColumns({ ...opened, dataset: halves.training.dataset });

  const methods: MethodResult[] = [];
  const attempts: Attempt[] = [];
  async function measure<T extends Attempt>(method: MethodResult["method"], work: () => Promise<T>): Promise<T> {
    const started = performance.now();
    const attempt = await work();
    const seconds = Math.round(performance.now() - started) / 1000;
    const accuracy = judgeMatches(halves.heldOut.judge, attempt.eachMatch());
    methods.push({ method, ...accuracy, threshold: attempt.threshold, seconds });
    attempts.push(attempt);
    return attempt;
  }
  const matcher = await measure("matcher", () => tryMatcher(halves, input, run));
  await measure("cosine", () => tryCosine(halves, columns, run));
  if (dataset.linking) await measure("cosine-one-to-one", () => tryOneToOne(halves, columns, run));

  const sizeOf = (half: Half) => ({ records: half.dataset.size, truePairs: half.judge.truePairs });
  const summary = { training: sizeOf(halves.training), heldOut: sizeOf(halves.heldOut), methods };
  return { summary, heldOut: halves.heldOut, attempts, matcher };
}

/**
 * Holds half of the entities out, tunes the matcher and the cosine baselines on the other half alone, and measures
 * each on the held-out half. Takes what `Matcher.train` takes, and needs labels or an entity column.
 */
export async function compare(input: TrainInput, run: RunOptions = {}): Promise<Comparison> {
  checkOptions(input, TRAIN_OPTIONS, { name: "compare", run });
  return (await runComparison(input, run)).summary;
}
