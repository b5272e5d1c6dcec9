import { COMPARING } from "../parameters.ts";
import type { CountedRecords } from "../records/counts.ts";
import { occursIn, withinOneTypo } from "../text/distance.ts";
import { CODE, kindOf, LETTERS, NUMBER, QUANTITY, unitOf } from "../text/words.ts";
import type { WordList } from "./word-list.ts";

// Where a word is found in the other record.
/** The other record has nothing like it. */
export const LONE = 0;
/** It has it with a typo, or spaced differently. */
export const LOOSE = 1;
/** It has it in another field. */
export const ELSEWHERE = 2;
export const SAME_FIELD = 3;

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
export function align(records: CountedRecords, own: WordList, other: WordList): void {
  const { chars, fieldCount } = records;

  for (let field = 0; field < fieldCount; field++) {
    for (let i = own.fieldStarts[field], end = own.fieldStarts[field + 1]; i < end; i++) {
      const position = other.find(own.words[i]);
      if (position >= 0) {
        own.found[i] = other.standsIn(position, field) ? SAME_FIELD : ELSEWHERE;
        continue;
      }
      const kind = kindOf(own.hashes[i]);
      const from = own.from[i];
      const to = own.to[i];
      let loose = false;
      if (to - from >= COMPARING.shortestLoose[kind]) {
        loose = kind === LETTERS && hasTypoOf(chars, from, to, other, field);
        // A code may be anywhere in the other record. A plain word is sought in the same field only.
        const last = kind === LETTERS ? field : fieldCount - 1;
        const isSought = !loose && other.maySpell(from, to);
        for (let at = kind === LETTERS ? field : 0; isSought && at <= last && !loose; at++) {
          loose = occursIn(chars, from, to, other.textFrom[at], other.textTo[at]);
        }
      }
      own.found[i] = loose ? LOOSE : LONE;
    }
  }
}

function hasTypoOf(chars: Uint16Array, from: number, to: number, other: WordList, field: number): boolean {
  const first = other.fieldStarts[field];
  const end = Math.min(other.fieldStarts[field + 1], first + COMPARING.wordsForTypos);
  for (let j = first; j < end; j++) {
    // One typo cannot change both ends of a word.
    if (chars[from] !== chars[other.from[j]] && chars[to - 1] !== chars[other.to[j] - 1]) continue;
    if (withinOneTypo(chars, from, to, other.from[j], other.to[j])) return true;
  }
  return false;
}
