import { LEAST_DOUBTFUL, MOST_DOUBTFUL } from "../cluster/scores.ts";
import { Explainer } from "../explain/explainer.ts";
import type { Explanation } from "../explain/explanation.ts";
import { type ShownPair, sideBySide } from "../explain/side-by-side.ts";
import type { Extensions } from "../extensions.ts";
import type { Outcome } from "../predict/predict.ts";
import type { Listing } from "../table/listing.ts";
import { clusterWorksheet } from "./clusters.ts";
import { doubtfulRows } from "./pairs.ts";
import { checkSize, pairSheet } from "./sheet.ts";

/** A few minutes' work. */
const USUAL_SIZE = 100;

/** A pair that is worth a person's answer. */
export interface ReviewPair extends ShownPair {
  score: number;
  /** How it was decided, and what speaks for and against that. It is for people, and may change. */
  reason: string;
}

function reasonOf(score: number, { match, pairScore, threshold, summary, reason }: Explanation): string {
  const isClose = score >= LEAST_DOUBTFUL && score < MOST_DOUBTFUL;
  return [
    match ? (isClose ? "Only just matched." : "Matched.") : isClose ? "Nearly matched." : "Not matched.",
    summary,
    // Rivals or the rest of a cluster may have overruled the pair's own score.
    ...(pairScore >= threshold === match ? [] : [reason]),
  ].join(" ");
}

/** The pairs of a result that are most worth an answer, and their sheet. Whole labels have left none. */
export function reviewOf(
  outcome: Outcome,
  size = USUAL_SIZE,
  extensions?: Extensions,
): { pairs: ReviewPair[]; sheet: Listing } {
  checkSize(size);
  const [show, explainer] = [sideBySide(outcome.prepared), new Explainer({ ...outcome, extensions })];
  const chosen = outcome.whole ? [] : doubtfulRows(outcome, size);
  const pairs = chosen.map((rows) => {
    const [shown, explanation] = [show(...rows), explainer.explain(...rows)];
    const score = explanation.score || explanation.pairScore;
    return { ...shown, score, reason: reasonOf(score, explanation) };
  });
  const noted = pairs.map(({ score, reason }, at) => ({ rows: chosen[at], notes: [score, reason] }));
  return { pairs, sheet: pairSheet(outcome.prepared, "review", noted, [clusterWorksheet(outcome, size)]) };
}
