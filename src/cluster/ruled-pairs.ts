/** Turns `matchIfEqual` into pairs that clustering must join. */
import { DisjointSets } from "../collections/disjoint-sets.ts";
import { NO_VALUE, type Records } from "../records/records.ts";
import { type Extent, Extents, type Rules, valuesIn } from "./rules.ts";

export interface LabelledPair {
  a: number;
  b: number;
  match: boolean;
}

/** The clusters that labels and rules make before any score is looked at. */
class Forced {
  private readonly sets: DisjointSets;
  private readonly extents: Extents;
  private readonly known = new Map<number, Extent>();
  /** By cluster, the records that labels keep out of it. */
  private readonly barred = new Map<number, number[]>();

  constructor(records: Records, rules: Rules, labelled: readonly LabelledPair[]) {
    this.extents = new Extents(records, rules.apart);
    this.sets = new DisjointSets(records.size);
    for (const { a, b, match } of labelled) if (match) this.join(a, b);
    for (const { a, b } of labelled.filter(({ match }) => !match)) {
      this.barredFrom(a).push(b);
      this.barredFrom(b).push(a);
    }
  }

  clusterOf = (record: number): number => this.sets.find(record);

  clash(a: number, b: number): boolean {
    return this.extents.clash(this.extentOf(a), this.extentOf(b));
  }

  /** Joins the clusters of two records, unless they are one already or must stay apart. */
  tryJoin(a: number, b: number): boolean {
    const [x, y] = [this.clusterOf(a), this.clusterOf(b)];
    if (x === y || this.clash(x, y)) return false;
    const [fromX, fromY] = [this.barred.get(x) ?? [], this.barred.get(y) ?? []];
    const [fewer, more, other] = fromX.length < fromY.length ? [fromX, fromY, y] : [fromY, fromX, x];
    if (fewer.some((record) => this.clusterOf(record) === other)) return false;
    for (const record of fewer) more.push(record);
    const root = this.join(x, y);
    if (more.length > 0) this.barred.set(root, more);
    return true;
  }

  private barredFrom(record: number): number[] {
    const barred = this.barred.get(this.clusterOf(record)) ?? [];
    this.barred.set(this.clusterOf(record), barred);
    return barred;
  }

  private extentOf(record: number): Extent {
    const root = this.clusterOf(record);
    return this.known.get(root) ?? this.extents.of(root);
  }

  private join(a: number, b: number): number {
    const extent = this.extents.joined(this.extentOf(a), this.extentOf(b));
    const root = this.sets.union(a, b);
    if (extent.length > 0) this.known.set(root, extent);
    return root;
  }
}

/** The sets of two or more records that agree on all these fields. They and their members are in order of record. */
function equalSets({ size, cells, fieldCount }: Records, fields: number[]): Int32Array[] {
  const isFilled = (record: number) => fields.every((field) => cells[record * fieldCount + field] !== NO_VALUE);
  const byValues = (a: number, b: number) =>
    fields.reduce((order, field) => order || cells[a * fieldCount + field] - cells[b * fieldCount + field], 0);
  const sorted = new Int32Array(size)
    .map((_, record) => record)
    .filter(isFilled)
    .sort((a, b) => byValues(a, b) || a - b);
  const sets: Int32Array[] = [];
  for (let from = 0, to = 1; from < sorted.length; from = to++) {
    while (to < sorted.length && byValues(sorted[from], sorted[to]) === 0) to++;
    if (to - from > 1) sets.push(sorted.subarray(from, to));
  }
  return sets.sort((x, y) => x[0] - y[0]);
}

/** Joins what it may of one set, in time that grows with its size and not with its pairs. */
function joinSet(members: Int32Array, records: Records, rules: Rules, forced: Forced, pairs: LabelledPair[]): void {
  const { sourceOf, within } = records;
  const different = rules.apart.flatMap(({ field, limit }) => (limit === undefined ? field : []));
  /** The members so far, by their `apartIfDifferent` values ("" if any is missing) and then by source. */
  const earlier = new Map<string, number[][]>();
  for (const record of members) {
    const values = valuesIn(records, record, different);
    const key = values.includes(NO_VALUE) ? "" : values.join();
    const own = earlier.get(key) ?? within.map(() => []);
    earlier.set(key, own);
    for (const bySource of key === "" ? earlier.values() : [own, earlier.get("") ?? []]) {
      for (const [source, others] of bySource.entries()) {
        if (source === sourceOf[record] && !within[source]) continue;
        for (const other of others) if (forced.tryJoin(other, record)) pairs.push({ a: other, b: record, match: true });
        // One record stands for its cluster from here on.
        if (others.length > 1)
          bySource[source] = [...new Map(others.map((one) => [forced.clusterOf(one), one])).values()];
      }
    }
    own[sourceOf[record]].push(record);
  }
}

/**
 * Just enough pairs to put the records that agree on a `matchIfEqual` list in one cluster, but for those that labels
 * or other rules keep apart. `clashes` has a pair of records for each join that such a rule forbade.
 */
export function ruledPairs(records: Records, rules: Rules, labelled: readonly LabelledPair[] = []) {
  const pairs: LabelledPair[] = [];
  const clashes = new Map<number, [number, number]>();
  if (rules.matchIfEqual.length === 0) return { pairs, clashes: [] };
  const forced = new Forced(records, rules, labelled);
  const sets = rules.matchIfEqual.flatMap((fields) => equalSets(records, fields));
  for (const members of sets) joinSet(members, records, rules, forced, pairs);

  const { sourceOf, within, size } = records;
  for (const members of rules.apart.length > 0 ? sets : []) {
    // The first member cannot match those of its own source, but then the first of another source can.
    const anchors = [members[0], members.find((record) => sourceOf[record] !== sourceOf[members[0]]) ?? members[0]];
    for (const record of members) {
      const anchor = anchors.find((other) => within[sourceOf[other]] || sourceOf[other] !== sourceOf[record]) ?? record;
      const [x, y] = [forced.clusterOf(anchor), forced.clusterOf(record)];
      if (x !== y && forced.clash(x, y)) clashes.set(Math.min(x, y) * size + Math.max(x, y), [anchor, record]);
    }
  }
  return { pairs, clashes: [...clashes.values()] };
}
