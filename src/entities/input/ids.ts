/** A source remembers how its records are named, and a later table must name them in the same way. */
import { InputError } from "../../errors.ts";
import { type Column, cellReader } from "../../table/column.ts";
import type { Source as Side } from "../../table/dataset.ts";
import { openSheets } from "../../table/open-dataset.ts";
import { findColumn, type Sheet } from "../../table/sheet.ts";
import { quoted } from "../../wording.ts";
import { LIST } from "../file/sql.ts";
import type { Snapshot, Source } from "../state.ts";
import type { SourceOptions } from "./source.ts";

/** Enough ids to tell which column holds those of the source. */
const SAMPLED = 1000;

export const namedBy = ({ name, idColumn }: Source): string =>
  `the source ${quoted(name)} names its records by ${idColumn === undefined ? "row number" : quoted(idColumn)}`;

/** The table's column that holds the ids under the source's own name for them. */
export const ownIds = (sheet: Sheet, { idColumn }: Source): Column | undefined =>
  idColumn === undefined ? undefined : findColumn(sheet, idColumn);

/** How many of a column's first values are ids of the source. */
function knownAmong({ db, state }: Snapshot, source: Source, column: Column): number {
  const read = cellReader(column);
  const ids = Array.from({ length: Math.min(SAMPLED, column.codes.length) }, (_, row) => JSON.stringify(read(row)));
  const sql = `SELECT count(*) FROM rows WHERE id IN ${LIST} AND source = ?2`;
  return db.value<number>(sql, JSON.stringify(ids), state.sources.indexOf(source)) ?? 0;
}

/** Settles a table's ids. Only `id` can put them in another column than the source's, and then its rows must bear that out. */
export function openSide(index: Snapshot, sheet: Sheet, options: SourceOptions, source: Source): Side {
  const { model } = index;
  const { name, idColumn, columns, rows } = source;
  const exclude = model?.entityColumn === undefined ? [] : [model.entityColumn];
  const open = (id: string | undefined, rowIds = options.rowIds) =>
    openSheets([{ name, sheet }], false, { id, rowIds, exclude }).sources[0];
  if (rows === 0) {
    const trained = typeof model?.id === "object" ? Object.values(model.id) : [model?.id];
    const usual = [idColumn, ...trained].find((column) => column !== undefined && findColumn(sheet, column));
    return open(options.id ?? (options.rowIds ? undefined : usual));
  }

  const own = ownIds(sheet, source);
  const refusal = (fault: string, remedy: string) =>
    new InputError(`${sheet.name} ${fault}, but ${namedBy(source)}.\n${remedy}, or give another --source.`);
  if (options.id !== undefined) {
    const side = open(options.id);
    const other = side.idColumn;
    if (!own || !other || own === other || knownAmong(index, source, own) < knownAmong(index, source, other))
      return side;
    throw refusal(`is to go by ${quoted(other.name)}`, "Leave --id out, give that column the source's name for it");
  }
  if (options.rowIds && idColumn !== undefined) throw refusal("is to go by row number", "Leave --row-ids out");
  if (own || options.rowIds) return open(own?.name);

  exclude.push(...columns.map((column) => column.name));
  const side = open(undefined);
  if (!side.idColumn && idColumn === undefined) return side;
  if (!side.idColumn) throw refusal("has no ids", "Add that column, or name the one that holds them with --id");
  const other = quoted(side.idColumn.name);
  throw refusal(
    `has its ids in ${other}`,
    `If they are the same ids, give --id ${other}. If not, add the source's own`,
  );
}
