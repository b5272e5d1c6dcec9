import { valuesIn } from "../cluster/rules.ts";
import type { Extensions } from "../extensions.ts";
import { evidenceOf } from "../features/evidence.ts";
import { CONFLICTS, featureKey, listFeatures, TITLE_MEASURES } from "../features/features.ts";
import { type TokenWeight, termOfToken } from "../features/tokens.ts";
import { NO_VALUE } from "../records/records.ts";
import { type PairClassifier, Scorer } from "../score/scorer.ts";
import type { Prepared } from "../store/prepare.ts";
import type { Dataset } from "../table/dataset.ts";
import { pairReader, recordName } from "../table/id-pairs.ts";
import { FOUND_ELSEWHERE } from "../types/measures/words.ts";
import type { Explanation } from "./explanation.ts";

export type Step = Explanation["steps"][number];

export const sumOf = (parts: { logOdds: number }[]) => parts.reduce((sum, { logOdds }) => sum + logOdds, 0);

const tokenName = (token: TokenWeight) => `"${token.word}" in ${token.in === "both" ? "both" : "only one"}`;

function stepOf(kind: Step["kind"], name: string, parts: Step["parts"]): Step {
  parts.sort((x, y) => Math.abs(y.logOdds) - Math.abs(x.logOdds));
  return { kind, name, logOdds: sumOf(parts), parts };
}

/** Something that the model saw and that a person would too, such as a nickname. */
export interface Noticed {
  /** Absent if it is of several fields together. */
  field?: string;
  text: string;
  isConflict: boolean;
}

/** Less than this of a value is found in another column by chance. */
const LEAST_FOUND = 0.5;

/**
 * Gives the function that takes the pair SVM's decision value for two records apart. Each feature counts for what it
 * adds beyond what it does in a typical candidate pair, so a field that disagrees pushes down. What cannot be compared,
 * for want of a value, says nothing of the pair, and so is counted in the starting point.
 */
export function featureSteps(
  { records, plan }: Pick<Prepared, "records" | "plan">,
  classifier: PairClassifier,
  extensions?: Extensions,
) {
  const scorer = new Scorer(records, plan, classifier, extensions);
  const names = new Map(listFeatures(plan).map((feature) => [featureKey(feature), feature.name]));
  const titleIds = new Set(TITLE_MEASURES.map(({ id }) => id));
  const evidenceFields = new Map<string, number[]>(
    evidenceOf(plan).flatMap(({ type, evidence, fields }) =>
      evidence.measures.map(({ id }) => [`${type}.${id}`, fields] as const),
    ),
  );
  const numbers = new Map(plan.fields.map(({ name }, field) => [name, field]));
  const tokens = new Map(classifier.tokens.map((token) => [termOfToken(token), token]));
  const typical = classifier.features.reduce((sum, feature) => sum + feature.typical, classifier.bias);

  return (a: number, b: number): { decisionValue: number; steps: Step[]; noticed: Noticed[] } => {
    const decisionValue = scorer.decisionValue(a, b);
    const title = scorer.maker.titleOf(a, b);
    const lacks = (fields: number[]) =>
      [a, b].some((record) => valuesIn(records, record, fields).every((value) => value === NO_VALUE));
    const measured = classifier.features.map((feature, i) => {
      const { id, field, flag } = feature;
      const own = field === undefined ? (titleIds.has(id) ? title : undefined) : numbers.get(field);
      const fields = own === undefined ? evidenceFields.get(id) : plan.fields[own] ? [own] : [];
      const value = scorer.maker.values[i];
      const isFound = id === FOUND_ELSEWHERE.id && value >= LEAST_FOUND;
      const isEmpty = fields !== undefined && lacks(fields);
      const [logOdds, isConflict] = [scorer.sum.of(i, value) - feature.typical, CONFLICTS.has(id)];
      // A type's "same" and "other" say nothing that the values do not show.
      const isTold = own === undefined && flag === true && value === 1 && !/\.(same|other)$/.test(id);
      const plain = isEmpty ? isFound : isTold && isConflict === logOdds < 0;
      return {
        // A type's evidence is of all its fields together, so it is one field's only where the type has no other.
        field: fields?.length === 1 ? plan.fields[fields[0]].name : undefined,
        isMute: isEmpty && !isFound,
        isConflict,
        part: { name: names.get(featureKey(feature)) ?? id, value, plain, logOdds },
      };
    });
    const partsOf = (name?: string) =>
      measured.flatMap(({ field, isMute, part }) => (field === name && !isMute ? part : []));
    const gaps = sumOf(measured.flatMap(({ isMute, part }) => (isMute ? part : [])));
    const terms = scorer.maker.terms.subarray(0, scorer.maker.termCount);
    const words = [...terms]
      .flatMap((term) => tokens.get(term) ?? [])
      .map((token) => ({ name: tokenName(token), logOdds: token.weight }));
    const start = gaps === 0 ? "a typical pair" : "a typical pair with these gaps";
    const steps: Step[] = [
      { kind: "typical", name: start, logOdds: typical + gaps, parts: [] },
      ...plan.fields.map(({ name }) => stepOf("field", name, partsOf(name))),
      stepOf("record", "the record as a whole", partsOf(undefined)),
    ];
    if (classifier.tokens.length > 0) steps.push(stepOf("words", "learned words", words));
    if (scorer.sizePenalty !== 0)
      steps.push({ kind: "size", name: "size of the tables", logOdds: scorer.sizePenalty, parts: [] });
    const noticed = measured
      .toSorted((x, y) => x.part.logOdds - y.part.logOdds)
      .flatMap(({ field, isConflict, part }) => (part.plain ? { field, text: part.name, isConflict } : []));
    return { decisionValue, steps, noticed };
  };
}

export function namedPair(dataset: Dataset, a: number, b: number): Pick<Explanation, "pair" | "sources"> {
  const { left, right, leftSource, rightSource } = pairReader(dataset)(a, b);
  return { pair: [left, right], ...(leftSource && rightSource && { sources: [leftSource, rightSource] }) };
}

/** What people are shown of a pair's two records. */
export function pairNames({ pair, sources }: Pick<Explanation, "pair" | "sources">): string[] {
  return pair.map((id, at) => recordName(id, sources?.[at]));
}
