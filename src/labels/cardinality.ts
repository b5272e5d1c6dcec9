export const CARDINALITIES = ["one-to-one", "many-to-one", "one-to-many", "many-to-many"] as const;

/** How many left records may match how many right ones. In "many-to-one", each left record has one match at most. */
export type Cardinality = (typeof CARDINALITIES)[number];

/** For each of two sources, whether it is distinct: free of duplicates, so that it gives an entity one record at most. */
export function distinctSources(cardinality: Cardinality): boolean[] {
  return [cardinality.startsWith("one"), cardinality.endsWith("one")];
}

export function cardinalityOf([left, right]: readonly boolean[]): Cardinality {
  return `${left ? "one" : "many"}-to-${right ? "one" : "many"}`;
}
