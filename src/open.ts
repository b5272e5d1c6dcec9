import { checkOptions, type Names } from "./options.ts";
import type { Config } from "./schema/config.ts";
import { planFields, planToConfig } from "./schema/plan.ts";
import type { Dataset } from "./table/dataset.ts";
import { type IdColumns, openDataset, type TablesInput } from "./table/open-dataset.ts";

/** One table to deduplicate, or several to link. */
export interface Tables extends TablesInput {
  /** The id column of all tables, or of each. Inferred where it is not given. */
  id?: IdColumns;
  /** Go by row number, from 1, in each table whose id column is not named. */
  rowIds?: boolean;
  /** A column that names each record's entity. It is never compared. */
  entityColumn?: string;
}

export const TABLE_OPTIONS: Names<Omit<Tables, "entityColumn">> = {
  left: true,
  right: true,
  tables: true,
  within: true,
  id: true,
  rowIds: true,
};

/** Tables with their ids settled, and what `planFields` needs to know besides. */
export interface Opened {
  dataset: Dataset;
  config?: Config;
  exclude: string[];
}

function open(tables: Tables, config?: Config): Opened {
  const exclude = tables.entityColumn === undefined ? [] : [tables.entityColumn];
  const id = tables.id ?? (tables.rowIds ? undefined : config?.id);
  return { dataset: openDataset(tables, { id, rowIds: tables.rowIds, exclude }), config, exclude };
}

/** The validator is slow to load, so it loads only for a config. */
export async function openTables(tables: Tables & { config?: Config }): Promise<Opened> {
  return open(tables, tables.config && (await import("./schema/config.ts")).parseConfig(tables.config, "The config"));
}

/** The ids and typed fields that would be inferred from these tables, as a config to edit and pass to `train`. */
export function inferConfig(tables: Tables): Config {
  checkOptions(tables, { ...TABLE_OPTIONS, entityColumn: true }, { name: "inferConfig" });
  return inferredConfig(tables);
}

export function inferredConfig(tables: Tables, isJoin?: boolean): Config {
  const { dataset, exclude } = open(tables);
  return planToConfig(planFields(dataset, { exclude, isJoin }), dataset);
}
