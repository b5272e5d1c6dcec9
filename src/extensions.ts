/** Your own functions, by the names that a config's fields give as `tokenizer` or `comparison`. */
export interface Extensions {
  /** Each splits a cell, as it was written, into its words. */
  tokenizers?: Record<string, (text: string) => string[]>;
  /** Each scores two normalised values from 0 to 1, and must not depend on their order. */
  comparisons?: Record<string, (a: string, b: string) => number>;
}
