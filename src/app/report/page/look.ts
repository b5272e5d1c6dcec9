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

export const compact = new Intl.NumberFormat("en-US", { notation: "compact" }).format;

/** An axis of counts on which a million and one can both be seen. */
export function countAxis(counts: number[], label: string): Plot.ScaleOptions {
  const most = Math.max(5, ...counts);
  const axis = { domain: [0, most], tickFormat: compact, grid: true };
  if (most < 100) return { ...axis, ticks: 4, label };
  const digits = String(most).length;
  const powers = Array.from({ length: digits }, (_, power) => power).filter((power) => digits < 6 || power % 2 === 1);
  return { ...axis, type: "symlog", ticks: [0, ...powers.map((power) => 10 ** power)], label: `${label} (log scale)` };
}
