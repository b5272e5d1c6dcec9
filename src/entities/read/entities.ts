import { groupBy, membersOf } from "../../collections/sorting.ts";
import { recordMerger } from "../../merge/merge.ts";
import { SEPARATOR } from "../../merge/values.ts";
import type { RunOptions } from "../../run.ts";
import type { MergeConfig, Plan } from "../../schema/field.ts";
import { plannedMerge } from "../../schema/merging.ts";
import { type Dataset, idReader, sourceNameOf } from "../../table/dataset.ts";
import { nameKey } from "../../table/sheet.ts";
import { headerOf } from "../../write/cluster-tables.ts";
import type { Listing } from "../../write/index.ts";
import { findKey, type RecordKey } from "../directory.ts";
import { currentId } from "../feed.ts";
import { allTables, entitiesOfRows, type IndexedRecord, indexedRecord, type StoredRow, tablesOf } from "../rows.ts";
import { hasModel, type Modelled, rowCount, type Snapshot } from "../state.ts";

/** The records that describe one thing. */
export interface Entity {
  /** Never used for another thing. If the id that was asked for has been merged away, this is the one that lives on. */
  id: number;
  /** From the oldest. */
  records: IndexedRecord[];
  /** One value for each column, chosen as `--merged` chooses it. */
  merged: Record<string, string>;
}

const ROWS = "rows.* FROM members JOIN rows USING (row)";
const ENTITIES_AT_ONCE = 1000;

function mergerOf({ state: { sources, vocabularies } }: Modelled, plan: Plan, dataset: Dataset, run: RunOptions) {
  return recordMerger(dataset, plan, run, { sources: sources.map(({ reading = [] }) => reading), vocabularies });
}

export function readEntity(index: Modelled, asked: number): Entity | undefined {
  const { db, state } = index;
  const id = currentId(index, asked);
  const rows = db.all<StoredRow>(`SELECT ${ROWS} WHERE entity = ? ORDER BY row`, id);
  if (rows.length === 0) return undefined;
  const { columns, merge } = mergerOf(index, index.model.plan, tablesOf(state, rows).dataset, { onWarning() {} });
  const cells = merge(Int32Array.from(rows.keys()));
  const merged = Object.fromEntries(headerOf([], columns).map((name, i) => [name, cells[i]]));
  return { id, records: rows.map((row) => indexedRecord(state, row)), merged };
}

export function entityOfRecord(index: Snapshot, key: RecordKey): number | undefined {
  return index.db.value("SELECT entity FROM members WHERE row = ?", findKey(index, key));
}

/** Every record after its entity's id, by entity. Sources share a column where they have one of the same name. */
export function recordListing({ db, state }: Snapshot): Listing {
  const all = state.sources.flatMap(({ columns }) => columns.map(({ name }) => name));
  const spellings = new Map<string, string>();
  for (const name of all) if (!spellings.has(nameKey(name))) spellings.set(nameKey(name), name);
  const names = [...spellings.values()];
  const places = state.sources.map(({ columns }) => {
    const placeOf = new Map(columns.map(({ name }, at) => [nameKey(name), at]));
    return Array.from(spellings.keys(), (key) => placeOf.get(key) ?? -1);
  });
  const sql = `SELECT entity, ${ROWS} WHERE entity > ?1 AND entity <= ?1 + ?2 ORDER BY entity, row`;
  function* rows() {
    for (let after = 0; after < state.last.entity; after += ENTITIES_AT_ONCE) {
      for (const [entity, , source, id, json] of db.all<[number, ...StoredRow]>(sql, after, ENTITIES_AT_ONCE)) {
        const cells: string[] = JSON.parse(json);
        yield [entity, state.sources[source].name, JSON.parse(id), ...places[source].map((at) => cells[at] ?? "")];
      }
    }
  }
  return { header: headerOf(["entity_id", "source", "id"], names), rows: rows(), size: rowCount(state) };
}

/** One record for each entity, after the sources and ids of its members. A `config` takes the place of the model's. */
export async function mergedListing(index: Snapshot, run: RunOptions, config?: MergeConfig): Promise<Listing> {
  const { state } = index;
  const ours = ["entity_id", "sources", "ids"];
  if (!hasModel(index) || rowCount(state) === 0) return { header: ours, rows: [], size: 0 };
  const { dataset, rows: numbers } = await allTables(index, run);
  const entityOf = entitiesOfRows(index, numbers);
  const entities = groupBy(numbers.length, state.last.entity + 1, (row) => entityOf[row]);
  const { plan } = index.model;
  const own = config ? { ...plan, ...plannedMerge(config, plan.fields, dataset.sources) } : plan;
  const { columns, merge } = mergerOf(index, own, dataset, run);
  const names = [(row: number) => sourceNameOf(dataset, row), idReader(dataset)];
  function* rows() {
    for (let entity = 1; entity <= state.last.entity; entity++) {
      const members = membersOf(entities, entity);
      if (members.length === 0) continue;
      yield [entity, ...names.map((nameOf) => Array.from(members, nameOf).join(SEPARATOR)), ...merge(members)];
    }
  }
  return { header: headerOf(ours, columns), rows: rows(), size: state.entities };
}
