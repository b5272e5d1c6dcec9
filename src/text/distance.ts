import { bitCount } from "../collections/bits.ts";
import { isDigit, isSeparator, POINT } from "./words.ts";

// Every function here compares two spans of one array, a..aEnd and b..bEnd, so that no string is made per pair.

const positions = new Int32Array(65536);
let carries = new Int8Array(256);

export function commonPrefix(chars: Uint16Array, a: number, aEnd: number, b: number, bEnd: number): number {
  const most = Math.min(aEnd - a, bEnd - b);
  let length = 0;
  while (length < most && chars[a + length] === chars[b + length]) length++;
  return length;
}

/** Levenshtein distance by Myers' bit-vector method, 32 characters of one span at a time. */
export function levenshtein(chars: Uint16Array, a: number, aEnd: number, b: number, bEnd: number): number {
  const prefix = commonPrefix(chars, a, aEnd, b, bEnd);
  const most = Math.min(aEnd - a, bEnd - b) - prefix;
  let suffix = 0;
  while (suffix < most && chars[aEnd - 1 - suffix] === chars[bEnd - 1 - suffix]) suffix++;
  const restA = aEnd - a - prefix - suffix;
  const restB = bEnd - b - prefix - suffix;
  const shorter = Math.min(restA, restB);
  const longer = Math.max(restA, restB);
  if (shorter === 0) return longer;
  const short = (restA < restB ? a : b) + prefix;
  const long = (restA < restB ? b : a) + prefix;
  if (longer <= 32) return distanceInOnePass(chars, long, longer, short, shorter);
  if (shorter <= 32) return distanceInOnePass(chars, short, shorter, long, longer);
  return distanceInPasses(chars, long, long + longer, short, shorter);
}

/** For a first span of 1 to 32 characters, which needs no carries. */
function distanceInOnePass(chars: Uint16Array, a: number, height: number, b: number, width: number): number {
  for (let i = 0; i < height; i++) positions[chars[a + i]] |= 1 << i;
  let up = -1;
  let down = 0;
  for (let j = 0; j < width; j++) {
    const found = positions[chars[b + j]];
    const vertical = found | down;
    const horizontal = ((((found & up) + up) | 0) ^ up) | found;
    const rises = ((down | ~(horizontal | up)) << 1) | 1;
    up = ((up & horizontal) << 1) | ~(vertical | rises);
    down = rises & vertical;
  }
  for (let i = 0; i < height; i++) positions[chars[a + i]] = 0;
  return width + bitCount(up << (32 - height)) - bitCount(down << (32 - height));
}

function distanceInPasses(chars: Uint16Array, a: number, aEnd: number, b: number, width: number): number {
  if (carries.length < width) carries = new Int8Array(width * 2);
  const carry = carries;
  for (let j = 0; j < width; j++) carry[j] = 1;
  for (let top = a; top < aEnd; top += 32) {
    const height = Math.min(32, aEnd - top);
    for (let i = 0; i < height; i++) positions[chars[top + i]] |= 1 << i;
    let up = -1;
    let down = 0;
    for (let j = 0; j < width; j++) {
      const carriedDown = carry[j] >>> 31;
      const carriedUp = (carry[j] + 1) >> 1;
      const found = positions[chars[b + j]];
      const vertical = found | down;
      const equal = found | carriedDown;
      const horizontal = ((((equal & up) + up) | 0) ^ up) | equal;
      const rises = down | ~(horizontal | up);
      const falls = up & horizontal;
      carry[j] = ((rises >>> (height - 1)) & 1) - ((falls >>> (height - 1)) & 1);
      const shiftedRises = (rises << 1) | carriedUp;
      up = (falls << 1) | carriedDown | ~(vertical | shiftedRises);
      down = shiftedRises & vertical;
    }
    for (let i = 0; i < height; i++) positions[chars[top + i]] = 0;
  }
  let distance = aEnd - a;
  for (let j = 0; j < width; j++) distance += carry[j];
  return distance;
}

