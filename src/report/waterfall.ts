import { probability } from "../features/context.ts";
import type { Explanation } from "../matcher/explain.ts";
import type { Step } from "../matcher/explain-features.ts";

/** One line of a waterfall: a push from one running total to the next, or a total by itself. */
export interface Line {
  name: string;
  detail: string;
  from?: number;
  to: number;
}

const PARTS_NAMED = 3;
const SLIGHT = 0.005;
const OF_THE_PAIR = ["field", "record", "words"];

export function signed(amount: number): string {
  if (Math.abs(amount) < SLIGHT) return "0.00";
  return `${amount > 0 ? "+" : "-"}${Math.abs(amount).toFixed(2)}`;
}

/** Log-odds as a percentage, which never claims certainty. */
export function chanceOf(logOdds: number): string {
  const percent = 100 * probability(logOdds);
  if (percent < 0.1) return "<0.1%";
  return percent > 99.9 ? ">99.9%" : `${percent.toFixed(1)}%`;
}

function detailOf({ kind, name, parts, logOdds }: Step, { rivals }: Explanation): string {
  if (kind === "held-out") return "scored by a model that had not seen this entity";
  if (kind === "calibration") return "to the scale of scores, if it had no rival";
  if (kind === "clustering" && name === kind && Math.abs(logOdds) >= SLIGHT) return "averaged over the two groups";
  if (kind === "rivals") {
    const named = rivals.map(({ pair, decisionValue }) => `${pair.join(" with ")} (${chanceOf(decisionValue)})`);
    return named.join(", ") || "none";
  }
  return parts
    .filter((part) => Math.abs(part.logOdds) >= SLIGHT)
    .slice(0, PARTS_NAMED)
    .map((part) => `${part.name} ${signed(part.logOdds)}`)
    .join(", ");
}

/** An explanation's steps with their running totals, for the terminal and the page alike. */
export function waterfallOf(explanation: Explanation): Line[] {
  const [typical, ...steps] = explanation.steps;
  const lines: Line[] = [{ name: typical.name, detail: "", to: typical.logOdds }];
  const push = (step: Step) => {
    const from = lines[lines.length - 1].to;
    lines.push({ name: step.name, detail: detailOf(step, explanation), from, to: from + step.logOdds });
  };
  const ofThePair = steps.filter(({ kind }) => OF_THE_PAIR.includes(kind));
  ofThePair.toSorted((x, y) => y.logOdds - x.logOdds).forEach(push);
  lines.push({ name: "this pair by itself", detail: "", to: explanation.decisionValue });
  steps.slice(ofThePair.length).forEach(push);
  return lines;
}
