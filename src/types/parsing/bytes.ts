/** Short cuts for the usual cells of a large table, which are parsed from their bytes with no string made. */
import { isSeparator } from "../../text/words.ts";

/**
 * Writes to `out`, from `at` on, the text that the type's `parse` gives for the cell `bytes[from .. to]`, and gives its
 * end. There is room for twice the cell's length. It declines any unusual cell, and any that could be a placeholder.
 */
export type ByteParser = (bytes: Uint8Array, from: number, to: number, out: Uint16Array, at: number) => number;

export const DECLINED = -1;

/** Each ASCII letter in lower case, each digit as it is, and 0 for any other byte. */
export const FOLDED_BYTES = new Uint8Array(256).map((_, byte) => {
  const char = String.fromCharCode(byte);
  return /[A-Za-z\d]/.test(char) ? char.toLowerCase().charCodeAt(0) : 0;
});

/** For words of letters and digits with one space or hyphen between. `endWord` may rewrite each, and gives its end. */
export function wordParser(endWord?: (out: Uint16Array, from: number, to: number) => number): ByteParser {
  return (bytes, from, to, out, at) => {
    for (let i = from; ; i++) {
      const start = at;
      for (; i < to && FOLDED_BYTES[bytes[i]] !== 0; i++) out[at++] = FOLDED_BYTES[bytes[i]];
      if (at === start) return DECLINED;
      if (endWord) at = endWord(out, start, at);
      if (i === to || at === DECLINED) return at;
      if (!isSeparator(bytes[i])) return DECLINED;
      out[at++] = bytes[i];
    }
  };
}

/** Whether a number or a code starts as one that was made up to fill its cell does: "000", "xxx" or "123". */
export function startsMadeUp(out: Uint16Array, at: number): boolean {
  const step = out[at + 1] - out[at];
  return (step === 0 || step === 1) && out[at + 2] - out[at + 1] === step;
}
