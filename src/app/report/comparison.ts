import { type ComparisonRun, METHOD_NAMES, type MethodResult } from "../../compare.ts";
import type { Tally } from "../../evaluate/curve.ts";
import { resolveLabels } from "../../labels/row-labels.ts";
import { counted } from "../../wording.ts";
import { figure } from "./chart.ts";
import type { Report, Section } from "./document.ts";
import { columns, html, table } from "./html.ts";
import { matcherSections } from "./matcher.ts";
import { scoresOfTally } from "./scores.ts";
import { accuracyTiles, countTiles, findings } from "./tiles.ts";
import { LABELLED_ONLY, number, percent } from "./wording.ts";

function methodsSection(methods: MethodResult[], tallies: Tally[]): Section {
  const rows = methods.map(({ method, precision, recall, f1, falsePositives, falseNegatives }) => [
    METHOD_NAMES[method],
    ...[precision, recall].map(percent),
    html`<b>${percent(f1)}</b>`,
    ...[falsePositives, falseNegatives].map(number),
  ]);
  const curves = methods.map(({ method, precision, recall }, i) => ({
    name: METHOD_NAMES[method],
    chosen: { precision, recall },
    curve: tallies[i]
      .curve()
      .filter((point) => point.threshold > 0 && point.truePositives > 0)
      .map((point) => ({ precision: point.precision, recall: point.recall })),
  }));
  const body = columns(
    html`<div><h3>At each method's own threshold</h3>
      ${table(["method", "precision", "recall", "F1", "false", "missed"], rows)}
      <p class="quiet">A cosine baseline learns nothing: it matches the records whose text is alike enough.
      ${methods.length > 2 && "One-to-one also gives each record one partner at most."}</p></div>`,
    figure(
      "At every threshold",
      { kind: "methods", methods: curves },
      "Nearer the top right is better. The dots are the thresholds chosen on the training half.",
    ),
  );
  return { id: "methods", title: "Against the baselines", body };
}

export async function comparisonReport({ summary, heldOut, attempts, matcher }: ComparisonRun): Promise<Report> {
  const { outcome } = matcher;
  const { dataset, model } = outcome;
  const tallies: Tally[] = [];
  for (const attempt of attempts) tallies.push(await attempt.tally());
  const complete = model.summary.labels === "complete";
  const known = { ...heldOut.known, entityColumn: model.entityColumn };
  const truth = { ...resolveLabels(dataset, known, { onWarning: () => {} }), complete };

  const [own, ...baselines] = summary.methods;
  const best = Math.max(...baselines.map(({ f1 }) => f1));
  const versus = own.f1 === best ? "level with" : own.f1 > best ? "ahead of" : "behind";
  const standing = `Its F1 of ${percent(own.f1)} is ${versus} the best baseline's ${percent(best)}.`;
  const halves =
    `Every method was tuned on ${counted(summary.training.records, "record")}, ` +
    `and this page is about another ${number(summary.heldOut.records)} that none of them had seen.`;
  return {
    command: "compare",
    dataset,
    answer: `${complete ? "The" : "Among the labelled pairs, the"} matcher ${findings(own)}.`,
    basis: `${complete ? standing : LABELLED_ONLY} ${halves}`,
    tiles: complete ? accuracyTiles(own) : countTiles(dataset.size, outcome.matchCount, outcome.clusterCount),
    sections: [
      methodsSection(summary.methods, tallies),
      ...matcherSections(outcome, scoresOfTally(tallies[0], own.threshold, own), truth),
    ],
  };
}
