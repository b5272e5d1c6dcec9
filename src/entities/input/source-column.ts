/** A column that says which source each row is of, as an export of the index has. */
import { type Column, distinctCount, valueReader } from "../../table/column.ts";
import { plainId } from "../../table/formula.ts";
import { findColumn, nameKey, type Sheet } from "../../table/sheet.ts";
import { sourceNamed } from "../directory.ts";
import type { State } from "../state.ts";

export interface SourceColumn {
  column: Column;
  /** By the code of each of its values: the name, and the source's number or -1. */
  names: string[];
  sources: number[];
  /** Records have a column of this name among their own, so it may mean something else, such as where a lead came from. */
  mayBeData: boolean;
}

export function findSourceColumn(state: State, sheet: Sheet): SourceColumn | undefined {
  const column = findColumn(sheet, "source") ?? (findColumn(sheet, "cluster_id") && findColumn(sheet, "table"));
  if (!column) return undefined;
  const read = valueReader(column);
  const names = Array.from({ length: distinctCount(column) }, (_, code) => plainId(read(code)));
  const isStored = state.sources.some(({ columns }) =>
    columns.some(({ name }) => nameKey(name) === nameKey(column.name)),
  );
  const sources = names.map((name) => sourceNamed(state, name));
  return { column, names, sources, mayBeData: isStored && !findColumn(sheet, `${column.name}_2`) };
}
