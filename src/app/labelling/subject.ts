import { fieldOrder } from "../../explain/values.ts";
import type { Outcome } from "../../predict/predict.ts";
import { cellText } from "../../records/records.ts";
import { cellReader } from "../../table/column.ts";
import { idReader, sourceOfRow } from "../../table/dataset.ts";
import { findColumn } from "../../table/sheet.ts";
import { SearchText } from "../page/search/text.ts";
import type { Clusters, Records, Subject } from "../page/subject.ts";
import { clustersOf } from "./clusters.ts";
import type { Desk } from "./desk.ts";
import type { Labeller } from "./labeller.ts";
import type { View } from "./protocol.ts";

/** Other requests get their turn after this many rows are made ready for search. */
const ROWS_AT_ONCE = 5000;

function recordsOf({ whole, hidden, answers }: Labeller): Records {
  const { dataset, plan, records, copies } = whole;
  const idOf = idReader(dataset);
  const columns = dataset.sources.map(({ sheet, idColumn }) => {
    const unseen = [idColumn, ...hidden.map((name) => findColumn(sheet, name))];
    return sheet.columns.flatMap((column) =>
      unseen.includes(column) ? [] : { name: column.name, read: cellReader(column) },
    );
  });
  return {
    directory: answers.finder,
    plan,
    order: fieldOrder(dataset, plan),
    within: dataset.within,
    rowAt(row) {
      if (row >= dataset.size) return undefined;
      const source = sourceOfRow(dataset, row);
      return {
        source,
        id: idOf(row),
        cells: new Map(columns[source].map(({ name, read }) => [name, read(row - dataset.starts[source])])),
        normalised: plan.fields.map((_, field) => cellText(records, copies.recordOf[row], field)),
      };
    },
    answersOf(rows) {
      const own = new Set(rows);
      return answers.all.filter(({ a, b }) => own.has(a) || own.has(b));
    },
    answers: (from, limit) => answers.all.reverse().slice(from, from + limit),
  };
}

async function searchTextOf(records: Records): Promise<SearchText> {
  const text = new SearchText();
  for (let row = 0, found = records.rowAt(0); found; found = records.rowAt(++row)) {
    text.put(row, [found.id, ...found.cells.values(), ...found.normalised]);
    if (row % ROWS_AT_ONCE === 0) await new Promise(setImmediate);
  }
  return text;
}

/** A sitting of `label` as the review page reads and changes it. */
export function subjectOf(desk: Desk, labeller: Labeller, files: View["files"]): Subject {
  const records = recordsOf(labeller);
  let text: Promise<SearchText> | undefined;
  let known: { outcome: Outcome; clusters: Clusters } | undefined;
  return {
    records,
    async clusters() {
      const outcome = await desk.result.at(desk.progress.revision);
      if (known?.outcome !== outcome) known = { outcome, clusters: clustersOf(outcome) };
      return known.clusters;
    },
    searchText() {
      text ??= searchTextOf(records);
      return text;
    },
    state() {
      const { revision, counts, learning, trend, failure, saved } = desk.progress;
      const training = { files, learning, trend, failure, saved };
      return { revision: `${revision} ${desk.result.fits}`, records: labeller.whole.dataset.size, counts, training };
    },
    // "Unsure" is kept here, so the labeller passes over those pairs by itself.
    async question() {
      const { question } = desk.view;
      return question && labeller.answers.rowsOf(question);
    },
    edit: (edits) => desk.edit(edits),
  };
}
