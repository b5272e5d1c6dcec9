/** The features of pairs, each measured once, since training fits and scores the same pairs again and again. */

import { type Pairs, pickPairs } from "../block/pairs.ts";
import { Growing } from "../collections/memory.ts";
import { where } from "../collections/sorting.ts";
import type { Feature, NamedFeature } from "../features/features.ts";
import { FeatureMaker } from "../features/maker.ts";
import { pace } from "../run.ts";
import { LinearSum } from "../score/classifier.ts";
import { type Judges, pairWorkload, scorePairs } from "../score/score.ts";
import { type Runner, stage } from "../stage.ts";
import type { Prepared } from "../store/prepare.ts";

/** The features of some pairs, row after row and not yet expanded, and each pair's terms. */
export interface Rows {
  values: Float32Array;
  terms: Int32Array[];
}

/** Some rows without their zeros, which are most of them. Row `i` has the values from `starts[i]`, and so for terms. */
interface SparseRows {
  values: Float32Array;
  columns: Uint16Array;
  starts: Int32Array;
  terms: Int32Array;
  termStarts: Int32Array;
}

type MeasureJob = Pick<Prepared, "records" | "plan"> & { features: Feature[]; pairs: Pairs };

export const measurePairs = stage("measurePairs", ({ records, plan, features, pairs }: MeasureJob, extensions) => {
  const maker = new FeatureMaker(records, plan, features, extensions);
  const [values, columns, terms] = [new Growing(Float32Array), new Growing(Uint16Array), new Growing(Int32Array)];
  return (from, to): SparseRows => {
    const [starts, termStarts] = [new Int32Array(to - from + 1), new Int32Array(to - from + 1)];
    values.length = columns.length = terms.length = 0;
    values.reserve((to - from) * features.length);
    columns.reserve((to - from) * features.length);
    for (let row = 0; row < to - from; row++) {
      const dense = maker.compare(pairs.a[from + row], pairs.b[from + row]);
      for (let column = 0; column < dense.length; column++) {
        if (dense[column] === 0) continue;
        values.items[values.length++] = dense[column];
        columns.items[columns.length++] = column;
      }
      terms.append(maker.terms.subarray(0, maker.termCount));
      starts[row + 1] = values.length;
      termStarts[row + 1] = terms.length;
    }
    return { values: values.toArray(), columns: columns.toArray(), terms: terms.toArray(), starts, termStarts };
  };
});

/** The features of this many pairs take about 300 MB. More are measured again each time that they are scored. */
const MOST_KEPT_PAIRS = 500_000;

export class FeatureCache {
  private readonly known = new Map<number, { rows: SparseRows; row: number }>();

  constructor(
    private readonly prepared: Pick<Prepared, "records" | "plan">,
    readonly features: NamedFeature[],
    private readonly most = MOST_KEPT_PAIRS,
  ) {}

  async rowsOf(pairs: Pairs, runner: Runner): Promise<Rows> {
    const width = this.features.length;
    const values = new Float32Array(pairs.a.length * width);
    const terms = (await this.find(pairs, runner)).map(({ rows, row }, i) => {
      for (let at = rows.starts[row]; at < rows.starts[row + 1]; at++)
        values[i * width + rows.columns[at]] = rows.values[at];
      return rows.terms.subarray(rows.termStarts[row], rows.termStarts[row + 1]);
    });
    return { values, terms };
  }

  /** What `scorePairs` gives. A cheap stage is quicker than measuring what is not known yet. */
  async score(pairs: Pairs, judges: Judges, runner: Runner): Promise<Float32Array> {
    if (pairs.a.length > this.most || judges.classifiers[0].cheapStage)
      return scorePairs(this.prepared, pairs, judges, runner);
    const sums = judges.classifiers.map((classifier) => new LinearSum(classifier, this.features));
    const step = pace(runner.run, "scoring pairs", pairs.a.length);
    const logOdds = new Float32Array(pairs.a.length);
    for (const [i, { rows, row }] of (await this.find(pairs, runner)).entries()) {
      const { values, columns, starts, terms, termStarts } = rows;
      const sum = sums[judges.foldOf?.[pairs.a[i]] ?? 0];
      logOdds[i] =
        sum.ofFeatures(values, starts[row], starts[row + 1], columns) +
        sum.ofTerms(terms, termStarts[row], termStarts[row + 1]);
      if (i % 4096 === 0) await step(i);
    }
    return logOdds;
  }

  /** Measures the pairs that are not known yet. */
  private async find({ a, b }: Pairs, runner: Runner) {
    const { records, plan } = this.prepared;
    const keyOf = (pair: number) => a[pair] * records.size + b[pair];
    const found = Array.from(a, (_, pair) => this.known.get(keyOf(pair)));
    const missing = where(a.length, (pair) => !found[pair]);
    const job = { records, plan, features: this.features, pairs: pickPairs({ a, b }, missing) };
    const workload = pairWorkload(job, "measuring pairs", missing.length);
    let done = 0;
    for (const rows of missing.length > 0 ? await runner.map(measurePairs, job, workload) : []) {
      for (let row = 0; row + 1 < rows.starts.length; row++, done++) {
        const place = { rows, row };
        found[missing[done]] = place;
        this.known.set(keyOf(missing[done]), place);
      }
    }
    return found.filter((place) => place !== undefined);
  }
}
