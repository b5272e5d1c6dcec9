import type { Extensions } from "../schema/extensions.ts";
import type { Plan } from "../schema/plan.ts";
import type { Corpus } from "../store/counts.ts";
import type { Measure } from "../types/measure.ts";
import { Comparison, WHOLE_RECORD } from "./comparison.ts";
import { measuresOf, RECORD_MEASURES } from "./offered.ts";

/** A feature's name: a measure of one field, or of the whole record where there is no field. */
export interface Feature {
  field?: string;
  name: string;
  /** It is only ever 0 or 1, and so is not expanded. */
  flag?: boolean;
}

/** The mean of the classic measures, over the fields that both records have. */
const MEAN = "mean similarity";

export function featureLabel({ field, name }: Feature): string {
  return field === undefined ? name : `${field}: ${name}`;
}

/** Every feature that a plan offers, but for those of the parts left out. */
export function listFeatures(plan: Plan, without: readonly string[] = []): Feature[] {
  const named = (measures: Measure[], field?: string) =>
    measures.filter(({ part }) => !without.includes(part)).map(({ name, flag }) => ({ field, name, flag }));
  return [
    ...plan.fields.flatMap((field) => named(measuresOf(field), field.name)),
    ...named(RECORD_MEASURES),
    { name: MEAN },
  ];
}

interface FieldStep {
  field: number;
  measures: Measure[];
  /** Where each measure's value goes. */
  slots: number[];
}

/** Computes the listed features of one pair at a time. */
export class FeatureMaker {
  readonly comparison: Comparison;
  /** The features of the pair last compared. */
  readonly values: Float64Array;
  private readonly steps: FieldStep[];
  private readonly meanSlot: number;

  constructor(corpus: Corpus, plan: Plan, features: readonly Feature[], extensions?: Extensions) {
    this.comparison = new Comparison(corpus);
    this.values = new Float64Array(features.length);
    this.meanSlot = features.findIndex(({ field, name }) => field === undefined && name === MEAN);
    const stepOf = (field: number, name: string | undefined, offered: Measure[]): FieldStep => {
      const slotOf = (measure: Measure) => features.findIndex((f) => f.field === name && f.name === measure.name);
      const measures = offered.filter((measure) => slotOf(measure) >= 0);
      return { field, measures, slots: measures.map(slotOf) };
    };
    this.steps = [
      ...plan.fields.map((field, index) => stepOf(index, field.name, measuresOf(field, extensions))),
      stepOf(WHOLE_RECORD, undefined, RECORD_MEASURES),
    ];
  }

  compare(a: number, b: number): Float64Array {
    const { comparison, values } = this;
    comparison.load(a, b);
    let classicSum = 0;
    let classicCount = 0;
    for (const { field, measures, slots } of this.steps) {
      comparison.focus(field);
      for (let i = 0; i < measures.length; i++) {
        const measure = measures[i];
        const applies = comparison.present >= (measure.needs ?? 2);
        values[slots[i]] = applies ? measure.of(comparison) : 0;
        if (!applies || measure.part !== "classic") continue;
        classicSum += values[slots[i]];
        classicCount++;
      }
    }
    if (this.meanSlot >= 0) values[this.meanSlot] = classicSum / Math.max(1, classicCount);
    return values;
  }
}
