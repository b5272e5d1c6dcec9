import { HIGHEST_CUT, type Screen, screenFeatures, screenMaker } from "../features/screen.ts";
import { meanPlane } from "../learn/cross-validation.ts";
import { FOLDS } from "../learn/folds.ts";
import { importanceSample } from "../learn/sample.ts";
import { screenPairs } from "../runtime/threads/score.ts";
import { fitLesson, rounded } from "./fit.ts";
import type { Classroom } from "./learn.ts";

const MOST_ROWS = 12_000;
const SETTINGS = [{ cost: 0.03, sparseFreedom: 0 }];
/** With fewer of a kind than this, there is no telling how unlike them the next may be. */
const FEWEST_OF_A_KIND = 2000;
/** The screen drops no more than this share of the true pairs. */
const MOST_LOST = 0.003;

export interface ScreenFit {
  /** Its rough log-odds for each candidate. */
  logOdds: Float32Array;
  /** Absent where the labels are too few to drop anything safely. */
  screen?: Screen;
}

/** Trains the screen on the candidates' labels: 1, 0, or -1 where unknown. */
export async function fitScreen({ prepared, candidates, engine }: Classroom, labels: Int8Array): Promise<ScreenFit> {
  const { corpus, plan } = prepared;
  const { similarity } = candidates;
  const interest = (pair: number) => 0.02 + (labels[pair] ? 1 - similarity[pair] : similarity[pair]) ** 2;
  const { items, weights } = importanceSample(labels, interest, MOST_ROWS, 40);
  const features = screenFeatures(plan);
  const describe = screenMaker(corpus, plan, candidates, features);
  const values = new Float32Array(items.length * features.length);
  for (const [row, pair] of items.entries()) values.set(describe(pair), row * features.length);
  const folds = Uint8Array.from(items, (_, row) => row % FOLDS);
  const rows = { values, labels: Uint8Array.from(items, (pair) => labels[pair]), weights, folds, otherFolds: folds };
  const { planes, classifierOf } = await fitLesson({ ...rows, features, settings: SETTINGS }, engine);
  const screen = classifierOf(meanPlane(planes));
  const logOdds = await screenPairs(prepared, candidates, screen, engine);

  const ofMatches = logOdds.filter((_, pair) => labels[pair] === 1).sort();
  if (Math.min(ofMatches.length, labels.length - ofMatches.length) < FEWEST_OF_A_KIND) return { logOdds };
  const cut = Math.min(
    HIGHEST_CUT,
    ofMatches[Math.floor(MOST_LOST * ofMatches.length)] - FEWEST_OF_A_KIND / ofMatches.length,
  );
  return { logOdds, screen: { ...screen, cut: rounded(cut) } };
}
