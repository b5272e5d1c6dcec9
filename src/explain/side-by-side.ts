import { writtenValue } from "../schema/written.ts";
import type { Prepared } from "../store/prepare.ts";
import { type IdPair, pairReader } from "../table/id-pairs.ts";
import { areSame, fieldOrder, headingOf, valuesOf } from "./values.ts";

/** Two records, as a person is shown them to judge. */
export interface ShownPair extends IdPair {
  /** Both records' values as they were written, field by field. */
  fields: { name: string; left: string; right: string }[];
  /** The names of the fields whose two values are equal once normalised. */
  equal: string[];
}

/**
 * The fields in the order of the tables' columns, each with the function from a row to its value as written. `headingIn`
 * gives what one table calls it, or what all do.
 */
export function shownFields({ dataset, reading, plan }: Prepared) {
  const headingsIn = (source?: number) =>
    plan.fields.map(({ name, columns }) =>
      headingOf(columns.map((own, at) => ({ name, columns: (source ?? at) === at ? own : [] }))),
    );
  return fieldOrder(dataset, plan).map((field) => ({
    name: plan.fields[field].name,
    headingIn(source?: number): string {
      const headings = headingsIn(source);
      // Several fields may read one column.
      return new Set(headings).size === headings.length ? headings[field] : plan.fields[field].name;
    },
    read: writtenValue(dataset, reading, field, true),
  }));
}

/** Gives the function from two rows to what is shown of them. */
export function sideBySide(prepared: Prepared): (left: number, right: number) => ShownPair {
  const [shown, pairOf] = [shownFields(prepared), pairReader(prepared.dataset)];
  return (left, right) => {
    const fields = shown.map(({ name, read }) => ({ name, left: read(left), right: read(right) }));
    const [x, y] = [left, right].map((row) => valuesOf(prepared, row));
    const equal = fields.filter((_, at) => areSame(x[at], y[at])).map(({ name }) => name);
    return { ...pairOf(left, right), fields, equal };
  };
}
