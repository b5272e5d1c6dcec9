import { RecordPair, WHOLE_RECORD } from "../comparison/record-pair.ts";
import type { Extensions } from "../extensions.ts";
import type { Plan } from "../schema/field.ts";
import type { CountedRecords } from "../store/counts.ts";
import { NO_VALUE } from "../store/records.ts";
import { FIELD_TYPES } from "../types/index.ts";
import type { Measure } from "../types/measure.ts";
import type { Behaviour, TypeDefinition } from "../types/type.ts";
import { COMBINATIONS, factsOf } from "./combinations.ts";
import { EvidenceReader, evidenceOf } from "./evidence.ts";
import { type Feature, featureKey, MEAN, measuresOf, RECORD_MEASURES, TITLE_MEASURES } from "./features.ts";
import { FieldSums, POOLED } from "./pooled.ts";

/** The measures that are wanted, each with the place of its value. */
interface Wanted<T> {
  measures: T[];
  slots: number[];
}

/** A wanted measure, in one shape for all, since reading from objects of many shapes is slow. */
interface Step {
  of: Measure["of"];
  needs: number;
  classic: boolean;
  slot: number;
}

function stepsOf({ measures, slots }: Wanted<Measure>): Step[] {
  return measures.map(({ of, needs = 2, classic = false }, i) => ({ of, needs, classic, slot: slots[i] }));
}

/** The title's steps for one field. Those that the field has too are not taken twice: their values are copied. */
function titleSteps(ofTitle: Step[], ofField: Step[]): { steps: Step[]; copies: { from: number; to: number }[] } {
  const twinOf = (step: Step) => ofField.find(({ of, needs }) => of === step.of && needs === step.needs);
  return {
    steps: ofTitle.filter((step) => !twinOf(step)),
    copies: ofTitle.flatMap((step) => {
      const twin = twinOf(step);
      return twin ? { from: twin.slot, to: step.slot } : [];
    }),
  };
}

/** Computes the listed features of one pair at a time, and does no work for any other. */
export class FeatureMaker {
  readonly pair: RecordPair;
  /** The features of the pair last compared. */
  readonly values: Float64Array;
  private readonly fields: { steps: Step[]; kind: TypeDefinition["kind"]; behaviour?: Behaviour }[];
  private readonly titles: number[];
  private readonly ofTitle: ReturnType<typeof titleSteps>[];
  private readonly ofRecord: Step[];
  private readonly pooled: Wanted<(typeof POOLED)[number]>;
  private readonly combinations: Wanted<(typeof COMBINATIONS)[number]>;
  private readonly evidence: { reader: EvidenceReader; uses: Map<string, { slot: number; facts: number }> }[];
  private readonly meanSlot: number;
  private readonly sums = new FieldSums();
  private classicSum = 0;
  private classicCount = 0;

  constructor(
    readonly records: CountedRecords,
    plan: Plan,
    features: readonly Feature[],
    extensions?: Extensions,
  ) {
    const places = new Map(features.map((feature, slot) => [featureKey(feature), slot]));
    const slotOf = (id: string, field?: string) => places.get(featureKey({ id, field })) ?? -1;
    const wanted = <T extends { id: string }>(offered: T[], field?: string): Wanted<T> => {
      const measures = offered.filter(({ id }) => slotOf(id, field) >= 0);
      return { measures, slots: measures.map(({ id }) => slotOf(id, field)) };
    };

    this.pair = new RecordPair(records);
    this.values = new Float64Array(features.length);
    this.meanSlot = slotOf(MEAN.id);
    this.ofRecord = stepsOf(wanted(RECORD_MEASURES));
    this.pooled = wanted(POOLED);
    this.combinations = wanted(COMBINATIONS);
    this.titles = (plan.titles ?? []).map((title) => plan.fields.findIndex(({ name }) => name === title));
    this.fields = plan.fields.map((field) => {
      const { kind, behaviour }: TypeDefinition = FIELD_TYPES[field.type];
      const isPooled = this.pooled.slots.length > 0 && field.part !== "bookkeeping";
      return {
        steps: stepsOf(wanted(measuresOf(field, extensions), field.name)),
        kind,
        behaviour: isPooled ? behaviour(field.part) : undefined,
      };
    });
    const ofTitle = stepsOf(wanted(TITLE_MEASURES));
    this.ofTitle = this.fields.map(({ steps }) => titleSteps(ofTitle, steps));
    this.evidence = evidenceOf(plan).flatMap(({ type, evidence, fields }) => {
      const uses = evidence.measures
        .map(({ id }) => [id, { slot: slotOf(`${type}.${id}`), facts: factsOf(`${type}.${id}`) }] as const)
        .filter(([, { slot, facts }]) => slot >= 0 || (facts !== 0 && this.combinations.slots.length > 0));
      return uses.length > 0
        ? { reader: new EvidenceReader(records, plan, evidence, fields), uses: new Map(uses) }
        : [];
    });
  }

  compare(a: number, b: number): Float64Array {
    const { pair, values, sums, fields, pooled, combinations } = this;
    const title = this.titleOf(a, b);
    values.fill(0);
    sums.clear();
    this.classicSum = this.classicCount = 0;
    pair.load(a, b);

    for (let field = 0; field < fields.length; field++) {
      const { kind, behaviour } = fields[field];
      pair.focus(field);
      this.measure(fields[field].steps);
      if (field === title) this.measureTitle(field);
      if (behaviour && pair.present === 2) sums.add(pair, kind, behaviour, field === title);
    }
    pair.focus(WHOLE_RECORD);
    this.measure(this.ofRecord);
    for (let i = 0; i < pooled.slots.length; i++) values[pooled.slots[i]] = pooled.measures[i].of(sums);
    if (this.meanSlot >= 0) values[this.meanSlot] = this.classicSum / Math.max(1, this.classicCount);

    let facts = 0;
    for (const { reader, uses } of this.evidence) {
      const found = reader.compare(pair.wordsA, pair.wordsB);
      for (const id in found) {
        const use = uses.get(id);
        if (use && use.slot >= 0) values[use.slot] = found[id];
        facts |= use?.facts ?? 0;
      }
    }
    const { measures, slots } = combinations;
    for (let i = 0; i < slots.length; i++) values[slots[i]] = +((facts & measures[i].named) === measures[i].needed);
    return values;
  }

  /** The field that the title's features read for this pair, or -1. */
  titleOf(a: number, b: number): number {
    const { cells, fieldCount } = this.records;
    for (const field of this.titles) {
      if (cells[a * fieldCount + field] !== NO_VALUE && cells[b * fieldCount + field] !== NO_VALUE) return field;
    }
    return -1;
  }

  private measureTitle(field: number): void {
    const { steps, copies } = this.ofTitle[field];
    for (const { from, to } of copies) this.values[to] = this.values[from];
    this.measure(steps);
  }

  private measure(steps: Step[]): void {
    const { pair, values } = this;
    for (let i = 0; i < steps.length; i++) {
      const step = steps[i];
      if (pair.present < step.needs) continue;
      values[step.slot] = step.of(pair);
      if (!step.classic) continue;
      this.classicSum += values[step.slot];
      this.classicCount++;
    }
  }
}
