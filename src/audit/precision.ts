/** A rate from 0 to 1, and the interval that holds the true one 95 times in 100. Without answers there is no estimate. */
export interface Interval {
  estimate: number | null;
  low: number;
  high: number;
}

/** What the answers say of one stratum: how many pairs it has, how many were answered, and how many of those with yes. */
export interface Tally {
  pairs: number;
  answered: number;
  yes: number;
}

/** The chance that a 95% interval leaves on each side. */
export const TAIL = 0.025;

/** The logs of the number of ways to choose 0, 1 and so on up to `most` from `count`. */
function logChoices(count: number, most: number): number[] {
  const logs = [0];
  for (let chosen = 1; chosen <= most; chosen++)
    logs.push(logs[chosen - 1] + Math.log(Math.max(0, count - chosen + 1) / chosen));
  return logs;
}

/** The least share of true pairs with which so many yeses, or more, have over this chance. It is exact, by the hypergeometric law. */
export function leastShare({ pairs, answered, yes }: Tally, tail: number): number {
  const all = logChoices(pairs, answered)[answered];
  let low = yes;
  for (let high = pairs - (answered - yes); low < high; ) {
    const middle = Math.floor((low + high) / 2);
    const [right, wrong] = [logChoices(middle, answered), logChoices(pairs - middle, answered)];
    let chance = 0;
    for (let count = yes; count <= answered; count++) chance += Math.exp(right[count] + wrong[answered - count] - all);
    if (chance > tail) high = middle;
    else low = middle + 1;
  }
  return low / pairs;
}

export const mostShare = (tally: Tally, tail: number): number =>
  1 - leastShare({ ...tally, yes: tally.answered - tally.yes }, tail);

export function precisionOf(matches: Tally): Interval {
  if (matches.answered === 0) return { estimate: null, low: 0, high: 1 };
  return { estimate: matches.yes / matches.answered, low: leastShare(matches, TAIL), high: mostShare(matches, TAIL) };
}
