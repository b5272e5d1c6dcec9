import { parseConfig } from "../../src/schema/config.ts";
import { fieldReaders } from "../../src/schema/normalise.ts";
import { planFields } from "../../src/schema/plan.ts";
import { decideReading } from "../../src/schema/reading.ts";
import { openDataset } from "../../src/table/open-dataset.ts";

export const datasetOf = (left, right?) => openDataset({ left, right }, { rowIds: true });

export const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

/** A made-up word that differs for each number. */
export const word = (n) => [...String(n * 7919 + 1000)].map((digit) => "bakedrisum"[digit]).join("");

export function planOf(config, left, right?) {
  return planFields(datasetOf(left, right), { config: parseConfig(config, "config.json") });
}

/** Normalises tables by a plan, passing everything through JSON as a model and a thread would. */
export function normalise(plan, left, right?, extensions?) {
  const dataset = datasetOf(left, right);
  const warnings = [];
  const stored = JSON.parse(JSON.stringify(plan));
  const reading = JSON.parse(JSON.stringify(decideReading(stored, dataset, { onWarning: (w) => warnings.push(w) })));
  const values = dataset.sources.map(({ sheet }, side) => {
    const readers = fieldReaders(stored, reading, sheet, side, extensions);
    return times(sheet.size, (row) => plan.fields.map(({ name }, i) => [name, readers[i](row)]));
  });
  const texts = values.map((rows) => rows.map((row) => Object.fromEntries(row.map(([name, v]) => [name, v.text]))));
  return { values: values.map((rows) => rows.map(Object.fromEntries)), texts, warnings };
}

/** Normalises one column as one field. */
export function column(field, cells, extensions?) {
  const rows = cells.map((x, i) => ({ x, other: word(i) }));
  const plan = planOf({ fields: { x: field, other: { type: "text" } } }, rows);
  const { values, warnings } = normalise(plan, rows, undefined, extensions);
  const own = values[0].map(({ x }) => x);
  return { values: own, texts: own.map((v) => v.text), numbers: own.map((v) => v.number), warnings };
}
