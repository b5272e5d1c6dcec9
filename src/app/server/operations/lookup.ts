import type { EntityIndex } from "../../../entities/entity-index.ts";
import type { Candidate } from "../../../entities/read/rank.ts";
import { nameKey } from "../../../table/sheet.ts";

/** The places of the records, grouped by the columns that they have. */
function byColumns(records: object[]): number[][] {
  const groups = new Map<string, number[]>();
  for (const [place, record] of records.entries()) {
    const key = JSON.stringify(Object.keys(record).sort());
    if (!groups.get(key)?.push(place)) groups.set(key, [place]);
  }
  return [...groups.values()];
}

/** Those groups that have a column to compare. If none has, all stay, for the index to say what it lacks. */
async function comparable(index: EntityIndex, records: object[], groups: number[][]): Promise<number[][]> {
  const { fields } = await index.describe();
  const compared = new Set(fields.flatMap(({ name, columns }) => [name, ...columns]).map(nameKey));
  const some = groups.filter(([first]) => Object.keys(records[first]).some((key) => compared.has(nameKey(key))));
  return some.length > 0 ? some : groups;
}

/** A table calls each field by one name, but a batch may mix the columns of several sources. So it is taken in groups. */
export async function lookup(index: EntityIndex, records: object[], limit?: number): Promise<Candidate[][]> {
  const groups = byColumns(records);
  const results = records.map((): Candidate[] => []);
  for (const places of groups.length > 1 ? await comparable(index, records, groups) : groups) {
    const queries = places.map((place) => records[place]);
    for (const [i, found] of (await index.lookupAll(queries, { limit })).entries()) results[places[i]] = found;
  }
  return results;
}
