/** A stretch of a value. A value's segments, joined, are the value itself. */
export interface Segment {
  text: string;
  /** The other value has nothing like it. */
  differs: boolean;
}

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
