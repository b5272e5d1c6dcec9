import fc from "fast-check";
import { findJoins } from "../../src/cluster/joins.ts";
import { CARDINALITIES, distinctSources } from "../../src/labels/cardinality.ts";
import { range } from "../support/property.ts";

export const pairsOf = (items) => items.flatMap((a, i) => items.slice(i + 1).map((b) => [a, b]));

/** The rows of one table, or of two if there is a cardinality, of which the first has `lefts`. */
export function tablesOf(size, { cardinality, lefts }) {
  return cardinality
    ? { size, starts: [0, lefts, size], within: [false, false] }
    : { size, starts: [0, size], within: [true] };
}

/** The joins for edges written as `[a, b, probability]`. */
export function joinsOf(edges, size, rules = {}) {
  const [a, b] = [0, 1].map((end) => Int32Array.from(edges, (edge) => edge[end]));
  const probabilities = Float32Array.from(edges, (edge) => edge[2]);
  const { starts, within } = tablesOf(size, rules);
  const sourceOf = Uint16Array.from(range(size), (record) => Number(record >= starts[1]));
  const distinct = rules.cardinality ? distinctSources(rules.cardinality) : [false];
  return findJoins({ a, b, probabilities }, { sourceOf, within, distinct, least: 0.5, ...rules }, {});
}

/** The groups that the first joins make, in order. */
export function groupsAfter({ a, b }, count, size) {
  let names = range(size);
  for (const join of range(count)) {
    const [kept, gone] = [names[a[join]], names[b[join]]];
    names = names.map((name) => (name === gone ? kept : name));
  }
  return [...new Set(names)].map((name) => range(size).filter((record) => names[record] === name));
}

export async function clustersOf(edges, size, rules = {}) {
  const joins = await joinsOf(edges, size, rules);
  return groupsAfter(joins, joins.a.length, size);
}

/** Ten records, in one table or two, with edges of these probabilities. */
export const graphs = (probabilities) =>
  fc.constantFrom(undefined, ...CARDINALITIES).chain((cardinality) => {
    const pairs = pairsOf(range(10)).filter(([a, b]) => !cardinality || (a < 4 && b >= 4));
    const drawn = fc.array(fc.constantFrom(...probabilities), { minLength: pairs.length, maxLength: pairs.length });
    return fc.tuple(fc.subarray(pairs), drawn).map(([chosen, values]) => ({
      edges: chosen.map((pair, i) => [...pair, values[i]]),
      size: 10,
      rules: { cardinality, lefts: cardinality ? 4 : 10 },
    }));
  });
