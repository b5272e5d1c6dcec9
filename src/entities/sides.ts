/** Reads an index's sources as its model's. */

import type { Model } from "../model/model.ts";
import { columnsOf, sidesOf } from "../model/sides.ts";
import type { RunOptions } from "../run.ts";
import type { Columns, Plan } from "../schema/field.ts";
import { fieldReaders } from "../schema/normalise.ts";
import { decideReading, type FieldReading } from "../schema/reading.ts";
import { planFor } from "../schema/sources.ts";
import type { RivalClassifier } from "../score/rivals.ts";
import { datasetOf } from "../table/dataset.ts";
import { type Sheet, spellingKey } from "../table/sheet.ts";
import { tablesOf } from "./rows.ts";
import type { Modelled, Source } from "./state.ts";

/** Every column that the model reads, of any source. */
export const columnsOfModel = ({ plan }: Model): string[] => [
  ...new Set(plan.sources.flatMap((_, source) => columnsOf(plan, source))),
];

/** For each source, whether it gives an entity one record at most. A model that saw otherwise in linking is believed. */
export function distinctOf({ model, state }: Modelled): boolean[] {
  const sides = model.within.includes(true) ? [] : sidesOf(model, state.sources);
  return state.sources.map(({ within }, source) => !within && (model.distinct[sides[source]] ?? true));
}

/** The rival classifier for pairs whose first record is of the index's earlier source. */
export function rivalClassifier({ model, state }: Modelled): RivalClassifier | undefined {
  const { rivals } = model;
  if (!rivals || sidesOf(model, state.sources)[0] !== 1) return rivals;
  const mirrored = (id: string) => id.replace(/-(left|right)$/, (side) => (side === "-left" ? "-right" : "-left"));
  return { ...rivals, features: rivals.features.map((one) => ({ ...one, id: mirrored(one.id) })) };
}

/** The model's plan, with its columns listed for the index's sources. */
export function planOf({ model, state }: Modelled): Plan {
  return planFor(model.plan, tablesOf(state, []).dataset.sources, { partial: true });
}

/**
 * Reads a table as one of a plan's sources. A few rows cannot show how their dates are written, so a column that one of
 * the `known` sources has is read as it is there.
 */
export function readerFor(
  index: Modelled,
  table: { plan: Plan; source: number; sheet: Sheet; known: Source[] },
  run: RunOptions,
) {
  const { plan, source, sheet, known } = table;
  const own = (columns?: Columns) => columns?.[source] ?? [];
  let detected: FieldReading[] | undefined;
  const detect = () => {
    const name = plan.sources[source];
    const fields = plan.fields.map((field) => ({
      ...field,
      columns: [own(field.columns)],
      fillColumns: undefined,
      extractColumns: undefined,
    }));
    return decideReading({ ...plan, sources: [name], fields }, datasetOf([{ name, sheet, idColumn: undefined }]), run)
      .sources[0];
  };
  const reading = plan.fields.map((field, at): FieldReading => {
    const stored = known.flatMap(({ reading }) => reading?.[at].columns ?? []);
    const columns = own(field.columns).map((column, i) => {
      const same = stored.find((other) => spellingKey(other.column) === spellingKey(column));
      if (same) return { ...same, column };
      detected ??= detect();
      return detected[at].columns[i];
    });
    return { columns, extractFrom: own(field.extractColumns), fillFrom: own(field.fillColumns) };
  });
  const readers = fieldReaders(
    plan,
    { sources: [reading], vocabularies: index.state.vocabularies },
    sheet,
    0,
    index.extensions,
  );
  return { reading, read: (row: number) => readers.map((read) => read(row)) };
}
