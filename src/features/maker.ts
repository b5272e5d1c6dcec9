import { RecordPair } from "../comparison/record-pair.ts";
import type { Extensions } from "../extensions.ts";
import { Mention } from "../mention/mention.ts";
import type { CountedRecords } from "../records/counts.ts";
import { MOST_WORDS, NO_VALUE } from "../records/records.ts";
import type { Plan } from "../schema/field.ts";
import { FIELD_TYPES } from "../types/index.ts";
import type { Measure } from "../types/measure.ts";
import type { TypeDefinition } from "../types/type.ts";
import { COMBINATIONS, factsOf } from "./combinations.ts";
import { EvidenceReader, evidenceOf, WordReader } from "./evidence.ts";
import { type Feature, featureKey, MEAN, measuresOf, RECORD_MEASURES, TITLE_MEASURES } from "./features.ts";
import { MENTION_MEASURES } from "./mentions.ts";
import { FieldSums, POOLED } from "./pooled.ts";
import { listTerms } from "./tokens.ts";

/** A wanted measure and the place of its value, in one shape for all, since objects of many shapes are slow to read. */
const stepOf = ({ of, needs = 2, reads, classic, slot }: Measure & { slot: number }) => ({
  of,
  needs,
  reads,
  classic,
  slot,
});
type Step = ReturnType<typeof stepOf>;

/** Computes the listed features of one pair at a time, and does no work for any other. */
export class FeatureMaker {
  readonly pair: RecordPair;
  /** The features of the pair last compared, and its first `termCount` terms. */
  readonly values: Float64Array;
  readonly terms: Int32Array;
  termCount = 0;
  readonly fields;
  private readonly titles: number[];
  private readonly ofRecord: Step[];
  private readonly pooled;
  private readonly combinations;
  private readonly evidence;
  private readonly meanSlot: number;
  private readonly mentions;

  constructor(
    readonly records: CountedRecords,
    plan: Plan,
    features: readonly Feature[],
    extensions?: Extensions,
  ) {
    const places = new Map(features.map((feature, slot) => [featureKey(feature), slot]));
    const slotOf = (id: string, field?: string) => places.get(featureKey({ id, field })) ?? -1;
    const wanted = <T extends { id: string }>(offered: T[], field?: string) =>
      offered.map((each) => ({ ...each, slot: slotOf(each.id, field) })).filter(({ slot }) => slot >= 0);

    const types = plan.fields.map(({ type }) => type);
    const siblings = types.map((type, own) => [...types.keys()].filter((at) => at !== own && types[at] === type));
    this.pair = new RecordPair(records, siblings);
    this.values = new Float64Array(features.length);
    this.terms = new Int32Array(2 * MOST_WORDS * records.fieldCount);
    this.meanSlot = slotOf(MEAN.id);
    this.ofRecord = wanted(RECORD_MEASURES).map(stepOf);
    this.pooled = wanted(POOLED).map(({ of, slot }) => ({ of, slot }));
    this.combinations = wanted(COMBINATIONS);
    const ofMention = wanted(MENTION_MEASURES).map(({ of, slot }) => ({ of, slot }));
    const { reference } = plan;
    if (reference && ofMention.length > 0)
      this.mentions = { mention: new Mention(records, plan, reference), source: reference.source, steps: ofMention };
    this.titles = (plan.titles ?? []).map((title) => plan.fields.findIndex(({ name }) => name === title));
    const ofTitle = wanted(TITLE_MEASURES).map(stepOf);
    this.fields = plan.fields.map((field) => {
      const { kind, behaviour }: TypeDefinition = FIELD_TYPES[field.type];
      const steps = wanted(measuresOf(field, extensions), field.name).map(stepOf);
      // As the title, a field's own measures are not taken twice.
      const reused = (step: Step) => {
        const own = steps.find(({ of, needs }) => of === step.of && needs === step.needs);
        return own ? { ...step, of: () => this.values[own.slot] } : step;
      };
      return {
        steps,
        asTitle: ofTitle.map(reused),
        classic: steps.filter(({ classic }) => classic).map(({ slot }) => slot),
        kind,
        behaviour: this.pooled.length > 0 && field.part !== "bookkeeping" ? behaviour(field.part) : undefined,
      };
    });
    const words = new WordReader(records);
    this.evidence = evidenceOf(plan).flatMap(({ type, evidence, fields }) => {
      const uses = evidence.measures
        .map(({ id }) => [id, { slot: slotOf(`${type}.${id}`), facts: factsOf(`${type}.${id}`) }] as const)
        .filter(([, { slot, facts }]) => slot >= 0 || (facts !== 0 && this.combinations.length > 0));
      return uses.length > 0
        ? { reader: new EvidenceReader(records, plan, evidence, fields, words), uses: new Map(uses) }
        : [];
    });
  }

  compare(a: number, b: number): Float64Array {
    const { pair, values, fields } = this;
    const title = this.titleOf(a, b);
    pair.select(a, b);
    this.align();
    values.fill(0);

    const sums = new FieldSums();
    let classicSum = 0;
    let classicCount = 0;
    for (let field = 0; field < fields.length; field++) {
      const { steps, asTitle, classic, kind, behaviour } = fields[field];
      pair.focus(field);
      pair.sumWords();
      this.measure(steps);
      if (pair.present < 2) continue;
      if (field === title) this.measure(asTitle);
      if (behaviour) sums.add(pair, kind, behaviour, field === title);
      for (const slot of classic) classicSum += values[slot];
      classicCount += classic.length;
    }
    pair.focusOnRecords();
    this.measure(this.ofRecord);
    for (const { of, slot } of this.pooled) values[slot] = of(sums);
    if (this.meanSlot >= 0) values[this.meanSlot] = classicSum / Math.max(1, classicCount);
    this.weighEvidence();
    this.weighMention(a, b);
    return values;
  }

  /** The field that the title's features read for this pair, or -1. */
  titleOf(a: number, b: number): number {
    const { cells, fieldCount } = this.records;
    const isInBoth = (field: number) =>
      cells[a * fieldCount + field] !== NO_VALUE && cells[b * fieldCount + field] !== NO_VALUE;
    return this.titles.find(isInBoth) ?? -1;
  }

  /** Aligns the selected pair, and lists its terms. */
  align(): void {
    this.pair.align();
    this.termCount = listTerms(this.pair, this.terms);
  }

  private measure(steps: Step[]): void {
    const { pair, values } = this;
    for (let i = 0; i < steps.length; i++) {
      const step = steps[i];
      values[step.slot] = pair.present < step.needs ? 0 : step.of(pair);
    }
  }

  /** The first record is taken for the row, unless it is of the reference. */
  private weighMention(a: number, b: number): void {
    if (!this.mentions) return;
    const { mention, source, steps } = this.mentions;
    const merit = this.records.sourceOf[a] === source ? mention.find(b, a) : mention.find(a, b);
    if (merit > 0) for (const { of, slot } of steps) this.values[slot] = of(mention);
  }

  private weighEvidence(): void {
    const { pair, values } = this;
    let facts = 0;
    for (const { reader, uses } of this.evidence) {
      const found = reader.compare(pair.wordsA, pair.wordsB);
      for (const id in found) {
        const use = uses.get(id);
        if (use && use.slot >= 0) values[use.slot] = found[id];
        facts |= use?.facts ?? 0;
      }
    }
    for (const { slot, named, needed } of this.combinations) values[slot] = Number((facts & named) === needed);
  }
}
