import type { Explanation } from "../../explain/explanation.ts";
import { pairNames, type Step, sumOf } from "../../explain/steps.ts";
import { probability } from "../../learn/calibration.ts";

/** One line of a waterfall: a push from one running total to the next, or a total by itself. */
export interface Line {
  name: string;
  detail: string;
  from?: number;
  to: number;
}

/** What a waterfall needs of an explanation. */
export type Explained = Pick<Explanation, "steps" | "status" | "score" | "pairScore" | "decisionValue" | "threshold"> &
  Partial<Pick<Explanation, "rivals" | "rule">>;

const PARTS_NAMED = 2;
const WORTH_NAMING = 0.05;
const SLIGHT = 0.005;
const OF_THE_PAIR = ["field", "record", "words", "size"];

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

/** A feature can push by being absent, so its name alone would mislead. */
function answerOf(value: number | undefined): string {
  if (value === undefined) return "";
  return ` (${value === 0 ? "no" : value === 1 ? "yes" : value.toFixed(2)})`;
}

function detailOf({ kind, name, parts, logOdds }: Step, { rivals, rule }: Explained): string {
  if (kind === "clustering" && rule) return `${rule.kind}: ${rule.fields.join(", ")}`;
  if (kind === "size") return "more records than in training, so more look-alikes by chance";
  if (kind === "screen") return "so clear a match that its other features were not computed";
  if (kind === "held-out") return "scored by a model that had not seen this entity";
  if (kind === "calibration") return "what such a pair is worth if it has no rival";
  if (kind === "clustering" && name === kind && Math.abs(logOdds) >= SLIGHT) return "averaged over the two groups";
  if (kind === "rivals") {
    if (!rivals) return "other records that resemble either";
    const named = rivals.map((rival) => `${pairNames(rival).join(" with ")} (${chanceOf(rival.decisionValue)})`);
    return named.join(", ") || "none";
  }
  return parts
    .filter((part) => Math.abs(part.logOdds) >= WORTH_NAMING)
    .slice(0, PARTS_NAMED)
    .map((part) => `${part.name}${answerOf(part.value)} ${signed(part.logOdds)}`)
    .join(", ");
}

/** The strongest few steps, and then the rest as one. */
function folded(steps: Step[], most: number): Step[] {
  if (steps.length <= most) return steps;
  const rest = steps.toSorted((x, y) => Math.abs(y.logOdds) - Math.abs(x.logOdds)).slice(most - 1);
  const together: Step = { kind: "field", name: `${rest.length} smaller pushes`, logOdds: sumOf(rest), parts: [] };
  return [...steps.filter((step) => !rest.includes(step)), together];
}

/** An explanation's steps with their running totals, for the terminal and the page alike. */
export function waterfallOf(explanation: Explained, mostFields = Infinity): Line[] {
  const { status, score, pairScore, decisionValue } = explanation;
  const [typical, ...steps] = explanation.steps;
  const lines: Line[] = [{ name: typical.name, detail: "", to: typical.logOdds }];
  const total = () => lines[lines.length - 1].to;
  const push = (step: Step) =>
    lines.push({ name: step.name, detail: detailOf(step, explanation), from: total(), to: total() + step.logOdds });

  const ofThePair = steps.filter(({ kind }) => OF_THE_PAIR.includes(kind)).sort((x, y) => y.logOdds - x.logOdds);
  folded(ofThePair, mostFields).forEach(push);
  lines.push({ name: "this pair by itself", detail: "", to: decisionValue });
  steps.slice(ofThePair.length).forEach(push);
  if (status === "identical" && score === 1) return lines;
  if (score > 0) lines.push({ name: "score", detail: "", to: total() });
  else if (pairScore > 0)
    lines.push({ name: "would have scored", detail: "but the two were never joined", to: total() });
  return lines;
}
