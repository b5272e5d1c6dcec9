import type { EntityIndex } from "../../../entities/entity-index.ts";
import type { Entity } from "../../../entities/read/entities.ts";
import type { PairExplanation } from "../../../entities/read/explain.ts";
import type { IndexedRecord } from "../../../entities/rows.ts";
import { type Named, namer } from "../naming.ts";

export type NamedEntity = Entity & Named;

/** A pair that holds an entity together. */
export interface Link extends PairExplanation {
  records: [IndexedRecord, IndexedRecord];
}

/** Every pair of these is explained, so the work grows with the square. */
export const MOST_EXPLAINED = 12;

/** The entity that a text is the id of, if it is one. */
export async function entityCalled(index: EntityIndex, id: string): Promise<NamedEntity | undefined> {
  const entity = /^[1-9]\d{0,14}$/.test(id) ? await index.entity(Number(id)) : undefined;
  if (!entity) return undefined;
  const [oldest] = entity.records;
  const filled = Object.entries(oldest.record).map(([column, value]) => [
    column,
    Object.hasOwn(entity.merged, column) ? entity.merged[column] : value,
  ]);
  return { ...entity, ...namer(await index.describe())({ ...oldest, record: Object.fromEntries(filled) }) };
}

/** Entities by their id, or by the starts of their words. */
export async function search(index: EntityIndex, text: string, limit: number): Promise<(Named & { id: string })[]> {
  const nameOf = namer(await index.describe());
  const byId = await entityCalled(index, text.trim());
  const byWords = (await index.search(text, limit))
    .filter(({ entityId }) => entityId !== byId?.id)
    .map((record) => ({ id: record.entityId, ...nameOf(record) }));
  return [...(byId ? [byId] : []), ...byWords]
    .slice(0, limit)
    .map(({ id, name, description }) => ({ id: String(id), name, description }));
}

/** Verdicts, rules and copies settle a pair whatever it scores. */
const strengthOf = ({ status, pairScore }: Link) =>
  pairScore + (status === "no-candidate" ? -1 : status === "scored" ? 0 : 1);

/** The strongest pairs that connect an entity's first records, each bringing one more in. */
export async function links(index: EntityIndex, records: IndexedRecord[]): Promise<Link[]> {
  const chosen: Link[] = [];
  const best = new Map<IndexedRecord, Link>();
  const outside = new Set(records.slice(1, MOST_EXPLAINED));
  for (let [latest] = records; outside.size > 0; outside.delete(latest)) {
    for (const other of outside) {
      const link: Link = { ...(await index.explain(latest, other)), records: [latest, other] };
      const rival = best.get(other);
      if (!rival || strengthOf(link) > strengthOf(rival)) best.set(other, link);
    }
    const next = [...best.values()].reduce((x, y) => (strengthOf(y) > strengthOf(x) ? y : x));
    chosen.push(next);
    latest = next.records[1];
    best.delete(latest);
  }
  return chosen;
}
