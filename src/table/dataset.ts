import type { Column } from "./column.ts";
import type { Sheet } from "./table.ts";

/** One table and the ids of its rows. */
export interface Side {
  sheet: Sheet;
  /** Without one, a row's id is its number, from 1. */
  idColumn: Column | undefined;
}

/** One table to deduplicate, or two to link. Rows are numbered through both: the right's follow the left's. */
export interface Dataset {
  sides: Side[];
  linking: boolean;
  leftSize: number;
  size: number;
}
