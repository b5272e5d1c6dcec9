import type { Extensions } from "../../fields/extensions.ts";
import { sentenceCosine } from "../../fields/frequencies.ts";
import type { Field } from "../../fields/plan.ts";
import { cellText } from "../../fields/records.ts";
import { FIELD_TYPES } from "../../fields/types/index.ts";
import type { Comparison } from "../comparison.ts";
import type { Measure } from "../measure.ts";
import { NAMES } from "./names.ts";
import { DATES, NUMBERS } from "./numbers.ts";
import { DIFFERENT_AND_COMMON, EQUAL, EQUAL_AND_RARE, LEVENSHTEIN, MISSING, ONE_TYPO, SAME_START } from "./values.ts";
import {
  BEYOND_CHANCE,
  CODES_AND_NUMBERS,
  CONTAINMENT,
  COSINE,
  FOUND_ELSEWHERE,
  OVERLAP,
  RARE_WORDS,
  SAYS_LITTLE,
  TRIGRAMS,
} from "./words.ts";

const EVERY_FIELD = [...MISSING, EQUAL, EQUAL_AND_RARE, LEVENSHTEIN, FOUND_ELSEWHERE];
const WORDS = [COSINE, OVERLAP, TRIGRAMS, ...CONTAINMENT, ...RARE_WORDS];

const BY_KIND = {
  words: [...WORDS, ...CODES_AND_NUMBERS],
  name: [COSINE, OVERLAP, ...CONTAINMENT, ...NAMES, DIFFERENT_AND_COMMON],
  exact: [OVERLAP, ONE_TYPO, SAME_START, DIFFERENT_AND_COMMON],
  number: [...NUMBERS, ONE_TYPO],
  date: [...DATES, ONE_TYPO, SAME_START],
};

export const RECORD_MEASURES: Measure[] = [...WORDS, ...CODES_AND_NUMBERS, BEYOND_CHANCE, SAYS_LITTLE];

export const SENTENCE_COSINE = "sentence cosine";

const withinRange = (value: number) => Math.min(1, Math.max(0, value)) || 0;

function embeddingCosine({ corpus, field, wordsA, wordsB }: Comparison): number {
  const embedding = corpus.embeddings[field];
  return embedding ? withinRange(sentenceCosine(embedding, wordsA.record, wordsB.record)) : 0;
}

function ownComparison(name: string, { comparisons }: Extensions): Measure {
  const of = ({ corpus, cellA, cellB }: Comparison) => {
    // Sorted, so that the feature is symmetric even if the function is not.
    const [a, b] = [cellText(corpus, cellA), cellText(corpus, cellB)].sort();
    return withinRange(comparisons?.[name](a, b) ?? 0);
  };
  return { name: `compared by ${name}`, part: "added", of };
}

/** The measures that suit a field. Where only one table has it, its value can still be sought in the other's text. */
export function measuresOf(field: Field, extensions: Extensions = {}): Measure[] {
  const measures = [...EVERY_FIELD, ...BY_KIND[FIELD_TYPES[field.type].kind]];
  if (field.encoder) measures.push({ name: SENTENCE_COSINE, part: "added", of: embeddingCosine });
  if (field.comparison) measures.push(ownComparison(field.comparison, extensions));
  return measures;
}
