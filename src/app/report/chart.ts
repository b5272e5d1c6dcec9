import { html } from "./html.ts";

/** The pairs that one threshold takes. Only labels can tell how many of them are true. */
export interface Cut {
  threshold: number;
  found: number;
  hits?: number;
}

export interface Rates {
  precision: number;
  recall: number;
}

/** What the page's script can draw. */
export type Chart =
  | { kind: "methods"; methods: { name: string; curve: Rates[]; chosen: Rates }[] }
  | { kind: "threshold"; cuts: Cut[]; chosen: number; truePairs?: number }
  | { kind: "scores"; counts: number[]; threshold: number; against?: boolean }
  | { kind: "calibration"; points: { score: number; share: number; pairs: number }[] }
  | { kind: "intervals"; rates: { name: string; estimate: number | null; low: number; high: number }[] }
  | { kind: "idf"; bins: { from: number; to: number; count: number }[] };

/** A place for the script to draw in. The caption says in words how to read the chart. */
export function figure(title: string, chart: Chart, caption: string) {
  const json = JSON.stringify(chart, (_, value) =>
    typeof value === "number" && !Number.isInteger(value) ? Number(value.toFixed(5)) : value,
  );
  return html`<figure><h3>${title}</h3><div data-chart="${json}"></div><figcaption>${caption}</figcaption></figure>`;
}
