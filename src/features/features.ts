import type { RecordPair } from "../comparison/record-pair.ts";
import type { Extensions } from "../extensions.ts";
import type { Field, Plan } from "../schema/field.ts";
import { sentenceCosine } from "../store/counts.ts";
import { valueText } from "../store/records.ts";
import { FIELD_TYPES } from "../types/index.ts";
import type { Measure } from "../types/measure.ts";
import { WORD_MEASURES } from "../types/measures/index.ts";
import { TITLE_WORDS } from "../types/measures/titles.ts";
import { EQUAL, LEVENSHTEIN } from "../types/measures/values.ts";
import { BEYOND_CHANCE, SAYS_LITTLE } from "../types/measures/words.ts";
import type { TypeDefinition } from "../types/type.ts";
import { COMBINATIONS, factsOf } from "./combinations.ts";
import { evidenceFeatures } from "./evidence.ts";
import { POOLED } from "./pooled.ts";

/** What a model knows a feature by: a measure of one field, or of the whole record where there is no field. */
export interface Feature {
  field?: string;
  id: string;
  /** It is only ever 0 or 1, and so is not expanded. */
  flag?: boolean;
}

export interface NamedFeature extends Feature {
  /** For display only. */
  name: string;
  /** As that of a measure, or 1. */
  sign: number;
}

export const featureKey = ({ field, id }: Feature): string => (field === undefined ? id : `${id} of ${field}`);

export const RECORD_MEASURES: Measure[] = [...WORD_MEASURES, BEYOND_CHANCE, SAYS_LITTLE];

/** Those of the first of the plan's titles that both records have. */
export const TITLE_MEASURES: Measure[] = [EQUAL, LEVENSHTEIN, ...WORD_MEASURES, ...TITLE_WORDS].map((measure) => ({
  ...measure,
  id: `title.${measure.id}`,
  name: `main text, ${measure.name}`,
  classic: undefined,
}));

/** The mean of the classic measures, over the fields that both records have. */
export const MEAN = { id: "mean-similarity", name: "mean similarity" };

/** The ids of the features that name a plain contradiction, which mere noise seldom gives. */
export const CONFLICTS = new Set([
  ...[...POOLED, ...COMBINATIONS].filter(({ conflict }) => conflict).map(({ id }) => id),
  ...Object.entries<TypeDefinition>(FIELD_TYPES).flatMap(([type, { evidence }]) =>
    (evidence?.measures ?? []).filter(({ sign }) => sign === "conflict").map(({ id }) => `${type}.${id}`),
  ),
]);

export const SENTENCE_COSINE = "sentence-cosine";

const withinRange = (value: number) => Math.min(1, Math.max(0, value)) || 0;

function embeddingCosine({ records, field, wordsA, wordsB }: RecordPair): number {
  const embedding = records.embeddings[field];
  return embedding ? withinRange(sentenceCosine(embedding, wordsA.record, wordsB.record)) : 0;
}

function ownComparison(name: string, { comparisons }: Extensions): Measure {
  const of = ({ records, valueA, valueB }: RecordPair) => {
    // Sorted, so that the feature is symmetric even if the function is not.
    const [a, b] = [valueText(records, valueA), valueText(records, valueB)].sort();
    return withinRange(comparisons?.[name](a, b) ?? 0);
  };
  return { id: "own-comparison", name: `compared by ${name}`, of };
}

/** The measures that suit a field. Where only one table has it, its value can still be sought in the other's text. */
export function measuresOf(field: Field, extensions: Extensions = {}): Measure[] {
  const measures = [...FIELD_TYPES[field.type].measures];
  if (field.encoder) measures.push({ id: SENTENCE_COSINE, name: "sentence cosine", of: embeddingCosine });
  if (field.comparison) measures.push(ownComparison(field.comparison, extensions));
  return measures;
}

const named = (measures: (Omit<NamedFeature, "sign"> & { sign?: number })[], field?: string): NamedFeature[] =>
  measures.map(({ id, name, flag, sign = 1 }) => ({ field, id, name, flag, sign: CONFLICTS.has(id) ? -1 : sign }));

/** The features that are tied to no column, and so mean the same in any table. */
export function generalFeatures(plan: Plan): NamedFeature[] {
  const titles = plan.titles?.length ? TITLE_MEASURES : [];
  const evidence = evidenceFeatures(plan);
  const facts = evidence.reduce((bits, { id }) => bits | factsOf(id), 0);
  const possible = COMBINATIONS.filter(({ needed }) => (facts & needed) === needed);
  return named([...RECORD_MEASURES, ...titles, ...POOLED, ...evidence, ...possible]);
}

/** Whether a feature reads free text, as those of the whole record do, and not the values of another type. */
export const readsText = ({ fields }: Plan, { field, id }: Feature): boolean =>
  field === undefined
    ? /^(?:text\.|title\.|[^.]*$)/.test(id)
    : fields.some(({ name, type }) => name === field && type === "text");

/** Every feature that a plan offers. */
export function listFeatures(plan: Plan): NamedFeature[] {
  return [
    ...plan.fields.flatMap((field) => named(measuresOf(field), field.name)),
    ...generalFeatures(plan),
    ...named([MEAN]),
  ];
}
