import type { RecordPair } from "../comparison/record-pair.ts";
import type { Extensions } from "../extensions.ts";
import { sentenceCosine } from "../records/counts.ts";
import { valueText } from "../records/records.ts";
import type { Field, Plan } from "../schema/field.ts";
import { FIELD_TYPES } from "../types/index.ts";
import type { Measure } from "../types/measure.ts";
import { WORD_MEASURES } from "../types/measures/index.ts";
import { TITLE_WORDS } from "../types/measures/titles.ts";
import { EQUAL, LEVENSHTEIN } from "../types/measures/values.ts";
import { BEYOND_CHANCE, SAYS_LITTLE } from "../types/measures/words.ts";
import type { TypeDefinition } from "../types/type.ts";
import { COMBINATIONS, factsOf } from "./combinations.ts";
import { evidenceOf } from "./evidence.ts";
import { MENTION_MEASURES } from "./mentions.ts";
import { POOLED } from "./pooled.ts";

/** What a model knows a feature by: a measure of one field, or of the whole record where there is no field. */
export interface Feature {
  field?: string;
  id: string;
  /** It is only ever 0 or 1, and so is not expanded. */
  flag?: boolean;
  /** The cheap stage computes it. Only a field's measure can be. */
  cheap?: boolean;
}

export interface NamedFeature extends Feature {
  /** For display only. */
  name: string;
  /** As that of a measure, or 1. */
  sign: number;
  /** Whether it reads free text, as those of the whole record do, and not the values of another type. */
  ofText: boolean;
  classic?: boolean;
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
    (evidence?.measures ?? []).filter(({ sign }) => sign < 0).map(({ id }) => `${type}.${id}`),
  ),
]);

export const SENTENCE_COSINE = "sentence-cosine";

const withinRange = (value: number) => Math.min(1, Math.max(0, value)) || 0;

function embeddingCosine({ records, field, recordA, recordB }: RecordPair): number {
  const embedding = records.embeddings[field];
  return embedding ? withinRange(sentenceCosine(embedding, recordA, recordB)) : 0;
}

function ownComparison(name: string, { comparisons }: Extensions): Measure {
  const of = ({ records, valueA, valueB }: RecordPair) => {
    // Sorted, so that the feature is symmetric even if the function is not.
    const [a, b] = [valueText(records, valueA), valueText(records, valueB)].sort();
    return withinRange(comparisons?.[name](a, b) ?? 0);
  };
  return { id: "own-comparison", name: `compared by ${name}`, reads: "spelling", of };
}

/** The measures that suit a field. Where only one table has it, its value can still be sought in the other's text. */
export function measuresOf(field: Field, extensions: Extensions = {}): Measure[] {
  const measures = [...FIELD_TYPES[field.type].measures];
  if (field.encoder)
    measures.push({ id: SENTENCE_COSINE, name: "sentence cosine", reads: "spelling", of: embeddingCosine });
  if (field.comparison) measures.push(ownComparison(field.comparison, extensions));
  return measures;
}

type Offered = Omit<NamedFeature, "sign" | "ofText"> & { sign?: number };

const named =
  (ofText: boolean) =>
  ({ field, id, name, flag, cheap, classic, sign = 1 }: Offered): NamedFeature => ({
    ...{ field, id, name, flag, ofText, cheap, classic },
    sign: CONFLICTS.has(id) ? -1 : sign,
  });

/** The features that are tied to no column, and so mean the same in any table. */
export function generalFeatures(plan: Plan): NamedFeature[] {
  const evidence = evidenceOf(plan).flatMap(({ type, evidence }) =>
    evidence.measures.map(({ id, name, flag }) => named(type === "text")({ id: `${type}.${id}`, name, flag })),
  );
  const facts = evidence.reduce((bits, { id }) => bits | factsOf(id), 0);
  return [
    ...[...RECORD_MEASURES, ...(plan.titles?.length ? TITLE_MEASURES : [])].map(named(true)),
    ...(plan.reference?.name === undefined ? [] : MENTION_MEASURES.map(named(true))),
    ...POOLED.map(named(false)),
    ...evidence,
    ...COMBINATIONS.filter(({ needed }) => (facts & needed) === needed).map(named(false)),
  ];
}

/** Every feature that a plan offers. The cheap ones read values, or the words of a main text that is free text. */
export function listFeatures(plan: Plan): NamedFeature[] {
  const ofFields = plan.fields.flatMap((field) => {
    const byWords = field.type === "text" && plan.titles?.includes(field.name);
    // Edit distance takes long on such a text, and says little that its words do not.
    const isCheap = (each: Measure) =>
      byWords ? each !== LEVENSHTEIN && each.reads !== "spelling" : each.reads === "values";
    return measuresOf(field).map((each) =>
      named(field.type === "text")({ ...each, field: field.name, cheap: isCheap(each) || undefined }),
    );
  });
  return [...ofFields, ...generalFeatures(plan), named(true)(MEAN)];
}
