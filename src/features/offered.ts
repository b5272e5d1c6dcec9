import type { Extensions } from "../schema/extensions.ts";
import type { Field } from "../schema/plan.ts";
import { sentenceCosine } from "../store/counts.ts";
import { cellText } from "../store/records.ts";
import { FIELD_TYPES } from "../types/index.ts";
import type { Measure } from "../types/measure.ts";
import { WORD_MEASURES } from "../types/measures/index.ts";
import { BEYOND_CHANCE, SAYS_LITTLE } from "../types/measures/words.ts";
import type { Comparison } from "./comparison.ts";

export const RECORD_MEASURES: Measure[] = [...WORD_MEASURES, BEYOND_CHANCE, SAYS_LITTLE];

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
  const measures = [...FIELD_TYPES[field.type].measures];
  if (field.encoder) measures.push({ name: SENTENCE_COSINE, part: "added", of: embeddingCosine });
  if (field.comparison) measures.push(ownComparison(field.comparison, extensions));
  return measures;
}