/** 1 for equal spans, down to 0 where every character differs. */
export function editSimilarity(chars: Uint16Array, a: number, aEnd: number, b: number, bEnd: number): number {
  return 1 - levenshtein(chars, a, aEnd, b, bEnd) / Math.max(aEnd - a, bEnd - b, 1);
}

/** Whether one insertion, deletion, replacement or swap of neighbours, at most, makes the spans equal. */
export function withinOneTypo(chars: Uint16Array, a: number, aEnd: number, b: number, bEnd: number): boolean {
  if (Math.abs(aEnd - a - (bEnd - b)) > 1) return false;
  const prefix = commonPrefix(chars, a, aEnd, b, bEnd);
  const i = a + prefix;
  const j = b + prefix;
  let restA = aEnd - i;
  let restB = bEnd - j;
  while (restA > 0 && restB > 0 && chars[i + restA - 1] === chars[j + restB - 1]) {
    restA--;
    restB--;
  }
  if (restA <= 1 && restB <= 1) return true;
  return restA === 2 && restB === 2 && chars[i] === chars[j + 1] && chars[i + 1] === chars[j];
}

const JARO_LENGTH = 32;

/** Jaro-Winkler similarity of the first 32 characters, which lets a bit stand for each. */
export function jaroWinkler(chars: Uint16Array, a: number, aEnd: number, b: number, bEnd: number): number {
  const lengthA = Math.min(aEnd - a, JARO_LENGTH);
  const lengthB = Math.min(bEnd - b, JARO_LENGTH);
  const reach = Math.max(0, (Math.max(lengthA, lengthB) >> 1) - 1);
  for (let j = 0; j < lengthB; j++) positions[chars[b + j]] |= 1 << j;
  let takenA = 0;
  let takenB = 0;
  let matches = 0;
  for (let i = 0; i < lengthA; i++) {
    const window = (-1 << Math.max(0, i - reach)) & (-1 >>> Math.max(0, 31 - i - reach));
    const free = positions[chars[a + i]] & window & ~takenB;
    if (free === 0) continue;
    takenA |= 1 << i;
    takenB |= free & -free;
    matches++;
  }
  for (let j = 0; j < lengthB; j++) positions[chars[b + j]] = 0;
  if (matches === 0) return 0;
  let outOfOrder = 0;
  for (; takenA !== 0; takenA &= takenA - 1, takenB &= takenB - 1) {
    if (chars[a + 31 - Math.clz32(takenA & -takenA)] !== chars[b + 31 - Math.clz32(takenB & -takenB)]) outOfOrder++;
  }
  const jaro = (matches / lengthA + matches / lengthB + (matches - outOfOrder / 2) / matches) / 3;
  return jaro + 0.1 * Math.min(4, commonPrefix(chars, a, aEnd, b, bEnd)) * (1 - jaro);
}

/**
 * Whether the word a..aEnd occurs in the text b..bEnd once spaces and hyphens are ignored.
 * It may not cut a number in two: "lx350" is in "ps-lx 350h", but not in "lx3500".
 */
export function occursIn(chars: Uint16Array, a: number, aEnd: number, b: number, bEnd: number): boolean {
  const first = chars[a];
  for (let start = b, last = bEnd - (aEnd - a); start <= last; start++) {
    if (chars[start] !== first) continue;
    if (isDigit(first) && start > b && (isDigit(chars[start - 1]) || chars[start - 1] === POINT)) continue;
    let i = a + 1;
    let j = start + 1;
    for (; i < aEnd && j < bEnd; j++) {
      if (chars[j] === chars[i]) i++;
      else if (!isSeparator(chars[j])) break;
    }
    if (i === aEnd && !(isDigit(chars[aEnd - 1]) && j < bEnd && isDigit(chars[j]))) return true;
  }
  return false;
}

/** Whether the letters of the short span stand in the long one in order, as those of "dept" do in "department". */
export function shortens(chars: Uint16Array, short: number, shortEnd: number, long: number, longEnd: number): boolean {
  let at = short;
  for (let i = long; i < longEnd && at < shortEnd; i++) if (chars[i] === chars[at]) at++;
  return at === shortEnd;
}
