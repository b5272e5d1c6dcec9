import type { Pairs } from "../blocking/pairs.ts";
import { Growing, joined, shared } from "../collections/memory.ts";
import { where } from "../collections/sorting.ts";
import { SPELT_CHARS } from "../comparison/closer-look.ts";
import type { Feature } from "../features/features.ts";
import { ScreenMaker, screenFeatures } from "../features/screen.ts";
import { listPlainTokens, MOST_PLAIN_WORDS } from "../features/tokens.ts";
import { FOLDS } from "../learn/folds.ts";
import { importanceSample } from "../learn/sample.ts";
import type { Screen } from "../model/scorer.ts";
import { HIGHEST_CUT } from "../model/scorer.ts";
import { screenBatch } from "../predict/score.ts";
import type { Runner } from "../stage.ts";
import type { Records } from "../store/records.ts";
import type { Blocked } from "./blocked.ts";
import { fitClassifier, rounded } from "./fit.ts";
import { type Rows, tokenColumns, weighted } from "./rows.ts";

/** Some fifty weights are well settled by this many rows. */
const MOST_ROWS = 12_000;
const COST = 0.03;
/** It learns only the words that it meets often, such as colours. */
const LEAST_USES = 20;
const WORD_FREEDOM = 4;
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

function plainTerms(records: Records, { a, b }: Pairs, pairs: Int32Array): Omit<Rows, "values"> {
  const [places, terms] = [new Int32Array(2 * MOST_PLAIN_WORDS * records.fieldCount), new Growing(Int32Array)];
  const termCounts = pairs.map((pair) => {
    const count = listPlainTokens(records, a[pair], b[pair], places);
    for (let i = 0; i < count; i++) terms.push(2 * records.words[places[i] >>> 1] + (places[i] & 1));
    return count;
  });
  return { terms: terms.view(), termCounts };
}

/** Trains an SVM of these features, and of words if it is given `entityOf`. Gives its log-odds for each candidate. */
export async function fitQuickly(
  { prepared, candidates }: Blocked,
  labels: Int8Array,
  { offered, entityOf }: { offered: Feature[]; entityOf?: Int32Array },
  runner: Runner,
) {
  const { records, plan } = prepared;
  const { a, b, similarity } = candidates;
  const long = longFields(records).map((field) => plan.fields[field].name);
  const features = offered.filter(({ id, field = "" }) => id !== "spelling" || !long.includes(field));
  const interest = (pair: number) => 0.02 + (labels[pair] ? 1 - similarity[pair] : similarity[pair]) ** 2;
  const { items, weights } = importanceSample(labels, interest, MOST_ROWS, 40);
  const maker = new ScreenMaker(records, plan, features);
  const values = new Float32Array(items.length * features.length);
  for (const [row, pair] of items.entries()) {
    const count = maker.compare(a[pair], b[pair], similarity[pair]);
    for (let i = 0; i < count; i++) values[row * features.length + maker.slots[i]] = maker.values[i];
  }
  const folds = Uint8Array.from(items, (_, row) => row % FOLDS);
  const rows = { values, labels: Uint8Array.from(items, (pair) => labels[pair]), weights, folds, otherFolds: folds };
  const tokens = entityOf && tokenColumns(records, plainTerms(records, candidates, items), entityOf, LEAST_USES);
  const settings = [{ cost: COST, sparseFreedom: tokens ? WORD_FREEDOM : 0 }];
  const { mean } = await fitClassifier({ ...rows, features, tokens, settings, calibrates: true }, runner);
  const screen = {
    bias: mean.bias,
    features: mean.features,
    tokens: tokens && weighted(tokens.tokens, mean.tokenWeights),
  };
  const workload = { doing: "screening pairs", items: a.length, micros: features.length / 20 };
  const exact = joined(Float64Array, await runner.map(screenBatch, { records, plan, candidates, screen }, workload));
  return { screen, exact };
}

/** The fields whose values are mostly too long for the spelling of their start to say anything. */
function longFields({ cells, fieldCount, textStarts, size }: Records): number[] {
  const sampled = Math.min(size, 1000);
  const isLong = (value: number) => textStarts[value + 1] - textStarts[value] > SPELT_CHARS;
  const longIn = (field: number) => where(sampled, (record) => isLong(cells[record * fieldCount + field])).length;
  return [...where(fieldCount, (field) => longIn(field) > sampled / 2)];
}

/** Trains the screen on the candidates' labels: 1, 0, or -1 where unknown. A sample of a large table may have `fewest`. */
export async function fitScreen(
  blocked: Blocked,
  { labels, entityOf }: { labels: Int8Array; entityOf: Int32Array },
  runner: Runner,
  fewest = FEWEST_OF_A_KIND,
): Promise<ScreenFit> {
  const closer = labels.length >= WORTH_A_CLOSER_LOOK || fewest < FEWEST_OF_A_KIND;
  const offered = screenFeatures(blocked.prepared.plan, closer);
  const { screen, exact } = await fitQuickly(
    blocked,
    labels,
    { offered, entityOf: closer ? entityOf : undefined },
    runner,
  );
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
