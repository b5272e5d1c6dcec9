import { joined, shared } from "../collections/memory.ts";
import { where } from "../collections/sorting.ts";
import { screenFeatures, screenMaker } from "../features/screen.ts";
import { FOLDS } from "../learn/folds.ts";
import { importanceSample } from "../learn/sample.ts";
import type { Screen } from "../model/scorer.ts";
import { HIGHEST_CUT } from "../model/scorer.ts";
import { screenBatch } from "../predict/score.ts";
import type { Runner } from "../stage.ts";
import type { Blocked } from "./blocked.ts";
import { fitClassifier, rounded } from "./fit.ts";

/** Some fifty weights are well settled by this many rows. */
const MOST_ROWS = 12_000;
const SETTINGS = [{ cost: 0.03, sparseFreedom: 0 }];
/** With fewer of a kind than this, there is no telling how unlike them the next may be. */
const FEWEST_OF_A_KIND = 2000;
/** The screen drops no more than this share of the true pairs. */
const MOST_LOST = 0.003;

/** The closer look pays for its training only where it saves scoring this many pairs. */
const WORTH_A_CLOSER_LOOK = 100_000;

export interface ScreenFit {
  /** Its rough log-odds for each candidate. */
  logOdds: Float32Array;
  /** Absent where the labels are too few to drop anything safely. */
  screen?: Screen;
  /** 1 for each candidate that the screen drops. */
  dropped?: Uint8Array;
}

/** Trains the screen on the candidates' labels: 1, 0, or -1 where unknown. A sample of a large table may have `fewest`. */
export async function fitScreen(
  { prepared, candidates }: Blocked,
  labels: Int8Array,
  runner: Runner,
  fewest = FEWEST_OF_A_KIND,
): Promise<ScreenFit> {
  const { records, plan } = prepared;
  const { a, b, similarity } = candidates;
  const interest = (pair: number) => 0.02 + (labels[pair] ? 1 - similarity[pair] : similarity[pair]) ** 2;
  const { items, weights } = importanceSample(labels, interest, MOST_ROWS, 40);
  const features = screenFeatures(plan, a.length >= WORTH_A_CLOSER_LOOK || fewest < FEWEST_OF_A_KIND);
  const describe = screenMaker(records, plan, features);
  const values = new Float32Array(items.length * features.length);
  for (const [row, pair] of items.entries())
    values.set(describe(a[pair], b[pair], similarity[pair]), row * features.length);
  const folds = Uint8Array.from(items, (_, row) => row % FOLDS);
  const rows = { values, labels: Uint8Array.from(items, (pair) => labels[pair]), weights, folds, otherFolds: folds };
  const { mean } = await fitClassifier({ ...rows, features, settings: SETTINGS, calibrates: true }, runner);
  const screen = { bias: mean.bias, features: mean.features };
  const workload = { doing: "screening pairs", items: a.length, micros: features.length / 20 };
  const exact = joined(Float64Array, await runner.map(screenBatch, { records, plan, candidates, screen }, workload));
  const logOdds = new Float32Array(exact);

  const ofMatches = Float32Array.from(
    where(labels.length, (pair) => labels[pair] === 1),
    (pair) => logOdds[pair],
  ).sort();
  if (Math.min(ofMatches.length, labels.length - ofMatches.length) < fewest) return { logOdds };
  const lowest = ofMatches[Math.floor(MOST_LOST * ofMatches.length)];
  const cut = rounded(Math.min(HIGHEST_CUT, lowest - FEWEST_OF_A_KIND / ofMatches.length));
  const dropped = shared(Uint8Array, exact.length);
  for (let pair = 0; pair < exact.length; pair++) if (exact[pair] < cut) dropped[pair] = 1;
  return { logOdds, screen: { ...screen, cut }, dropped };
}
