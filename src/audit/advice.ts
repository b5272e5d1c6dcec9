/** An audit's findings in words, for the terminal and the report. */
import { counted, percent } from "../wording.ts";
import type { Findings } from "./audit.ts";
import type { Interval } from "./precision.ts";

/** With the precision surely above this, and the recall probably, more labels would add less than an audit can show. */
const GOOD = { precision: 0.93, recall: 0.95 };

export function rateInWords({ estimate, low, high }: Interval): string {
  return estimate === null ? "unknown" : `${percent(estimate)}, between ${percent(low)} and ${percent(high)}`;
}

/** The answers that each rate rests on. */
export function basisOf({ matches, nonMatches }: Findings): { precision: string; recall: string } {
  const [answered, missed] = (["answered", "yes"] as const).map((key) =>
    nonMatches.reduce((sum, tally) => sum + tally[key], 0),
  );
  return {
    precision: `Right: ${matches.yes} of ${matches.answered} answered, among ${counted(matches.pairs, "match", "matches")}.`,
    recall: `Missed: ${missed} of ${answered} answered, among the look-alikes that were left apart.`,
  };
}

export const UNSEEN =
  "The sample cannot see true pairs whose records look nothing alike, and has few of those that score far below the " +
  "threshold. The recall allows for as many as other tables had, which is why its interval reaches far down. " +
  "If your duplicates often share no word, it is lower still.";

/** What to do next, the most useful first. */
export function adviceOf({ audit, sample }: Findings, sheet: string): string[] {
  const { precision, recall, betterThreshold, answered } = audit;
  const left = sample.pairs.length - answered;
  const isGood = precision.low >= GOOD.precision && (recall.estimate ?? 0) >= GOOD.recall;
  const byThreshold =
    betterThreshold === null
      ? "The answers show no threshold that would clearly serve better."
      : `A threshold of ${betterThreshold} would serve better. Make the result again with --threshold ${betterThreshold}.`;
  const byLabels = isGood
    ? "More labels would change little."
    : `To raise the accuracy, give more labels: run again with --labels ${sheet}, and answer more with --ask or --review. ` +
      "A result that has learned from this sheet needs a new one to be audited.";
  const byAnswers = left > answered / 10 ? [`To narrow the intervals, answer the other ${counted(left, "pair")}.`] : [];
  return [...byAnswers, byThreshold, byLabels];
}
