import { adviceOf, basisOf, UNSEEN } from "../../audit/advice.ts";
import type { Findings } from "../../audit/audit.ts";
import type { Interval } from "../../audit/precision.ts";
import { MATCHES } from "../../audit/sample.ts";
import { Explainer } from "../../explain/explainer.ts";
import type { Outcome } from "../../predict/predict.ts";
import { counted } from "../../wording.ts";
import { figure } from "./chart.ts";
import type { Report, Tile } from "./document.ts";
import { html } from "./html.ts";
import { cardOf, MARKS, pairList } from "./sections/pairs.ts";
import { percent } from "./wording.ts";

const MOST_MISTAKES = 20;

function tileOf(name: string, meaning: string, { estimate, low, high }: Interval): Tile {
  if (estimate === null) return { value: "?", name, meaning: "needs more answers" };
  return { value: percent(estimate), name, meaning: `${meaning}: between ${percent(low)} and ${percent(high)}` };
}

function mistakesSection(outcome: Outcome, { answers }: Findings) {
  const explainer = new Explainer(outcome);
  const cards = (wasMatched: boolean) =>
    answers
      .filter(({ stratum, match }) => (stratum === MATCHES) === wasMatched && match !== wasMatched)
      .slice(0, MOST_MISTAKES)
      .map(({ rows }) => cardOf(explainer.explain(...rows), outcome.dataset));
  const body = [
    MARKS,
    pairList("False matches", "Matched, though the answer was no.", cards(true)),
    pairList("Misses", "Not matched, though the answer was yes.", cards(false)),
  ];
  return { id: "mistakes", title: "Mistakes in the sample", body };
}

export function auditReport(outcome: Outcome, findings: Findings, sheet: string): Report {
  const { precision, recall, answered } = findings.audit;
  const [basis, matches] = [basisOf(findings), counted(outcome.matchCount, "match", "matches")];
  const about = (rate: number) => `${Math.round(100 * rate)}%`;
  const found = recall.estimate === null ? "" : `, and they are about ${about(recall.estimate)} of the true pairs`;
  const rates = Object.entries({ precision, recall }).map(([name, interval]) => ({ name, ...interval }));
  const intervals = html`${figure("The estimates and their 95% intervals", { kind: "intervals", rates }, "A dot is the best estimate. The true value lies on its line 19 times in 20.")}
    <p>${basis.precision} ${basis.recall}</p><p>${UNSEEN}</p>`;
  return {
    command: "audit",
    dataset: outcome.dataset,
    answer:
      precision.estimate === null
        ? `None of the ${matches} was judged.`
        : `About ${about(precision.estimate)} of the ${matches} are right${found}.`,
    basis: `This rests on ${counted(answered, "answer")} to a random sample, given without sight of the scores or the decisions.`,
    tiles: [
      tileOf("precision", "of the matches are true", precision),
      tileOf("recall", "of the true pairs are found", recall),
    ],
    sections: [
      { id: "intervals", title: "How sure that is", body: intervals },
      { id: "next", title: "What to do next", body: adviceOf(findings, sheet).map((line) => html`<p>${line}</p>`) },
      mistakesSection(outcome, findings),
    ],
  };
}
