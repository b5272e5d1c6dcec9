export const CARDINALITIES = ["one-to-one", "many-to-one", "one-to-many", "many-to-many"] as const;

/** How many left records may match how many right ones. In "many-to-one", each left record has one match at most. */
export type Cardinality = (typeof CARDINALITIES)[number];

/** How many of the matches would be lost if each of these records could have only one. */
export function repeats(records: readonly number[]): number {
  return records.length - new Set(records).size;
}

/** The rule for when a left record, or a right one, may have several matches. */
export function cardinalityWith(leftRepeats: boolean, rightRepeats: boolean): Cardinality {
  return `${rightRepeats ? "many" : "one"}-to-${leftRepeats ? "many" : "one"}`;
}

export function allows(cardinality: Cardinality, lefts: number, rights: number): boolean {
  return (lefts <= 1 || cardinality.startsWith("many")) && (rights <= 1 || cardinality.endsWith("many"));
}
