/** Keeps the features of the candidates, since learning from few labels fits and scores the same pairs again and again. */
import { type Candidates, findPair, type Pairs, pickCandidates } from "../blocking/pairs.ts";
import { Growing } from "../collections/memory.ts";
import { where } from "../collections/sorting.ts";
import { type Feature, featureKey, listFeatures } from "../features/features.ts";
import { contribution } from "../model/classifier.ts";
import type { PairClassifier } from "../model/scorer.ts";
import type { Prepared } from "../predict/prepare.ts";
import { pairWorkload, scoreCandidates } from "../predict/score.ts";
import { pace } from "../run.ts";
import { type Runner, stage } from "../stage.ts";
import { UNLIKE } from "./context.ts";
import { type MeasureJob, measurePairs, type Rows, tokenKey } from "./rows.ts";

/** The features of this many pairs take about 300 MB. More are measured again each time. */
const MOST_KEPT = 500_000;

/** Rows without their zeros, which are most of them. Row `i` has the values from `valueStarts[i]`, and so for terms. */
interface SparseRows extends Omit<Rows, "termCounts"> {
  valueStarts: Int32Array;
  termStarts: Int32Array;
  columns: Uint16Array;
}

export const measureSparsely = stage("measureSparsely", (job: MeasureJob, extensions) => {
  const measure = measurePairs.start(job, extensions);
  const width = job.features.length;
  const [values, columns] = [new Growing(Float32Array), new Growing(Uint16Array)];
  return (from, to): SparseRows => {
    const dense = measure(from, to);
    const [valueStarts, termStarts] = [new Int32Array(to - from + 1), new Int32Array(to - from + 1)];
    values.length = columns.length = 0;
    values.reserve(dense.values.length);
    columns.reserve(dense.values.length);
    for (let row = 0, at = 0; row < to - from; row++) {
      for (let column = 0; column < width; column++, at++) {
        if (dense.values[at] === 0) continue;
        values.items[values.length++] = dense.values[at];
        columns.items[columns.length++] = column;
      }
      valueStarts[row + 1] = values.length;
      termStarts[row + 1] = termStarts[row] + dense.termCounts[row];
    }
    return { terms: dense.terms, values: values.toArray(), columns: columns.toArray(), valueStarts, termStarts };
  };
});

const rowCount = ({ valueStarts }: SparseRows) => valueStarts.length - 1;

interface Judges {
  /** With several, `foldOf` says which one scores a record's pairs. */
  heldOut: PairClassifier[];
  foldOf?: Uint8Array;
  /** Their words as terms of these records, by key. */
  terms?: Map<string, number>;
}

/** A classifier's weights, by column of the features and by term. */
function weightsOf(classifier: PairClassifier, features: Feature[], words: number, terms?: Judges["terms"]) {
  const known = new Map(classifier.features.map((feature) => [featureKey(feature), feature.weights]));
  const byTerm = new Float32Array(2 * words);
  for (const token of classifier.tokens) byTerm[terms?.get(tokenKey(token)) ?? -1] = token.weight;
  return { bias: classifier.bias, byColumn: features.map((feature) => known.get(featureKey(feature)) ?? [0]), byTerm };
}

function scoreRow(rows: SparseRows, row: number, { bias, byColumn, byTerm }: ReturnType<typeof weightsOf>): number {
  const { values, columns, valueStarts, terms, termStarts } = rows;
  let sum = bias;
  for (let at = valueStarts[row]; at < valueStarts[row + 1]; at++)
    sum += contribution(byColumn[columns[at]], values[at]);
  for (let at = termStarts[row]; at < termStarts[row + 1]; at++) sum += byTerm[terms[at]];
  return sum;
}

export class KeptRows {
  private readonly features: Feature[];
  /** The candidates that the prior does not find wholly unlike. The others keep its log-odds, which saves most of the work. */
  private readonly live: Int32Array;
  private readonly pairs: Candidates;
  /** Their rows, in batches of one size, unless they are too many. */
  private batches?: SparseRows[];
  /** The rows of the other pairs that were asked for. */
  private readonly others = new Map<number, [rows: SparseRows, row: number]>();

