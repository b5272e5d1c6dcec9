import type { Extensions } from "../extensions.ts";
import { evidenceOf } from "../features/evidence.ts";
import { type Feature, featureKey, listFeatures, TITLE_MEASURES } from "../features/features.ts";
import { type TokenWeight, termOfToken } from "../features/tokens.ts";
import { cellText } from "../records/records.ts";
import type { Plan } from "../schema/field.ts";
import { type PairClassifier, Scorer } from "../score/scorer.ts";
import type { Prepared } from "../store/prepare.ts";
import { cellReader } from "../table/column.ts";
import { type Dataset, sourceOfRow } from "../table/dataset.ts";
import { pairReader, recordName } from "../table/id-pairs.ts";
import { findColumn } from "../table/sheet.ts";
import type { Explanation } from "./explanation.ts";

export type Step = Explanation["steps"][number];

export const sumOf = (parts: { logOdds: number }[]) => parts.reduce((sum, { logOdds }) => sum + logOdds, 0);

const tokenName = (token: TokenWeight) => `"${token.word}" in ${token.in === "both" ? "both" : "only one"}`;

function stepOf(kind: Step["kind"], name: string, parts: Step["parts"]): Step {
  parts.sort((x, y) => Math.abs(y.logOdds) - Math.abs(x.logOdds));
  return { kind, name, logOdds: sumOf(parts), parts };
}

/**
 * Gives the function that takes the pair SVM's decision value for two records apart. Each feature counts for what it
 * adds beyond what it does in a typical candidate pair, so a field that disagrees pushes down.
 */
export function featureSteps(
  { records, plan }: Pick<Prepared, "records" | "plan">,
  classifier: PairClassifier,
  extensions?: Extensions,
) {
  const scorer = new Scorer(records, plan, classifier, extensions);
  const names = new Map(listFeatures(plan).map((feature) => [featureKey(feature), feature.name]));
  const titleIds = new Set(TITLE_MEASURES.map(({ id }) => id));
  // A type's evidence is of all its fields together, so it is one field's only where the type has no other.
  const evidenceFields = new Map<string, string>(
    evidenceOf(plan).flatMap(({ type, evidence, fields }) =>
      fields.length === 1
        ? evidence.measures.map(({ id }) => [`${type}.${id}`, plan.fields[fields[0]].name] as const)
        : [],
    ),
  );
  const tokens = new Map(classifier.tokens.map((token) => [termOfToken(token), token]));
  const typical = classifier.features.reduce((sum, feature) => sum + feature.typical, classifier.bias);

  return (a: number, b: number): { decisionValue: number; steps: Step[] } => {
    const decisionValue = scorer.decisionValue(a, b);
    const title = plan.fields[scorer.maker.titleOf(a, b)]?.name;
    const fieldOf = ({ field, id }: Feature) => field ?? (titleIds.has(id) ? title : evidenceFields.get(id));
    const partsOf = (field?: string) =>
      classifier.features.flatMap((feature, i) => {
        const name = names.get(featureKey(feature)) ?? feature.id;
        const value = scorer.maker.values[i];
        return fieldOf(feature) === field ? { name, value, logOdds: scorer.sum.of(i, value) - feature.typical } : [];
      });
    const terms = scorer.maker.terms.subarray(0, scorer.maker.termCount);
    const words = [...terms]
      .flatMap((term) => tokens.get(term) ?? [])
      .map((token) => ({ name: tokenName(token), logOdds: token.weight }));
    const steps: Step[] = [
      { kind: "typical", name: "a typical candidate pair", logOdds: typical, parts: [] },
      ...plan.fields.map(({ name }) => stepOf("field", name, partsOf(name))),
      stepOf("record", "the record as a whole", partsOf(undefined)),
    ];
    if (classifier.tokens.length > 0) steps.push(stepOf("words", "learned words", words));
    if (scorer.sizePenalty !== 0)
      steps.push({ kind: "size", name: "size of the tables", logOdds: scorer.sizePenalty, parts: [] });
    return { decisionValue, steps };
  };
}

/** A row's value of each field, as written and as compared, in the order of the tables' columns. */
export function valuesOf({ dataset, plan, records, copies }: Prepared, row: number) {
  const source = sourceOfRow(dataset, row);
  const { sheet } = dataset.sources[source];
  const values = plan.fields.map((field, index) => ({
    name: field.name,
    written: field.columns[source]
      .flatMap((name) => findColumn(sheet, name) ?? [])
      .map((column) => cellReader(column)(row - dataset.starts[source]))
      .filter((cell) => cell !== "")
      .join(" | "),
    normalised: cellText(records, copies.recordOf[row], index),
  }));
  return fieldOrder(dataset, plan).map((field) => values[field]);
}

/** The numbers of the fields, in the order of the tables' columns. */
export function fieldOrder({ sources }: Dataset, { fields }: Plan): number[] {
  const all = sources.flatMap(({ sheet }, source) => sheet.columns.map(({ name }) => ({ source, name })));
  const places = fields
    .map(({ columns }) => all.findIndex(({ source, name }) => name === columns[source][0]))
    .map((place) => (place < 0 ? all.length : place));
  return [...places.keys()].sort((x, y) => places[x] - places[y]);
}

export function namedPair(dataset: Dataset, a: number, b: number): Pick<Explanation, "pair" | "sources"> {
  const { left, right, leftSource, rightSource } = pairReader(dataset)(a, b);
  return { pair: [left, right], ...(leftSource && rightSource && { sources: [leftSource, rightSource] }) };
}

/** What people are shown of a pair's two records. */
export function pairNames({ pair, sources }: Pick<Explanation, "pair" | "sources">): string[] {
  return pair.map((id, at) => recordName(id, sources?.[at]));
}

export function fieldsOf(prepared: Prepared, first: number, second: number): Explanation["fields"] {
  const others = valuesOf(prepared, second);
  return valuesOf(prepared, first).map(({ name, written, normalised }, i) => ({
    name,
    written: [written, others[i].written],
    normalised: [normalised, others[i].normalised],
  }));
}
