import { DisjointSets } from "../collections/disjoint-sets.ts";
import { groupBy, membersOf } from "../collections/sorting.ts";
import { matchTest, type Truth } from "../labels/truth.ts";
import type { Prepared } from "../runtime/threads/prepare.ts";
import { firstRow } from "../store/copies.ts";

export interface LabelledPair {
  a: number;
  b: number;
  match: boolean;
}

/** Labels in terms of records, where a record stands for all its identical rows. */
export interface Known {
  /** For each record, the lowest record of its entity. */
  entityOf: Int32Array;
  labelOf: (a: number, b: number) => boolean | undefined;
  /** The pairs to learn from even if blocking misses them, in order. */
  listed: LabelledPair[];
}

/** Within a large entity, each record is listed with this many others. */
const LISTED_PARTNERS = 10;

/** The labelled pairs, each once and in order. Where identical rows are labelled both ways, the match stands. */
export function listedPairs({ copies, corpus }: Prepared, pairs: NonNullable<Truth["pairs"]>): LabelledPair[] {
  const byKey = new Map<number, LabelledPair>();
  for (let i = 0; i < pairs.a.length; i++) {
    const a = Math.min(copies.recordOf[pairs.a[i]], copies.recordOf[pairs.b[i]]);
    const b = Math.max(copies.recordOf[pairs.a[i]], copies.recordOf[pairs.b[i]]);
    const key = a * corpus.size + b;
    if (a !== b && !byKey.get(key)?.match) byKey.set(key, { a, b, match: pairs.match[i] === 1 });
  }
  return [...byKey.values()].sort((x, y) => x.a - y.a || x.b - y.b);
}

export function knownOf(prepared: Prepared, truth: Truth): Known {
  const { corpus, copies, dataset } = prepared;
  if (!truth.pairs || (truth.complete && !corpus.linking)) {
    const lowest = new Map<number, number>();
    const entityOf = new Int32Array(corpus.size).map((_, record) => {
      const entity = truth.entityOf[firstRow(copies, record)];
      if (!lowest.has(entity)) lowest.set(entity, record);
      return lowest.get(entity) ?? record;
    });
    return knownEntities(entityOf, corpus);
  }
  const listed = listedPairs(prepared, truth.pairs);
  const sets = new DisjointSets(corpus.size);
  for (const { a, b, match } of listed) if (match) sets.union(a, b);
  const labels = new Map(listed.map(({ a, b, match }) => [a * corpus.size + b, match]));
  const rowsMatch = matchTest(dataset, truth);
  return {
    entityOf: new Int32Array(corpus.size).map((_, record) => sets.find(record)),
    labelOf: (a, b) => labels.get(a * corpus.size + b) ?? rowsMatch(firstRow(copies, a), firstRow(copies, b)),
    listed,
  };
}

/** What is known when every record's entity is. */
export function knownEntities(
  entityOf: Int32Array,
  { linking, leftSize }: { linking: boolean; leftSize: number },
): Known {
  const entities = groupBy(entityOf.length, entityOf.length, (record) => entityOf[record]);
  const listed: LabelledPair[] = [];
  for (let entity = 0; entity < entityOf.length; entity++) {
    if (entities.starts[entity + 1] - entities.starts[entity] < 2) continue;
    const members = membersOf(entities, entity);
    const lefts = members.findLastIndex((record) => record < leftSize) + 1;
    for (let i = 0; i < lefts; i++) {
      const from = linking ? lefts : i + 1;
      for (const b of members.subarray(from, from + LISTED_PARTNERS)) listed.push({ a: members[i], b, match: true });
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
