import type { Growing } from "../../collections/memory.ts";
import { LIMITS } from "../../table/limits.ts";

const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const QUOTE = 0x22;
const BACKTICK = 0x60;
const EACH_BYTE = 0x01010101;
const HIGH_BITS = 0x80808080 | 0;

/** The offset of the next byte that is `mark`, or a control character up to CR. It tests four bytes at once. */
function nextStop(text: DataView, at: number, mark: number): number {
  const marks = Math.imul(mark, EACH_BYTE);
  for (; ; at += 4) {
    const word = text.getInt32(at, true);
    const unlike = word ^ marks;
    const stops = (((unlike - EACH_BYTE) & ~unlike) | ((word - (CR + 1) * EACH_BYTE) & ~word)) & HIGH_BITS;
    if (stops !== 0) return at + ((31 - Math.clz32(stops & -stops)) >> 3);
  }
}

/**
 * A short cut past the tokenizer for the usual row: one line of `width` cells, which are bare or simply quoted, and not
 * all blank. Adds the start and length of each to `spans`, and gives the next line's offset. For any other row it adds
 * nothing and gives -1. The text must be followed by zeros.
 */
export function splitPlainRow(
  text: DataView,
  from: number,
  delimiter: number,
  width: number,
  spans: Growing<Int32Array>,
) {
  spans.reserve(2 * width);
  const { items } = spans;
  const last = spans.length + 2 * width - 2;
  let isFilled = false;
  for (let span = spans.length, start = from; ; span += 2) {
    let lead = text.getUint8(start);
    const isQuoted = lead === QUOTE;
    if (isQuoted) lead = text.getUint8(++start);
    else if (lead === SPACE && delimiter !== SPACE) {
      let at = start;
      while (text.getUint8(at) === SPACE) at++;
      if (text.getUint8(at) === QUOTE) return -1;
    }
    let end = nextStop(text, start, isQuoted ? QUOTE : delimiter);
    items[span] = start;
    items[span + 1] = end - start;
    // A row that starts with a backtick may be a fence of Markdown.
    if (end > start && lead > SPACE && lead !== BACKTICK) isFilled = true;
    if (isQuoted && text.getUint8(end++) !== QUOTE) return -1;
    if (span === last) {
      if (text.getUint8(end) === CR) end++;
      if (text.getUint8(end) !== LF || !isFilled || end - from > LIMITS.cellBytes) return -1;
      spans.length = last + 2;
      return end + 1;
    }
    if (text.getUint8(end) !== delimiter) return -1;
    start = end + 1;
  }
}
