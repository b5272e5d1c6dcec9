import type { EntityIndex } from "../../../entities/entity-index.ts";
import type { Entity } from "../../../entities/read/entities.ts";
import type { PairExplanation } from "../../../entities/read/explain.ts";
import type { IndexedRecord } from "../../../entities/rows.ts";
import { type Named, namer, sharedNames } from "../naming.ts";

export interface NamedEntity extends Entity, Named {
  /** Each record's values but its id, under the names that the sources share. */
  aligned: Record<string, string>[];
}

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
  const description = await index.describe();
  const shared = sharedNames(description);
  const aligned = entity.records.map(({ source, record }) => {
    const { columns = [] } = description.sources.find(({ name }) => name === source) ?? {};
    return Object.fromEntries(columns.map((column) => [shared(column), record[column]]));
  });
  const [oldest] = entity.records;
  const merged = new Map(Object.entries(entity.merged));
  const filled = Object.entries(oldest.record).map(([column, value]) => [column, merged.get(shared(column)) ?? value]);
  return { ...entity, aligned, ...namer(description)({ ...oldest, record: Object.fromEntries(filled) }) };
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
