export const CARDINALITIES = ["one-to-one", "many-to-one", "one-to-many", "many-to-many"] as const;

/** How many left records may match how many right ones. In "many-to-one", each left record has one match at most. */
export type Cardinality = (typeof CARDINALITIES)[number];

/** A rule is worth keeping if it would cost less than this share of the matches. */
const TOLERATED_LOSS = 0.03;

/**
 * The strictest rule that nearly all the known matches obey.
 * `coverage` is the share of all matches that are known: a sample shows fewer repeats than there are.
 */
export function inferCardinality(left: Int32Array, right: Int32Array, coverage = 1): Cardinality {
  const repeats = (records: Int32Array) => 1 - new Set(records).size / records.length > TOLERATED_LOSS * coverage;
  return `${repeats(right) ? "many" : "one"}-to-${repeats(left) ? "many" : "one"}`;
}

export function allows(cardinality: Cardinality, lefts: number, rights: number): boolean {
  return (lefts <= 1 || cardinality.startsWith("many")) && (rights <= 1 || cardinality.endsWith("many"));
}
