import { chance } from "../collections/hash.ts";
import { where } from "../collections/sorting.ts";

/**
 * About `room` of the labelled items, or all if they fit: half of each label where there are enough, favouring those
 * of more interest. Each one's weight is how many it stands for, so the sample is unbiased. A label of -1 is unknown.
 */
export function importanceSample(labels: Int8Array, interest: (item: number) => number, room: number, seed: number) {
  const interests = new Float32Array(labels.length);
  const counts = [0, 0];
  for (let item = 0; item < labels.length; item++) {
    if (labels[item] < 0) continue;
    interests[item] = interest(item);
    counts[labels[item]]++;
  }
  const rates = counts.map((count, label) => {
    const own = Math.max(room / 2, room - counts[1 - label]);
    return count <= own ? Infinity : rateFor(interests, labels, label, own);
  });
  const likelihood = (item: number) => (labels[item] < 0 ? 0 : Math.min(1, rates[labels[item]] * interests[item]));
  const items = where(labels.length, (item) => chance(item, seed) < likelihood(item));
  return { items, weights: Float32Array.from(items, (item) => 1 / likelihood(item)) };
}

/** What to multiply one label's interests by, for likelihoods of at most 1 that add up to about `room`. */
function rateFor(interests: Float32Array, labels: Int8Array, label: number, room: number): number {
  let rate = 0;
  for (let round = 0; round < 4; round++) {
    let certain = 0;
    let rest = 0;
    for (let i = 0; i < interests.length; i++) {
      if (labels[i] !== label) continue;
      if (rate * interests[i] >= 1) certain++;
      else rest += interests[i];
    }
    rate = (room - certain) / rest;
  }
  return rate;
}
