import { where } from "../sorting.ts";
import { chance } from "../text/hash.ts";

/**
 * About `room` of the labelled items, or all if they fit: half of each label where there are enough, favouring those
 * of more interest. Each one's weight is how many it stands for, so the sample is unbiased. A label of -1 is unknown.
 */
export function importanceSample(labels: Int8Array, interest: (item: number) => number, room: number, seed: number) {
  const interests = new Float32Array(labels.length).map((_, item) => (labels[item] < 0 ? 0 : interest(item)));
  const ofLabel = [0, 1].map((label) => interests.filter((_, item) => labels[item] === label));
  const rates = ofLabel.map((own, label) => rateFor(own, Math.max(room / 2, room - ofLabel[1 - label].length)));
  const likelihood = (item: number) => (labels[item] < 0 ? 0 : Math.min(1, rates[labels[item]] * interests[item]));
  const items = where(labels.length, (item) => chance(item, seed) < likelihood(item));
  return { items, weights: Float32Array.from(items, (item) => 1 / likelihood(item)) };
}

/** What to multiply interests by, for likelihoods of at most 1 that add up to about `room`. */
function rateFor(interests: Float32Array, room: number): number {
  if (interests.length <= room) return Infinity;
  let rate = 0;
  for (let round = 0; round < 4; round++) {
    let certain = 0;
    let rest = 0;
    for (let i = 0; i < interests.length; i++) {
      if (rate * interests[i] >= 1) certain++;
      else rest += interests[i];
    }
    rate = (room - certain) / rest;
  }
  return rate;
}
