import * as Plot from "@observablehq/plot";
import { accuracyOf } from "../../../evaluate/accuracy.ts";
import type { Cut } from "../chart.ts";
import { number, percent } from "../wording.ts";
import type { ChartOf } from "./charts.ts";
import { compact, legend, plot, SHARE, STROKES } from "./look.ts";

const RATES = ["f1", "precision", "recall"] as const;

const accuracyAt = ({ found, hits = 0 }: Cut, truePairs: number) => accuracyOf(hits, found - hits, truePairs);

function describe({ cuts, chosen, truePairs }: ChartOf<"threshold">, at: number): string {
  const { threshold, found } = cuts[at];
  const start = `At ${threshold}${at === chosen ? ", the threshold in use" : ""}: ${number(found)} pairs match`;
  const change = found - cuts[chosen].found;
  if (truePairs === undefined) {
    return change === 0 ? `${start}.` : `${start}, ${number(Math.abs(change))} ${change > 0 ? "more" : "fewer"}.`;
  }
  const { truePositives, falsePositives, falseNegatives, precision, recall, f1 } = accuracyAt(cuts[at], truePairs);
  return (
    `${start}, ${number(truePositives)} rightly and ${number(falsePositives)} wrongly, ` +
    `with ${number(falseNegatives)} missed.\n` +
    `Precision ${percent(precision)}, recall ${percent(recall)}, F1 ${percent(f1)}.`
  );
}

function draw({ cuts, chosen, truePairs }: ChartOf<"threshold">, at: number, width: number): Element {
  const x = "threshold";
  const rateLines = (pairs: number) => {
    // Where nothing matches, there is no precision to draw.
    const points = cuts.filter(({ found }) => found > 0).map((cut) => ({ ...cut, ...accuracyAt(cut, pairs) }));
    return RATES.map((y, i) => Plot.line(points, { x, y, ...STROKES[i] }));
  };
  return plot(width, 250, {
    x: { domain: [0, 1], ticks: 5, label: "threshold" },
    y:
      truePairs === undefined
        ? { zero: true, grid: true, ticks: 5, tickFormat: compact, label: null }
        : { ...SHARE, label: null },
    marks: [
      Plot.ruleX([cuts[at]], { x, stroke: "var(--quiet)", strokeWidth: 5, strokeOpacity: 0.4 }),
      Plot.ruleX([cuts[chosen]], { x, strokeDasharray: "3 3" }),
      Plot.text([cuts[chosen]], { x, text: () => "in use", frameAnchor: "top", dy: -15 }),
      truePairs === undefined ? Plot.line(cuts, { x, y: "found", ...STROKES[0] }) : rateLines(truePairs),
    ],
  });
}

/** The curves against the threshold, with a slider that reads off the counts at any other. */
export function thresholdChart(chart: ChartOf<"threshold">): (width: number) => Element[] {
  const make = <Tag extends keyof HTMLElementTagNameMap>(tag: Tag, properties = {}) =>
    Object.assign(document.createElement(tag), properties);
  const slider = make("input", { type: "range", min: 0, max: 100, ariaLabel: "Try another threshold" });
  // The slider runs under the axis, in hundredths. The one nearest to the threshold in use stands for it.
  const notchOf = ({ threshold }: Cut) => Math.round(100 * threshold);
  const chosenNotch = notchOf(chart.cuts[chart.chosen]);
  slider.valueAsNumber = chosenNotch;
  const [canvas, box, readout] = [make("div"), make("div", { className: "slider" }), make("output")];
  box.append(slider, readout);

  let width = 0;
  const show = () => {
    const notch = slider.valueAsNumber;
    const at =
      notch === chosenNotch
        ? chart.chosen
        : Math.max(
            0,
            chart.cuts.findLastIndex((cut) => notchOf(cut) <= notch),
          );
    canvas.replaceChildren(draw(chart, at, width));
    readout.textContent = describe(chart, at);
    slider.ariaValueText = String(chart.cuts[at].threshold);
  };
  slider.addEventListener("input", show);
  const names = legend(chart.truePairs === undefined ? ["matching pairs"] : ["F1", "precision", "recall"]);
  return (newWidth) => {
    width = newWidth;
    show();
    return [names, canvas, box];
  };
}
