export type Row = readonly (string | number)[];

/** A table to write. Its rows are made as they are written. */
export interface Listing {
  header: string[];
  rows: Iterable<Row>;
  size: number;
}
