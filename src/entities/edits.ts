/** What one write did to the records of one source, by their ids. */
export interface Edit {
  source: string;
  /** The source had no records before. */
  isNew?: boolean;
  added: string[];
  updated: { id: string; columns: string[] }[];
  removed: string[];
}
