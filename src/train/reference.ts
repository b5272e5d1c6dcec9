/** Makes the two tables of a join ready to learn from: the rows, and then their reference. */
import { findInReference, withSimilarity } from "../block/block.ts";
import type { Needs } from "../block/effort.ts";
import { pickPairs } from "../block/pairs.ts";
import { chance } from "../collections/hash.ts";
import { where } from "../collections/sorting.ts";
import { listFeatures } from "../features/features.ts";
import { REFERENCE } from "../join/join.ts";
import type { RowLabels } from "../labels/row-labels.ts";
import { JOINING } from "../parameters.ts";
import { withQuery } from "../records/counts.ts";
import type { Reference } from "../schema/field.ts";
import type { Runner } from "../stage.ts";
import type { Prepared } from "../store/prepare.ts";
import { FIELD_TYPES } from "../types/index.ts";
import { BOOKKEEPING } from "../types/type.ts";
import type { Blocked } from "./blocked.ts";
import { FeatureCache } from "./rows.ts";
import { rankTitles } from "./titles.ts";

/** A row has one match at most, and a join learns no keys. */
export const JOIN_NEEDS: Needs = { entitySize: 2, lookAlikes: 3 };

/** Which field names the reference's rows, and which only it has. A row's text may mention either. */
function referenceOf({ records, plan }: Prepared): Reference {
  const ofWords = plan.fields.filter(
    ({ type, part, columns }) =>
      columns[REFERENCE].length > 0 && part !== BOOKKEEPING && !["number", "date"].includes(FIELD_TYPES[type].kind),
  );
  const [name] = rankTitles(records, plan, Math.max(0, records.sourceOf.indexOf(REFERENCE)));
  const details = ofWords.filter((field) => field.name !== name && field.columns[0].length === 0);
  return { source: REFERENCE, name, details: details.map((field) => field.name) };
}

/** Finds every row's candidates. Those of a large table's labelled rows and of a few others are learned from. */
export async function blockReference(
  tables: Pick<Blocked, "prepared" | "prior" | "ignored" | "encoders">,
  truth: RowLabels | undefined,
  runner: Runner,
): Promise<Blocked> {
  const stored = { ...tables.prepared, plan: { ...tables.prepared.plan, reference: referenceOf(tables.prepared) } };
  const found = await findInReference(stored, JOIN_NEEDS, runner);
  const prepared = { ...stored, records: withQuery(stored.records) };
  const rows = prepared.records.size - prepared.records.counts.population;
  const labelled = new Set(Array.from(truth?.pairs?.a ?? [], (row) => prepared.copies.recordOf[row]));
  const isDrawn = (record: number) =>
    chance(record, 13) * (labelled.has(record) ? labelled.size : rows) < JOINING.sampledRows;
  const drawn = where(found.a.length, (pair) => isDrawn(found.a[pair]));
  const candidates = await withSimilarity(prepared, pickPairs(found, drawn), runner);
  const cache = new FeatureCache(prepared, listFeatures(prepared.plan));
  return { ...tables, prepared, found, candidates, cache, entitySize: JOIN_NEEDS.entitySize, scores: undefined };
}