  private constructor(
    private readonly prepared: Prepared,
    candidates: Candidates,
    private readonly byPrior: Float32Array,
  ) {
    this.features = listFeatures(prepared.plan);
    this.live = where(byPrior.length, (pair) => byPrior[pair] > UNLIKE);
    this.pairs = pickCandidates(candidates, this.live);
  }

  static async of(prepared: Prepared, candidates: Candidates, byPrior: Float32Array, runner: Runner, most = MOST_KEPT) {
    const kept = new KeptRows(prepared, candidates, byPrior);
    if (kept.live.length <= most) kept.batches = await kept.measure(kept.pairs, runner);
    return kept;
  }

  /** The log-odds of every candidate. */
  async score({ heldOut, foldOf, terms }: Judges, runner: Runner): Promise<Float32Array> {
    const { prepared, pairs, live, batches } = this;
    const logOdds = this.byPrior.slice();
    if (!batches) {
      const scores = await scoreCandidates(prepared, pairs, heldOut, runner, foldOf);
      for (let i = 0; i < live.length; i++) logOdds[live[i]] = scores[i];
      return logOdds;
    }
    const weights = heldOut.map((each) => weightsOf(each, this.features, prepared.records.counts.words.length, terms));
    const step = pace(runner.run, "scoring pairs", live.length);
    let done = 0;
    for (const rows of batches) {
      for (let row = 0; row < rowCount(rows); row++, done++) {
        logOdds[live[done]] = scoreRow(rows, row, weights[foldOf?.[pairs.a[done]] ?? 0]);
      }
      await step(done);
    }
    return logOdds;
  }

  /** What `measureRows` gives for all the plan's features. */
  async rowsOf({ a, b }: Pairs, runner: Runner): Promise<Rows> {
    const found = Array.from(a, (_, i) => this.find(a[i], b[i]));
    const missing = where(a.length, (i) => !found[i]);
    const measured = await this.measure({ a: missing.map((i) => a[i]), b: missing.map((i) => b[i]) }, runner);
    let done = 0;
    for (const rows of measured) {
      for (let row = 0; row < rowCount(rows); row++, done++) {
        found[missing[done]] = [rows, row];
        this.others.set(this.keyOf(a[missing[done]], b[missing[done]]), [rows, row]);
      }
    }
    const width = this.features.length;
    const [values, termCounts, terms] = [
      new Float32Array(a.length * width),
      new Int32Array(a.length),
      new Growing(Int32Array),
    ];
    for (let i = 0; i < a.length; i++) {
      const [rows, row] = found[i] as [SparseRows, number];
      for (let at = rows.valueStarts[row]; at < rows.valueStarts[row + 1]; at++) {
        values[i * width + rows.columns[at]] = rows.values[at];
      }
      termCounts[i] = rows.termStarts[row + 1] - rows.termStarts[row];
      terms.append(rows.terms.subarray(rows.termStarts[row], rows.termStarts[row + 1]));
    }
    return { values, termCounts, terms: terms.view() };
  }

  private keyOf(a: number, b: number): number {
    return a * this.prepared.records.size + b;
  }

  private find(a: number, b: number): [rows: SparseRows, row: number] | undefined {
    const { batches } = this;
    const place = batches ? findPair(this.pairs, a, b) : -1;
    if (!batches || place < 0) return this.others.get(this.keyOf(a, b));
    const size = rowCount(batches[0]);
    return [batches[Math.floor(place / size)], place % size];
  }

  private async measure(pairs: Pairs, runner: Runner): Promise<SparseRows[]> {
    const { records, plan } = this.prepared;
    const job = { records, plan, pairs, features: this.features };
    if (pairs.a.length === 0) return [];
    return runner.map(measureSparsely, job, pairWorkload(job, "measuring pairs", pairs.a.length));
  }
}
