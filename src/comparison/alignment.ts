import { COMPARING } from "../parameters.ts";
import type { CountedRecords } from "../records/counts.ts";
import { occursIn, withinOneTypo } from "../text/distance.ts";
import { CODE, kindOf, LETTERS, NUMBER, QUANTITY, unitOf } from "../text/words.ts";
import { ELSEWHERE, LONE, LOOSE, SAME_FIELD, type WordList } from "./word-list.ts";

/** Sums over the words of one field, or one whole record. Weights are rarities. */
export class WordSums {
  count = 0;
  weight = 0;
  squares = 0;
  sharedCount = 0;
  sharedWeight = 0;
  sharedSquares = 0;
  /** Shared, loose or elsewhere. */
  foundWeight = 0;
  rarestShared = 0;
  rarestLone = 0;
  rarestFoundCode = 0;
  rarestLoneCode = 0;
  foundNumbers = 0;
  loneNumbers = 0;
  foundCodes = 0;
  loneCodes = 0;
  foundQuantities = 0;
  /** A bit for the unit of each lone quantity. */
  loneUnits = 0;

  /** Counts the words from..to. For a whole record each word counts once, and is shared whatever field it is in. */
  take(list: WordList, from: number, to: number, wholeRecord: boolean, chars: Uint16Array): void {
    this.count = this.weight = this.squares = this.sharedCount = this.sharedWeight = this.sharedSquares = 0;
    this.foundWeight = this.rarestShared = this.rarestLone = this.rarestFoundCode = this.rarestLoneCode = 0;
    this.foundNumbers = this.loneNumbers = this.foundCodes = this.loneCodes = this.foundQuantities = this.loneUnits = 0;
    const sharedFrom = wholeRecord ? ELSEWHERE : SAME_FIELD;
    for (let i = from; i < to; i++) {
      if (wholeRecord && list.isFirst[i] === 0) continue;
      const rarity = list.rarities[i];
      this.count++;
      this.weight += rarity;
      this.squares += rarity * rarity;
      if (list.found[i] >= sharedFrom) {
        this.sharedCount++;
        this.sharedWeight += rarity;
        this.sharedSquares += rarity * rarity;
        if (rarity > this.rarestShared) this.rarestShared = rarity;
      }
      if (list.found[i] === LONE) this.addLone(kindOf(list.hashes[i]), rarity, chars, list.from[i], list.to[i]);
      else this.addFound(kindOf(list.hashes[i]), rarity, list.to[i] - list.from[i]);
    }
  }

  private addFound(kind: number, rarity: number, length: number): void {
    this.foundWeight += rarity;
    if (kind === NUMBER) this.foundNumbers++;
    else if (kind === QUANTITY) this.foundQuantities++;
    else if (kind === CODE) this.foundCodes++;
    if (isCodeLike(kind, length) && rarity > this.rarestFoundCode) this.rarestFoundCode = rarity;
  }

  private addLone(kind: number, rarity: number, chars: Uint16Array, from: number, to: number): void {
    if (rarity > this.rarestLone) this.rarestLone = rarity;
    if (kind === NUMBER) this.loneNumbers++;
    else if (kind === QUANTITY) this.loneUnits |= 1 << ((unitOf(chars, from, to) >>> 0) % 29);
    else if (kind === CODE) this.loneCodes++;
    if (isCodeLike(kind, to - from) && rarity > this.rarestLoneCode) this.rarestLoneCode = rarity;
  }
}

/** Letters with digits, or a number too long to be a year or a count. */
export function isCodeLike(kind: number, length: number): boolean {
  return kind === CODE ? length >= 3 : kind === NUMBER && length >= 5;
}

/** Looks for each word of `own` in `other`, and notes where it is found. */
export function align({ chars, fieldCount }: CountedRecords, own: WordList, other: WordList): void {
  const { words, fields, found } = own;
  for (let i = 0, end = own.fieldStarts[fieldCount]; i < end; i++) {
    found[i] = other.whereIs(words[i], fields[i]) || (isFoundLoosely(chars, own, i, other) ? LOOSE : LONE);
  }
}

function isFoundLoosely(chars: Uint16Array, own: WordList, i: number, other: WordList): boolean {
  const kind = kindOf(own.hashes[i]);
  const field = own.fields[i];
  const from = own.from[i];
  const to = own.to[i];
  const { fieldStarts, ends, textFrom, textTo } = other;
  if (to - from < COMPARING.shortestLoose[kind]) return false;
  const first = fieldStarts[field];
  const end = kind === LETTERS ? Math.min(fieldStarts[field + 1], first + COMPARING.wordsForTypos) : first;
  for (let j = first, ownEnds = own.ends[i]; j < end; j++) {
    // One typo cannot change both ends of a word.
    const unlike = ends[j] ^ ownEnds;
    if (!(unlike << 16 && unlike >> 16) && withinOneTypo(chars, from, to, other.from[j], other.to[j])) return true;
  }
  if (!other.maySpell(from, to)) return false;
  // A code may be anywhere in the other record. A plain word is sought in the same field only.
  for (let at = 0; at + 1 < fieldStarts.length; at++) {
    if ((kind !== LETTERS || at === field) && occursIn(chars, from, to, textFrom[at], textTo[at])) return true;
  }
  return false;
}
