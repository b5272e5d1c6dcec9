import fc from "fast-check";

/** Checks a property on the same cases every time. */
export const check = (property, numRuns = 100) => fc.assert(property, { seed: 1, numRuns });

export const range = (count) => Array.from({ length: count }, (_, i) => i);

export const sum = (values) => [...values].reduce((total, value) => total + value, 0);

/** Repeatable numbers from 0 to 1, by Park and Miller's generator. */
export function randomFrom(seed) {
  let state = 123_456_789 + seed * 7919;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}
