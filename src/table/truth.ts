/** Labels, with ids turned into a dataset's row numbers. */
export interface Truth {
  /** Whether every pair that is not known to match is a non-match. */
  complete: boolean;
  /** For each row, the lowest row that known matches join it to, or itself. */
  entityOf: Int32Array;
  /**
   * The labelled pairs, each once, with `a < b`. Absent for an entity column, whose pairs could be enormous.
   * In deduplication two rows match if they share an entity. In linking, listed pairs decide where there are any.
   */
  pairs?: { a: Int32Array; b: Int32Array; match: Uint8Array };
}
