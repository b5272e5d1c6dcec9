/** The Reconciliation Service API's queries, in the index's terms. A property is a column. */
import type { EntityIndex } from "../../../entities/entity-index.ts";
import { nameKey } from "../../../table/sheet.ts";
import { listed, quoted } from "../../../wording.ts";
import { type Field, type Named, namer, namingFields } from "../../page/naming.ts";
import { type Description, nameValues, sharedNames } from "../naming.ts";
import { ENTITY_TYPE, type Extension, type Query } from "../reconcile/schemas.ts";
import { refusal } from "../refusal.ts";
import { entityCalled, type NamedEntity } from "./entities.ts";
import { lookup } from "./lookup.ts";

const USUAL_LIMIT = 5;

function columnsOf({ sources }: Description): string[] {
  const all = sources.flatMap(({ columns, idColumn }) => (idColumn === undefined ? columns : [...columns, idColumn]));
  return all.filter((name, i) => all.findIndex((other) => nameKey(other) === nameKey(name)) === i);
}

export const properties = async (index: EntityIndex) =>
  columnsOf(await index.describe()).map((name) => ({ id: name, name }));

/** Gives the function that refuses a property which the index does not have, since a typo would else go unseen. */
function propertyCheck(description: Description): (property: string, field: string) => void {
  const columns = columnsOf(description);
  const known = new Set([...columns, ...description.fields.map(({ name }) => name)].map(nameKey));
  return (property, field) => {
    if (known.has(nameKey(property))) return;
    throw refusal(400, `${field}: The index has no property ${quoted(property)}. It has ${listed(columns)}.`);
  };
}

/** The query's text goes into the fields that name a record, but for those that its properties fill. */
function recordOf({ query, properties = [] }: Query, naming: Field[]): object {
  const values = new Map<string, unknown[]>();
  for (const { pid, v } of properties) {
    const given = [v].flat().map((value) => (typeof value === "object" ? (value.name ?? value.id) : value));
    values.set(nameKey(pid), [...(values.get(nameKey(pid)) ?? []), ...given]);
  }
  const free = naming.filter(({ name, columns }) => ![name, ...columns].some((one) => values.has(nameKey(one))));
  return { ...nameValues(query ?? "", free), ...Object.fromEntries(values) };
}

/** OpenRefine shows scores as whole numbers, so they are per cent. */
function candidate(id: number, { name, description }: Named, probability: number, match: boolean) {
  const [score, features] = [Math.round(10_000 * probability) / 100, [{ id: "probability", value: probability }]];
  return { id: String(id), name, description, type: [ENTITY_TYPE], score, features, match };
}

export async function reconcile(index: EntityIndex, batch: Record<string, Query>) {
  const description = await index.describe();
  const [check, nameOf, naming] = [propertyCheck(description), namer(description), namingFields(description)];
  const queries = Object.entries(batch).map(([key, query]) => ({ key, ...query, limit: query.limit ?? USUAL_LIMIT }));
  for (const { key, properties = [] } of queries) {
    for (const [i, { pid }] of properties.entries()) check(pid, `queries.${key}.properties.${i}.pid`);
  }

  const results = new Map(queries.map(({ key }) => [key, { result: [] as ReturnType<typeof candidate>[] }]));
  for (const limit of new Set(queries.map((query) => query.limit))) {
    const some = queries.filter((query) => query.limit === limit);
    const records = some.map((query) => recordOf(query, naming));
    for (const [i, found] of (await lookup(index, records, Math.max(limit, USUAL_LIMIT))).results.entries()) {
      const byId = await entityCalled(index, some[i].query?.trim() ?? "");
      // A client takes a match without asking. So there is none in a tie, nor for a number that may be an id by chance.
      const isClear = !byId && (found.length < 2 || found[0].score > found[1].score);
      const scored = found
        .filter(({ entityId }) => entityId !== byId?.id)
        .map((one, rank) => candidate(one.entityId, nameOf(one), one.score, one.match && rank === 0 && isClear));
      if (byId) scored.unshift(candidate(byId.id, byId, 1, false));
      results.set(some[i].key, { result: scored.slice(0, limit) });
    }
  }
  return Object.fromEntries(results);
}

function valuesOf({ merged, records, aligned }: NamedEntity, property: string, wantsAll: boolean): string[] {
  const among = (rows: Record<string, string>[]) =>
    rows.flatMap(Object.entries).flatMap(([column, value]) => (nameKey(column) === nameKey(property) && value) || []);
  const chosen = wantsAll ? [] : among([merged]);
  return chosen.length > 0 ? chosen : [...new Set(among([...aligned, ...records.map(({ record }) => record)]))];
}

/** An id that leads to no entity has no values, since a client's ids may be older than a removal. */
export async function extend(index: EntityIndex, { ids, properties }: Extension) {
  const description = await index.describe();
  const [check, shared] = [propertyCheck(description), sharedNames(description)];
  for (const [i, { id }] of properties.entries()) check(id, `extend.properties.${i}.id`);
  const rows = new Map<string, Record<string, { str: string }[]>>();
  for (const id of ids) {
    const entity = await entityCalled(index, id);
    const cells = properties.map(({ id: property, settings }) => {
      const values = entity ? valuesOf(entity, shared(property), settings?.values === "all") : [];
      return [property, values.map((str) => ({ str }))];
    });
    rows.set(id, Object.fromEntries(cells));
  }
  return { meta: properties.map(({ id }) => ({ id, name: id })), rows: Object.fromEntries(rows) };
}
