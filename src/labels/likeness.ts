/** Whether labelled matches look like matches: the only sign that ids which all exist name other records than were meant. */
import type { Directory } from "../table/directory.ts";
import { wordsOf } from "../wording.ts";

export type RecordPair = [number, number];

/** Enough pairs to judge by, and enough of each cell. */
const MOST_PAIRS = 200;
const MOST_CHARS = 500;
/** Matches are more alike than strangers in at least this share of cases, and on average by this factor. */
const MOSTLY = 0.75;
const FACTOR = 1.5;

/** For each of the first pairs, the share of their words that both records have. */
function likenesses(directory: Directory, pairs: RecordPair[]): number[] {
  return pairs.slice(0, MOST_PAIRS).map((pair) => {
    const [a, b] = pair.map(
      (record) => new Set(directory.cellsOf(record).flatMap((cell) => wordsOf(cell.slice(0, MOST_CHARS)))),
    );
    const shared = [...a].filter((word) => b.has(word)).length;
    return shared / (a.size + b.size - shared || 1);
  });
}

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

/** Whether these pairs are clearly more alike than the others, one for one. */
export function areMoreAlike(directory: Directory, pairs: RecordPair[], others: RecordPair[]): boolean {
  const [own, rival] = [pairs, others].map((some) => likenesses(directory, some));
  const wins = own.filter((likeness, i) => likeness > rival[i]).length;
  return wins >= MOSTLY * own.length && sum(own) > FACTOR * sum(rival);
}

/** Whether pairs share most of their words, or are clearly more alike than the same records paired otherwise. */
export function lookLikeMatches(directory: Directory, pairs: RecordPair[]): boolean {
  const own = likenesses(directory, pairs);
  const shifted = pairs.map(([a], i): RecordPair => [a, pairs[(i + (pairs.length >> 1)) % pairs.length][1]]);
  return sum(own) > own.length / 2 || areMoreAlike(directory, pairs, shifted);
}
