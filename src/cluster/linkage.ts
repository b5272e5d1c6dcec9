import { Heap } from "../collections/heap.ts";
import { CLUSTERING } from "../parameters.ts";
import type { Extent, Extents } from "./rules.ts";

/** Scored pairs of records. A probability of `MUST` or `NEVER` is a label or a rule to obey. */
export interface Edges {
  a: Int32Array;
  b: Int32Array;
  probabilities: Float32Array;
}

export const MUST = Infinity;
export const NEVER = -Infinity;

export interface Limits {
  sourceOf: Uint16Array;
  /** For each source, whether its records may match each other, and whether it gives an entity one at most. */
  within: readonly boolean[];
  distinct: readonly boolean[];
  /** Groups that are less alike than this stay apart. */
  least: number;
  /** Where rules keep records apart. Groups whose values clash stay apart, unless they must join. */
  extents?: Extents;
}

interface Group {
  /** Its lowest record. */
  record: number;
  size: number;
  /** How many records it has of each source. */
  sizes: number[];
  extent: Extent;
  level: number;
  links: Map<Group, Link>;
}

/** All the scored pairs between two groups. */
interface Link {
  sum: number;
  scored: number;
  /** Its lowest pair of records, which breaks ties. */
  low: number;
  high: number;
}

interface Offer {
  level: number;
  first: Group;
  second: Group;
  low: number;
  high: number;
}

const NO_EXTENT: Extent = [];
const STEPS_AT_ONCE = 4096;

/**
 * Average linkage: joins the two groups whose pairs have the highest mean probability, again and again.
 * Every join leaves one group fewer, so it ends. Distinct sources, rules and labelled non-matches forbid some joins.
 * It reports each join by the groups' lowest records, at a level that is never above those of their earlier joins.
 * In a large component it yields now and then, so that its caller can let the event loop turn.
 */
export function* linkComponent(
  edges: Edges,
  members: Int32Array,
  { sourceOf, within, distinct, least, extents }: Limits,
  report: (a: number, b: number, level: number) => void,
): Generator<void> {
  const levelOf = (first: Group, second: Group): number => {
    const link = first.links.get(second);
    if (!link || Number.isNaN(link.sum)) return NEVER;
    if (!Number.isFinite(link.sum)) return link.sum;
    if (extents?.clash(first.extent, second.extent)) return NEVER;
    let possible = first.size * second.size;
    for (let source = 0; source < within.length; source++) {
      if (distinct[source] && first.sizes[source] > 0 && second.sizes[source] > 0) return NEVER;
      if (!within[source]) possible -= first.sizes[source] * second.sizes[source];
    }
    const smaller = Math.min(first.size, second.size);
    return (
      link.sum /
      (link.scored + CLUSTERING.unseenWeight * Math.min(possible - link.scored, CLUSTERING.unseenPerRecord * smaller))
    );
  };
  const offers = new Heap<Offer>((x, y) =>
    x.level === y.level ? (x.low - y.low || x.high - y.high) < 0 : x.level > y.level,
  );
  const offer = (first: Group, second: Group) => {
    const level = levelOf(first, second);
    const link = first.links.get(second);
    if (link && level >= least) offers.push({ level, first, second, low: link.low, high: link.high });
  };

  const groups = new Map<number, Group>();
  const groupOf = (record: number): Group => {
    const known = groups.get(record);
    if (known) return known;
    const sizes = within.map((_, source) => Number(source === sourceOf[record]));
    const group = {
      record,
      size: 1,
      sizes,
      extent: extents?.of(record) ?? NO_EXTENT,
      level: MUST,
      links: new Map(),
    };
    groups.set(record, group);
    return group;
  };
  let steps = 0;
  for (const edge of members) {
    if (++steps % STEPS_AT_ONCE === 0) yield;
    const first = groupOf(edges.a[edge]);
    const second = groupOf(edges.b[edge]);
    addLink(first, second, { sum: edges.probabilities[edge], scored: 1, low: edges.a[edge], high: edges.b[edge] });
    offer(first, second);
  }

  for (let next = offers.pop(); next; next = offers.pop()) {
    if (++steps % STEPS_AT_ONCE === 0) yield;
    const { first, second, level } = next;
    // A group that has grown since the offer was made may be worth less now.
    if (levelOf(first, second) !== level) {
      offer(first, second);
      continue;
    }
    const [kept, gone] = first.links.size >= second.links.size ? [first, second] : [second, first];
    kept.level = Math.min(level, kept.level, gone.level);
    report(Math.min(kept.record, gone.record), Math.max(kept.record, gone.record), Math.fround(kept.level));
    kept.record = Math.min(kept.record, gone.record);
    kept.size += gone.size;
    if (extents) kept.extent = extents.joined(kept.extent, gone.extent);
    for (let source = 0; source < within.length; source++) kept.sizes[source] += gone.sizes[source];
    for (const [other, link] of gone.links) {
      other.links.delete(gone);
      if (other === kept) continue;
      addLink(kept, other, link);
      offer(kept, other);
    }
    gone.links.clear();
  }
}

function addLink(first: Group, second: Group, link: Link): void {
  const known = first.links.get(second);
  if (known) {
    known.sum += link.sum;
    known.scored += link.scored;
    if ((link.low - known.low || link.high - known.high) < 0) [known.low, known.high] = [link.low, link.high];
  } else {
    first.links.set(second, link);
    second.links.set(first, link);
  }
}
