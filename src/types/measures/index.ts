/** The usual sets of measures, for types to choose from. */

import { NAMES } from "./names.ts";
import { DATES, NUMBERS } from "./numbers.ts";
import {
  DIFFERENT_AND_COMMON,
  EQUAL,
  EQUAL_AND_RARE,
  LEVENSHTEIN,
  MISSING,
  ONE_TYPO,
  ofValues,
  SAME_START,
  SWAPPED,
} from "./values.ts";
import { CODES_AND_NUMBERS, CONTAINMENT, COSINE, FOUND_ELSEWHERE, OVERLAP, RARE_WORDS, TRIGRAMS } from "./words.ts";

const ANY = [...MISSING, EQUAL, EQUAL_AND_RARE, LEVENSHTEIN, FOUND_ELSEWHERE];

export const WORD_MEASURES = [COSINE, OVERLAP, TRIGRAMS, ...CONTAINMENT, ...RARE_WORDS, ...CODES_AND_NUMBERS];

const SLIPS = [ONE_TYPO, SAME_START, SWAPPED];

export const AS_TEXT = [...ANY, ...WORD_MEASURES];
export const AS_NAME = [...ANY, COSINE, OVERLAP, ...CONTAINMENT, ...NAMES, DIFFERENT_AND_COMMON, ...SLIPS];
export const AS_CODE = [...ANY, OVERLAP, ONE_TYPO, SAME_START, DIFFERENT_AND_COMMON];
export const AS_NUMBER = [...ANY, ...NUMBERS.map(ofValues), ONE_TYPO];
export const AS_DATE = [...ANY, ...DATES.map(ofValues), ONE_TYPO, SAME_START];
