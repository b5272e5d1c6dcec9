import { counted } from "../../../wording.ts";
import { figure } from "../chart.ts";
import type { Section } from "../document.ts";
import { columns, html } from "../html.ts";
import { cutsOf, type Scores } from "../scores.ts";
import { LABELLED_ONLY } from "../wording.ts";

const total = (counts: number[]) => counts.reduce((sum, count) => sum + count, 0);

function calibration(pairs: number[], hits: number[]) {
  const points = Array.from({ length: 10 }, (_, tenth) => {
    const within = (counts: number[]) => counts.slice(10 * tenth, tenth === 9 ? 101 : 10 * tenth + 10);
    const count = total(within(pairs));
    const scores = within(pairs.map((inBin, bin) => inBin * Math.min(1, (bin + 0.5) / 100)));
    return { score: total(scores) / count, share: total(within(hits)) / count, pairs: count };
  });
  return figure(
    "Can a score be read as a chance?",
    { kind: "calibration", points: points.filter((point) => point.pairs > 0) },
    "On the diagonal, pairs that score 0.8 are true 80% of the time. Small dots have few pairs, and stray more.",
  );
}

function histograms({ pairs, truth, chosen: { threshold }, floor }: Scores, calibrated: boolean) {
  if (!truth) {
    const caption = `Few pairs near the dashed threshold mean clear decisions. Scores below ${floor} are left out.`;
    return figure("Scores", { kind: "scores", counts: pairs, threshold }, caption);
  }
  const unscored = truth.truePairs - total(truth.hits);
  return [
    figure(
      "Scores of true matches",
      { kind: "scores", counts: truth.hits, threshold },
      `Those left of the dashed threshold are missed${unscored > 0 ? `, as well as ${counted(unscored, "pair")} with no score` : ""}.`,
    ),
    figure(
      "Scores of non-matches",
      { kind: "scores", counts: pairs.map((count, bin) => count - truth.hits[bin]), threshold, against: true },
      "Those right of the dashed threshold are false matches. Pairs with no score are left out.",
    ),
    calibrated && calibration(pairs, truth.hits),
  ];
}

/** `chances` says that the scores are meant as chances, which `complete` labels can check. */
export function thresholdSection(
  scores: Scores,
  { chances, complete }: { chances: boolean; complete?: boolean },
): Section {
  const charts = histograms(scores, chances && complete === true);
  const cuts = cutsOf(scores);
  const { truth, chosen } = scores;
  const curves = figure(
    truth ? "Precision, recall and F1 at each threshold" : "Matches at each threshold",
    { kind: "threshold", cuts, chosen: cuts.indexOf(chosen), truePairs: truth?.truePairs },
    `Drag the slider to try another threshold. To match at it, give it to ${chances ? "match or predict" : "baseline"} as --threshold.`,
  );
  const body = html`<p>A pair matches if it scores at least ${chosen.threshold}.
    A higher threshold makes fewer false matches, and misses more true ones.</p>
    ${truth && !complete && html`<p>${LABELLED_ONLY}</p>`}
    ${truth ? [curves, columns(charts)] : columns(curves, charts)}`;
  return { id: "threshold", title: "The threshold", body };
}
