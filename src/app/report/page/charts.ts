import * as Plot from "@observablehq/plot";
import type { Chart } from "../chart.ts";
import { countAxis, DOWN, legend, plot, SHARE, STROKES, UP } from "./look.ts";

export type ChartOf<Kind> = Extract<Chart, { kind: Kind }>;

export function drawMethods({ methods }: ChartOf<"methods">, width: number): Element[] {
  const at = { x: "recall", y: "precision" };
  const marks = methods.map(({ curve, chosen }, i) => [
    Plot.line(curve, { ...at, ...STROKES[i] }),
    Plot.dot([chosen], { ...at, r: 5, fill: STROKES[i].stroke, stroke: "var(--paper)" }),
  ]);
  const axes = { x: { ...SHARE, label: "recall" }, y: { ...SHARE, label: "precision" } };
  return [legend(methods.map(({ name }) => name)), plot(width, 250, { ...axes, marks: marks.reverse() })];
}

export function drawScores({ counts, threshold, against }: ChartOf<"scores">, width: number): Element {
  // In fiftieths, of which the last has the scores of exactly 1 too.
  const bins = Array.from({ length: 50 }, (_, i) => ({
    from: i / 50,
    to: (i + 1) / 50,
    count: counts[2 * i] + counts[2 * i + 1] + (i === 49 ? counts[100] : 0),
  }));
  return plot(width, 190, {
    x: { domain: [0, 1], ticks: 5, label: "score" },
    y: countAxis(
      bins.map(({ count }) => count),
      "pairs",
    ),
    marks: [
      Plot.rectY(bins, { x1: "from", x2: "to", y: "count", fill: against ? DOWN : UP, insetLeft: 0.5 }),
      Plot.ruleX([threshold], { strokeDasharray: "3 3" }),
      Plot.ruleY([0]),
    ],
  });
}

export function drawCalibration({ points }: ChartOf<"calibration">, width: number): Element {
  return plot(width, 190, {
    x: { domain: [0, 1], ticks: 5, label: "score" },
    y: { ...SHARE, label: "true matches" },
    r: { range: [3, 9] },
    marks: [
      Plot.line([0, 1], { x: Number, y: Number, stroke: "var(--quiet)", strokeDasharray: "3 3" }),
      Plot.dot(points, { x: "score", y: "share", r: "pairs", fill: UP, title: ({ pairs }) => `${pairs} pairs` }),
    ],
  });
}

export function drawIntervals({ rates }: ChartOf<"intervals">, width: number): Element {
  const start = Math.min(0.5, ...rates.map(({ low }) => Math.floor(10 * low) / 10));
  const text = ({ estimate }: (typeof rates)[number]) => `${(100 * (estimate ?? 0)).toFixed(1)}%`;
  return plot(width, 170, {
    marginLeft: 70,
    x: { ...SHARE, domain: [start, 1], label: null },
    y: { domain: rates.map(({ name }) => name), label: null, tickSize: 0 },
    marks: [
      Plot.ruleY(rates, { y: "name", x1: "low", x2: "high", stroke: UP, strokeWidth: 4, strokeOpacity: 0.6 }),
      Plot.dot(rates, { y: "name", x: "estimate", r: 6, fill: UP }),
      Plot.text(rates, { y: "name", x: "estimate", text, dy: -15 }),
    ],
  });
}

export function drawIdf({ bins }: ChartOf<"idf">, width: number): Element {
  return plot(width, 230, {
    x: { ticks: 6, label: "rarity (IDF)" },
    y: countAxis(
      bins.map(({ count }) => count),
      "tokens",
    ),
    marks: [Plot.rectY(bins, { x1: "from", x2: "to", y: "count", fill: UP, insetLeft: 1 }), Plot.ruleY([0])],
  });
}
