import type { Explanation, Finding } from "../../explain/explanation.ts";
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
export type Explained = Pick<
  Explanation,
  "fields" | "findings" | "steps" | "status" | "score" | "pairScore" | "decisionValue" | "threshold"
> &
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

const AGREEMENTS = {
  same: "the same",
  similar: "similar",
  different: "different",
  one: "empty in one",
  neither: "empty in both",
};

/** A push is measured against the typical pair, so it can run against what the values say by themselves. */
function findingText({ agreement, detail }: Finding, logOdds: number): string {
  const text = detail ? `${AGREEMENTS[agreement]}: ${detail}` : AGREEMENTS[agreement];
  if (agreement === "different" && logOdds >= SLIGHT) return `${text}, but closer than in a typical pair`;
  if (agreement === "similar" && logOdds <= -SLIGHT) return `${text}, but less so than in a typical pair`;
  return agreement === "same" && logOdds <= -SLIGHT ? `${text}, which says little here` : text;
}

/** The strongest parts that push the step's way. Of features, only those that are plainly true of the pair. */
function partsText({ parts, logOdds }: Step): string {
  return parts
    .filter((part) => (part.value === undefined || part.plain) && Math.sign(logOdds) * part.logOdds >= WORTH_NAMING)
    .slice(0, PARTS_NAMED)
    .map(({ name }) => name)
    .join("; ");
}

function detailOf(step: Step, { rivals, rule }: Explained): string {
  const { kind, name, logOdds } = step;
  if (kind === "clustering" && rule) return `${rule.kind}: ${rule.fields.join(", ")}`;
  if (kind === "size") return "more records than in training, so more look-alikes by chance";
  if (kind === "screen") return "so clear a match that it was not compared in full";
  if (kind === "held-out") return "scored by a model that had not seen this entity";
  if (kind === "calibration") return "what such a pair is worth if it has no rival";
  if (kind === "clustering" && name === kind && Math.abs(logOdds) >= SLIGHT) return "averaged over the two groups";
  if (kind === "rivals") {
    if (!rivals) return "other records that resemble either";
    const named = rivals.map((rival) => `${pairNames(rival).join(" with ")} (${chanceOf(rival.decisionValue)})`);
    return named.join(", ") || "none";
  }
  return partsText(step) || (kind === "record" ? "all the words and values, taken together" : "");
}

/** A step's name and detail. A field goes by its columns, and is described by its values. */
function wordsFor(step: Step, explanation: Explained): Pick<Line, "name" | "detail"> {
  const at = step.kind === "field" ? explanation.fields.findIndex(({ name }) => name === step.name) : -1;
  if (at < 0) return { name: step.name, detail: detailOf(step, explanation) };
  return { name: explanation.findings[at].heading, detail: findingText(explanation.findings[at], step.logOdds) };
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
    lines.push({ ...wordsFor(step, explanation), from: total(), to: total() + step.logOdds });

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
