/** Scrambles 32 bits, so that any few of them can index a table. */
export function scramble(value: number): number {
  let hash = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

export function combine(first: number, second: number): number {
  return scramble((Math.imul(first, 0x9e3779b1) + second) | 0);
}

export function hashText(text: string, seed = 0): number {
  let hash = scramble(seed ^ 0x811c9dc5);
  for (let at = 0; at < text.length; at++) {
    hash = Math.imul(hash ^ text.charCodeAt(at), 0x5bd1e995);
    hash ^= hash >>> 15;
  }
  return scramble(hash);
}

/** Which of so many equal ranges a hash falls in, read as unsigned. */
export const shardOf = (hash: number, shards: number): number => (((hash >>> 0) * shards) / 2 ** 32) | 0;

/** A repeatable stand-in for a random number from 0 to 1. */
export function chance(value: number, seed: number): number {
  return (combine(seed + 1, scramble(value)) >>> 0) / 2 ** 32;
}
