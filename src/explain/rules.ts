import { equalFields, kindOf, partingRule } from "../cluster/rules.ts";
import { where } from "../collections/sorting.ts";
import { firstRow } from "../store/copies.ts";
import { mayMatch } from "../table/dataset.ts";
import type { Explanation, Workings } from "./explanation.ts";

/** A rule that had its way, and the two rows that it was about. */
export interface Ruling {
  rule: NonNullable<Explanation["rule"]>;
  rows: number[];
}

/** The records in the cluster of a row. */
export function clusterRecords({ prepared: { records, copies }, clusterOf }: Workings, row: number): Int32Array {
  return where(records.size, (record) => clusterOf[firstRow(copies, record)] === clusterOf[row]);
}

/** The rule that is about these very rows, and that the decision agrees with. */
export function ownRuling(workings: Workings, rows: number[], match: boolean): Ruling | undefined {
  const { rules, prepared, dataset } = workings;
  if (!rules) return undefined;
  const [a, b] = rows.map((row) => prepared.copies.recordOf[row]);
  const names = (fields: number[]) => fields.map((field) => prepared.plan.fields[field].name);
  const equal = match && mayMatch(dataset, rows[0], rows[1]) && equalFields(prepared.records, rules, a, b);
  if (equal) return { rule: { kind: "matchIfEqual", fields: names(equal) }, rows };
  const parting = match ? undefined : partingRule(prepared.records, rules, a, b);
  return parting && { rule: { kind: kindOf(parting), fields: names([parting.field]) }, rows };
}

/** The rule that keeps the clusters of two rows apart, because of any of their records. */
export function clusterRuling(workings: Workings, rows: number[]): Ruling | undefined {
  const { rules, prepared } = workings;
  if (!rules?.apart.length) return undefined;
  const [firsts, seconds] = rows.map((row) => clusterRecords(workings, row));
  for (const a of firsts) {
    const b = seconds.find((other) => partingRule(prepared.records, rules, a, other) !== undefined);
    if (b !== undefined)
      return ownRuling(workings, [firstRow(prepared.copies, a), firstRow(prepared.copies, b)], false);
  }
}
