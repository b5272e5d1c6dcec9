import type { EntityIndex } from "../../../entities/entity-index.ts";
import { NothingToCompare } from "../../../entities/read/lookup.ts";
import type { Candidate } from "../../../entities/read/rank.ts";
import { listed } from "../../../wording.ts";

/** The places of the records, grouped by the columns that they have. */
function byColumns(records: object[]): number[][] {
  const groups = new Map<string, number[]>();
  for (const [place, record] of records.entries()) {
    const key = JSON.stringify(Object.keys(record).sort());
    if (!groups.get(key)?.push(place)) groups.set(key, [place]);
  }
  return [...groups.values()];
}

export interface Found {
  results: Candidate[][];
  warnings: string[];
}

/** A table calls each field by one name, but a batch may mix the columns of several sources. So it is taken in groups. */
export async function lookup(index: EntityIndex, records: object[], limit?: number): Promise<Found> {
  const groups = byColumns(records);
  const results = records.map((): Candidate[] => []);
  const warnings = new Set<string>();
  const refusals: NothingToCompare[] = [];
  for (const places of groups) {
    const queries = places.map((place) => records[place]);
    try {
      const found = await index.lookupAll(queries, { limit }, { onWarning: (message) => warnings.add(message) });
      for (const [i, candidates] of found.entries()) results[places[i]] = candidates;
    } catch (error) {
      if (!(error instanceof NothingToCompare)) throw error;
      refusals.push(error);
      const columns = listed(Object.keys(queries[0])) || "no column";
      warnings.add(`records.${places[0]}: With ${columns}, ${error.message.replaceAll("\n", " ")}`);
    }
  }
  // Some records of a batch may be blank, but not all.
  if (groups.length > 0 && refusals.length === groups.length) throw refusals[0];
  return { results, warnings: [...warnings] };
}
