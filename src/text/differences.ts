import type { Segment } from "../table/listing.ts";

export type { Segment };

/** Runs of letters and runs of digits, so that "64GB" and "64 gb" have the same words. */
const WORDS = /([\p{L}\p{M}]+|\p{N}+)/u;

const plain = (word: string) => word.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

function mark(pieces: string[], otherWords: Set<string>): Segment[] {
  const isLone = (at: number) => at >= 0 && at < pieces.length && !otherWords.has(plain(pieces[at]));
  const segments: Segment[] = [];
  pieces.forEach((text, at) => {
    // Words stand at the odd places. What lies between two lone words is marked with them.
    const differs = at % 2 === 1 ? isLone(at) : isLone(at - 1) && isLone(at + 1);
    const last = segments.at(-1);
    if (last?.differs === differs) last.text += text;
    else if (text !== "") segments.push({ text, differs });
  });
  return segments;
}

/** Marks the words that only one of two values has. Case, accents, punctuation and word order do not count. */
export function differences(first: string, second: string): [Segment[], Segment[]] {
  const pieces = [first.split(WORDS), second.split(WORDS)];
  const words = pieces.map((list) => new Set(list.filter((_, at) => at % 2 === 1).map(plain)));
  return [mark(pieces[0], words[1]), mark(pieces[1], words[0])];
}

/** How two values stand to each other. `areEqual` says whether they are once normalised. */
export function contrast(left: string, right: string, areEqual: boolean) {
  const plainly = (sign: string, meaning: string) => ({ sign, meaning, sides: [left, right].map(unmarked) });
  // A value that the other record lacks is no disagreement.
  if (left.trim() === "" || right.trim() === "") return plainly("", "missing");
  if (left.trim() === right.trim()) return plainly("=", "identical");
  if (areEqual) return plainly("=", "the same value, written differently");
  const sides: Segment[][] = differences(left, right);
  if (sides.flat().some(({ differs }) => differs)) return { sign: "≠", meaning: "different", sides };
  // Nothing is marked in 2003-09-10 against 2003-10-09, yet they must not pass for equal.
  return plainly("≈", "same words, written differently");
}

const unmarked = (text: string): Segment[] => [{ text, differs: false }];
