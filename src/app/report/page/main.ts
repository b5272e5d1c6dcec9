import type { Chart } from "../chart.ts";
import { drawCalibration, drawIdf, drawIntervals, drawMethods, drawScores } from "./charts.ts";
import { thresholdChart } from "./threshold.ts";

function drawerOf(chart: Chart): (width: number) => Element[] {
  if (chart.kind === "threshold") return thresholdChart(chart);
  if (chart.kind === "methods") return (width) => drawMethods(chart, width);
  if (chart.kind === "scores") return (width) => [drawScores(chart, width)];
  if (chart.kind === "calibration") return (width) => [drawCalibration(chart, width)];
  if (chart.kind === "intervals") return (width) => [drawIntervals(chart, width)];
  return (width) => [drawIdf(chart, width)];
}

// Charts are drawn at the width that they have, so their text stays legible on a narrow screen.
for (const place of document.querySelectorAll<HTMLElement>("[data-chart]")) {
  const draw = drawerOf(JSON.parse(place.dataset.chart ?? ""));
  let width = -1;
  const fit = () => {
    if (place.clientWidth === width) return;
    width = place.clientWidth;
    place.replaceChildren(...draw(width));
  };
  fit();
  addEventListener("resize", fit);
}
