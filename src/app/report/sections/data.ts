import { valuesOf } from "../../../explain/values.ts";
import { NO_VALUE } from "../../../records/records.ts";
import { columnsRead } from "../../../schema/field.ts";
import type { Prepared } from "../../../store/prepare.ts";
import { sourceOfRow } from "../../../table/dataset.ts";
import { nameReader } from "../../../table/id-pairs.ts";
import { clipped, counted, inWords } from "../../../wording.ts";
import { figure } from "../chart.ts";
import { type Section, tableNames } from "../document.ts";
import { bars, columns, html, table } from "../html.ts";
import { type Vocabulary, wordsOf } from "../vocabulary.ts";
import { number, percent } from "../wording.ts";

const IDF_BINS = 20;

function fieldsTable({ dataset, plan, records, copies, unparsed }: Prepared) {
  const { cells, fieldCount } = records;
  const missing = dataset.sources.map(() => new Int32Array(fieldCount));
  copies.recordOf.forEach((record, row) => {
    const counts = missing[sourceOfRow(dataset, row)];
    for (let field = 0; field < fieldCount; field++)
      if (cells[record * fieldCount + field] === NO_VALUE) counts[field]++;
  });
  const rows = plan.fields.map((field, index) => [
    clipped(field.name, 80),
    field.type,
    ...dataset.sources.map(({ sheet }, source) =>
      columnsRead(field, source).length > 0 ? percent(missing[source][index] / (sheet.size || 1)) : "no column",
    ),
    percent(unparsed[index] / dataset.size),
  ]);
  const missingIn = tableNames(dataset).map((name) => (dataset.sources.length > 1 ? `missing in ${name}` : "missing"));
  return table(["field", "type", ...missingIn, "unparsed"], rows);
}

function idfFigure(idf: ArrayLike<number>) {
  let most = 0;
  for (let token = 0; token < idf.length; token++) most = Math.max(most, idf[token]);
  const width = (most || 1) / IDF_BINS;
  const bins = Array.from({ length: IDF_BINS }, (_, i) => ({ from: i * width, to: (i + 1) * width, count: 0 }));
  for (let token = 0; token < idf.length; token++) bins[Math.min(IDF_BINS - 1, Math.floor(idf[token] / width))].count++;
  const caption = `${counted(idf.length, "distinct token")}. The rare ones, on the right, tell records apart best.`;
  return figure("How rare the tokens are", { kind: "idf", bins }, caption);
}

export function dataSection(prepared: Prepared, tokens?: Vocabulary): Section | false {
  const { dataset } = prepared;
  if (dataset.size === 0) return false;
  const { idf, commonest, longest } = tokens ?? wordsOf(prepared);
  const sizes = tableNames(dataset).map(
    (name, source) => `${counted(dataset.sources[source].sheet.size, "record")} of ${name}`,
  );
  const text = valuesOf(prepared, longest.row).flatMap(({ written }) => written || []);
  const common = commonest.map(({ name, amount }) => ({ name: clipped(name, 40), amount }));
  const body = html`<p>${inWords(sizes)}. An unparsed value does not fit its field's type, and is compared as text.</p>
    ${fieldsTable(prepared)}
    ${columns(idfFigure(idf), bars("The commonest tokens, by records that hold them", common, number))}
    <h3>The longest record</h3>
    <p>${clipped(nameReader(dataset)(longest.row), 80)} has ${counted(longest.tokens, "token")}.</p>
    <p class="quiet" dir="auto">${clipped(text.join(" · "))}</p>`;
  return { id: "data", title: "The data", body };
}
