import type { EntityIndex } from "../../../entities/entity-index.ts";
import type { Entity } from "../../../entities/read/entities.ts";
import { type Named, namer } from "../../page/naming.ts";
import { sharedNames } from "../naming.ts";

export interface NamedEntity extends Entity, Named {
  /** Each record's values but its id, under the names that the sources share. */
  aligned: Record<string, string>[];
}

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
