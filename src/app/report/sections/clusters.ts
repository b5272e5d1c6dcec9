import { scoreOf } from "../../../cluster/scores.ts";
import { where } from "../../../collections/sorting.ts";
import type { Workings } from "../../../explain/explanation.ts";
import { headingOf, shownText, valuesOf } from "../../../explain/values.ts";
import { idReader, sourceOfRow } from "../../../table/dataset.ts";
import { clipped, counted } from "../../../wording.ts";
import { type Section, tableNames } from "../document.ts";
import { bars, html, table } from "../html.ts";
import { Top } from "../top.ts";
import { number } from "../wording.ts";

const SHOWN = 3;
const MOST_ROWS = 10;
const MOST_FIELDS = 8;
const SIZES_FROM = [1, 2, 3, 4, 5, 6, 11, 21, 101, 1001, Infinity];

function sizeBars(sizes: Int32Array) {
  const counts = SIZES_FROM.map(() => 0);
  for (const size of sizes) counts[SIZES_FROM.findLastIndex((from) => from <= size)]++;
  const rows = counts.map((amount, i) => {
    const [from, to] = [SIZES_FROM[i], SIZES_FROM[i + 1] - 1];
    const range = to === Infinity ? `${number(from)} or more records` : `${from} to ${number(to)} records`;
    return { name: from === to ? counted(from, "record") : range, amount };
  });
  return bars(
    "Clusters by size",
    rows.filter(({ amount }) => amount > 0),
    number,
  );
}

function members({ prepared, dataset, clusterOf }: Workings, cluster: number, score: number) {
  const { rows: order } = prepared.copies;
  const rows = where(order.length, (i) => clusterOf[order[i]] === cluster).map((i) => order[i]);
  const [idOf, names] = [idReader(dataset), tableNames(dataset)];
  const shown = Array.from(rows.subarray(0, MOST_ROWS), (row) => ({ row, values: valuesOf(prepared, row) }));
  const texts = shown.map(({ values }) => values.map((value) => clipped(shownText(value), 100)));
  const filled = (field: number) => texts.filter((cells) => cells[field] !== "").length;
  const fields = [...texts[0].keys()]
    .filter((field) => filled(field) > 0)
    .sort((x, y) => filled(y) - filled(x))
    .slice(0, MOST_FIELDS)
    .sort((x, y) => x - y);
  const cells = shown.map(({ row }, i) => [
    html`${clipped(idOf(row), 40)} ${names.length > 1 && html`<small>${names[sourceOfRow(dataset, row)]}</small>`}`,
    ...fields.map((field) => texts[i][field]),
  ]);
  const header = ["id", ...fields.map((field) => clipped(headingOf(shown.map(({ values }) => values[field])), 40))];
  const glimpse = clipped(texts[0].filter((text) => text !== "").join(" · "), 60);
  return html`<details><summary>${counted(rows.length, "record")}, held together at ${score} <small>${glimpse}</small></summary>
    ${table(header, cells, "records")}
    ${rows.length > MOST_ROWS && html`<p class="quiet">and ${number(rows.length - MOST_ROWS)} more</p>`}</details>`;
}

export function clustersSection(workings: Workings): Section {
  const { clusterOf, clusterCount, joins, accepted, model } = workings;
  const sizes = new Int32Array(clusterCount);
  for (const cluster of clusterOf) sizes[cluster]++;
  // Joins run from the surest down, so a cluster's last is its weakest.
  const scores = new Float64Array(clusterCount);
  for (let join = 0; join < accepted; join++) {
    scores[clusterOf[joins.a[join]]] = scoreOf(model.calibration, joins.levels[join]);
  }
  const list = (title: string, least: number, rankOf: (cluster: number) => number) => {
    const top = new Top<number>(SHOWN);
    for (let cluster = 0; cluster < clusterCount; cluster++) {
      if (sizes[cluster] >= least) top.offer(rankOf(cluster), cluster, () => cluster);
    }
    const shown = top.items.map((cluster) => members(workings, cluster, scores[cluster]));
    return shown.length > 0 && html`<h3>${title}</h3>${shown}`;
  };
  const body = html`<p>A cluster is all the records of one thing. It is held together at the score of its weakest join.</p>
    <div class="narrow">${sizeBars(sizes)}</div>
    ${list("The largest", 3, (cluster) => sizes[cluster])}${list("The weakest", 2, (cluster) => -scores[cluster])}`;
  return { id: "clusters", title: "Clusters", body };
}
