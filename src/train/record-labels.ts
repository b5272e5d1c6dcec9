import type { Pairs } from "../block/pairs.ts";
import { listedPairs } from "../cluster/obey.ts";
import type { LabelledPair } from "../cluster/ruled-pairs.ts";
import { DisjointSets } from "../collections/disjoint-sets.ts";
import { groupBy, membersOf } from "../collections/sorting.ts";
import { matchTest, type RowLabels } from "../labels/row-labels.ts";
import { SVM } from "../parameters.ts";
import type { Records } from "../records/records.ts";
import { firstRow } from "../store/copies.ts";
import type { Prepared } from "../store/prepare.ts";

/** Labels in terms of records, where a record stands for all its identical rows. */
export interface RecordLabels {
  /** For each record, the lowest record of its entity. */
  entityOf: Int32Array;
  labelOf: (a: number, b: number) => boolean | undefined;
  /** The pairs to learn from even if blocking misses them, in order. */
  listed: LabelledPair[];
}

export function recordLabels(prepared: Prepared, truth: RowLabels): RecordLabels {
  const { records, copies, dataset } = prepared;
  if (!truth.pairs || (truth.complete && !dataset.linking)) {
    const lowest = new Map<number, number>();
    const entityOf = new Int32Array(records.size).map((_, record) => {
      const entity = truth.entityOf[firstRow(copies, record)];
      if (!lowest.has(entity)) lowest.set(entity, record);
      return lowest.get(entity) ?? record;
    });
    return knownEntities(entityOf, records);
  }
  const listed = listedPairs(prepared, truth.pairs);
  const sets = new DisjointSets(records.size);
  for (const { a, b, match } of listed) if (match) sets.union(a, b);
  const labels = new Map(listed.map(({ a, b, match }) => [a * records.size + b, match]));
  const rowsMatch = matchTest(dataset, truth);
  return {
    entityOf: new Int32Array(records.size).map((_, record) => sets.find(record)),
    labelOf: (a, b) => labels.get(a * records.size + b) ?? rowsMatch(firstRow(copies, a), firstRow(copies, b)),
    listed,
  };
}

/** What is known when every record's entity is. */
function knownEntities(entityOf: Int32Array, { sourceOf, within }: Records): RecordLabels {
  const entities = groupBy(entityOf.length, entityOf.length, (record) => entityOf[record]);
  const listed: LabelledPair[] = [];
  for (let entity = 0; entity < entityOf.length; entity++) {
    if (entities.starts[entity + 1] - entities.starts[entity] < 2) continue;
    const members = membersOf(entities, entity);
    for (let i = 0, from = 0; i < members.length; i++) {
      const source = sourceOf[members[i]];
      from = Math.max(from, i + 1);
      while (!within[source] && from < members.length && sourceOf[members[from]] === source) from++;
      for (const b of members.subarray(from, from + SVM.listedPartners)) listed.push({ a: members[i], b, match: true });
    }
  }
  listed.sort((x, y) => x.a - y.a || x.b - y.b);
  return { entityOf, labelOf: (a, b) => entityOf[a] === entityOf[b], listed };
}

/** How many records the larger entities have: nine in ten records with a match are in one no larger. */
export function entitySize(entityOf: Int32Array): number {
  const sizes = new Int32Array(entityOf.length);
  for (const entity of entityOf) sizes[entity]++;
  const byRecord = entityOf.map((entity) => sizes[entity]).filter((size) => size > 1);
  return byRecord.sort()[Math.floor(0.9 * byRecord.length)] ?? 2;
}

/** Each candidate's label: 1, 0, or -1 where it is unknown. */
export function candidateLabels({ a, b }: Pairs, known: RecordLabels): Int8Array {
  return new Int8Array(a.length).map((_, pair) => Number(known.labelOf(a[pair], b[pair]) ?? -1));
}

/** For each source, the share of its matches that would be lost if no record could match two of its records. */
export function surplusShares({ sourceOf, within }: Records, matches: readonly { a: number; b: number }[]): number[] {
  return within.map((_, source) => {
    const partners = matches.flatMap(({ a, b }) => (sourceOf[a] === source ? [b] : sourceOf[b] === source ? [a] : []));
    return 1 - new Set(partners).size / partners.length || 0;
  });
}
