import * as Plot from "@observablehq/plot";

export const UP = "var(--up)";
export const DOWN = "var(--down)";

/** Lines differ by their dashes as well as by colour. */
export const STROKES = [
  { stroke: UP, strokeWidth: 2.5 },
  { stroke: DOWN, strokeWidth: 2, strokeDasharray: "7 4" },
  { stroke: "var(--ink)", strokeWidth: 2, strokeDasharray: "1 4" },
];

export const SHARE = { domain: [0, 1], tickFormat: "%", ticks: 5, grid: true };

export function plot(width: number, height: number, options: Plot.PlotOptions): Element {
  const style = { fontSize: "12px", fontFamily: "inherit", background: "none", "--plot-background": "var(--paper)" };
  return Plot.plot({ width, height, marginTop: 28, marginBottom: 38, marginLeft: 44, style, ...options });
}

/** Names the lines that were drawn with `STROKES`, in that order. */
export function legend(names: string[]): Element {
  const list = Object.assign(document.createElement("div"), { className: "legend" });
  names.forEach((name, i) => {
    const sample = Plot.plot({ width: 28, height: 8, margin: 0, axis: null, marks: [Plot.ruleY([0], STROKES[i])] });
    list.appendChild(document.createElement("span")).append(sample, name);
  });
  return list;
}

/** A few round counts up to `most`, for an axis on which a million and one can both be seen. */
export function countAxis(most: number, label: string): Plot.ScaleOptions {
  const digits = String(Math.round(most)).length;
  const powers = Array.from({ length: digits }, (_, power) => power).filter((power) => digits < 5 || power % 2 === 1);
  const ticks = [0, ...powers.map((power) => 10 ** power)];
  return { type: "symlog", domain: [0, Math.max(1, most)], ticks, tickFormat: "~s", grid: true, label };
}
