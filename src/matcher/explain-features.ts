import { contribution } from "../features/expansion.ts";
import { FeatureMaker } from "../features/features.ts";
import { type PairClassifier, PairScorer } from "../features/scorer.ts";
import type { TokenWeight } from "../features/tokens.ts";
import type { Prepared } from "../runtime/threads/prepare.ts";
import type { Extensions } from "../schema/extensions.ts";
import { cellText } from "../store/records.ts";
import { cellReader } from "../table/column.ts";
import { findColumn } from "../table/table.ts";
import type { Explanation } from "./explain.ts";

export type Step = Explanation["steps"][number];

export const sumOf = (parts: { logOdds: number }[]) => parts.reduce((sum, { logOdds }) => sum + logOdds, 0);

const tokenName = (token: TokenWeight) => `"${token.word}" in ${token.in === "both" ? "both" : "only one"}`;

function stepOf(kind: Step["kind"], name: string, parts: Step["parts"]): Step {
  parts.sort((x, y) => Math.abs(y.logOdds) - Math.abs(x.logOdds));
  return { kind, name, logOdds: sumOf(parts), parts };
}

/**
 * Gives the function that takes the first SVM's decision value for two records apart. Each feature counts for what it
 * adds beyond what it does in a typical candidate pair, so a field that disagrees pushes down.
 */
export function featureSteps({ corpus, plan }: Prepared, classifier: PairClassifier, extensions?: Extensions) {
  const scorer = new PairScorer(new FeatureMaker(corpus, plan, classifier.features, extensions), classifier);
  const typical = classifier.features.reduce((sum, feature) => sum + feature.typical, classifier.bias);

  return (a: number, b: number): { decisionValue: number; steps: Step[] } => {
    const decisionValue = scorer.score(a, b);
    const partsOf = (field?: string) =>
      classifier.features.flatMap(({ field: own, name, weights, typical }, i) => {
        const value = scorer.maker.values[i];
        return own === field ? { name, value, logOdds: contribution(weights, value) - typical } : [];
      });
    const words = [...scorer.tokens.terms.toArray()]
      .flatMap((term) => scorer.tokenOf.get(term) ?? [])
      .map((token) => ({ name: tokenName(token), logOdds: token.weight }));
    const steps: Step[] = [
      { kind: "typical", name: "a typical candidate pair", logOdds: typical, parts: [] },
      ...plan.fields.map(({ name }) => stepOf("field", name, partsOf(name))),
      stepOf("record", "the record as a whole", partsOf(undefined)),
    ];
    if (classifier.tokens.length > 0) steps.push(stepOf("words", "learned words", words));
    if (scorer.crowding !== 0)
      steps.push({ kind: "size", name: "size of the tables", logOdds: scorer.crowding, parts: [] });
    return { decisionValue, steps };
  };
}

/** A row's value of each field, as written and as compared, in the order of the first table's columns. */
export function valuesOf({ dataset, plan, corpus, copies }: Prepared, row: number) {
  const onRight = row >= dataset.leftSize;
  const { sheet } = dataset.sides[Number(onRight)];
  const values = plan.fields.map((field, index) => ({
    name: field.name,
    written: field[onRight ? "right" : "left"]
      .flatMap((name) => findColumn(sheet, name) ?? [])
      .map((column) => cellReader(column)(onRight ? row - dataset.leftSize : row))
      .filter((cell) => cell !== "")
      .join(" | "),
    normalised: cellText(corpus, copies.recordOf[row] * corpus.fieldCount + index),
  }));
  const { columns } = dataset.sides[0].sheet;
  const places = plan.fields
    .map(({ left }) => columns.findIndex(({ name }) => name === left[0]))
    .map((place) => (place < 0 ? columns.length : place));
  return [...places.keys()].sort((x, y) => places[x] - places[y]).map((field) => values[field]);
}

export function fieldsOf(prepared: Prepared, first: number, second: number): Explanation["fields"] {
  const others = valuesOf(prepared, second);
  return valuesOf(prepared, first).map(({ name, written, normalised }, i) => ({
    name,
    written: [written, others[i].written],
    normalised: [normalised, others[i].normalised],
  }));
}
