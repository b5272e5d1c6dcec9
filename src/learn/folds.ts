import { scramble } from "../collections/hash.ts";

export const FOLDS = 4;

/**
 * Gives each entity a fold, so that the folds have about as many matches as each other.
 * `matches[entity]` counts the matching pairs within it.
 */
export function assignFolds(matches: Int32Array): Uint8Array {
  const folds = new Uint8Array(matches.length).map((_, entity) => scramble(entity) & (FOLDS - 1));
  const loads = new Array<number>(FOLDS).fill(0);
  const matched = matches.map((_, entity) => entity).filter((entity) => matches[entity] > 0);
  for (const entity of matched.sort((a, b) => matches[b] - matches[a] || scramble(a) - scramble(b))) {
    folds[entity] = loads.indexOf(Math.min(...loads));
    loads[folds[entity]] += matches[entity];
  }
  return folds;
}
