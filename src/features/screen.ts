import { AT_A_GLANCE, CLOSER_LOOK, CloserLook } from "../comparison/closer-look.ts";
import type { Plan } from "../schema/field.ts";
import { type CountedRecords, rarity, rarityOf } from "../store/counts.ts";
import { haveEqualText, NO_VALUE } from "../store/records.ts";
import { type Feature, featureKey } from "./features.ts";

const EQUALITY = [{ id: "equal", flag: true }, { id: "equal-and-rare" }, { id: "missing", flag: true }];
const [EQUAL, EQUAL_AND_RARE, MISSING] = EQUALITY.keys();
const SWAPPED = { id: "in-another-field", flag: true };
const BY_FIELD = [...EQUALITY, SWAPPED, ...CLOSER_LOOK];
/** A value is sought in so many other fields of its type. */
const MOST_SIBLINGS = 3;

const ofEachField = ({ fields }: Plan, measures: Feature[]): Feature[] =>
  fields.flatMap(({ name: field }) => measures.map((each) => ({ field, ...each })));

/** What takes only comparisons of whole numbers, and the characters of the values that differ. */
export const glanceFeatures = (plan: Plan): Feature[] => ofEachField(plan, [...EQUALITY, SWAPPED, ...AT_A_GLANCE]);

/** The screen sees which fields are equal or missing, the similarity that blocking found, and how unequal values differ. */
export function screenFeatures(plan: Plan, closer = true): Feature[] {
  return [{ id: "similarity" }, ...ofEachField(plan, closer ? BY_FIELD : EQUALITY)];
}

/** Computes the listed features of the screen or the glance. Most are 0, so it lists only the others. */
export class ScreenMaker {
  /** Of the pair last compared: each feature's place in the list, and its value. */
  readonly slots: Int32Array;
  readonly values: Float64Array;
  /** For each of `screenFeatures`, its place in the list, or -1. */
  private readonly slotOf: Int32Array;
  private readonly looks: CloserLook[];
  private readonly siblings: number[][];
  /** How many of the closer look's measures are taken. */
  private readonly depth: number;
  private readonly looked = new Float64Array(CLOSER_LOOK.length);
  private readonly rarest: number;

  constructor(
    private readonly records: CountedRecords,
    plan: Plan,
    features: readonly Feature[],
  ) {
    const listed = features.map(featureKey);
    this.slotOf = Int32Array.from(screenFeatures(plan), (feature) => listed.indexOf(featureKey(feature)));
    this.slots = new Int32Array(features.length + 1);
    this.values = new Float64Array(features.length + 1);
    const has = (id: string, field: string) => listed.includes(featureKey({ id, field }));
    this.looks = plan.fields.map(
      ({ name }) => new CloserLook(records, { spelling: has("spelling", name), amounts: has("amounts-near", name) }),
    );
    this.siblings = plan.fields.map(({ type }, field) =>
      [...plan.fields.keys()]
        .filter((other) => other !== field && plan.fields[other].type === type)
        .slice(0, MOST_SIBLINGS),
    );
    this.depth = 1 + CLOSER_LOOK.findLastIndex((measure) => features.some(({ id }) => id === measure.id));
    this.rarest = rarity(1, records.counts.population);
  }

  /** Gives how many features it listed. */
  compare(a: number, b: number, similarity: number): number {
    const { records, looked, depth } = this;
    const { fieldCount, cells, counts } = records;
    let count = this.add(0, 0, similarity);
    for (let field = 0, at = 1; field < fieldCount; field++, at += BY_FIELD.length) {
      const own = cells[a * fieldCount + field];
      const other = cells[b * fieldCount + field];
      if (own === NO_VALUE || other === NO_VALUE) count = this.add(count, at + MISSING, 1);
      else if (own === other) {
        count = this.add(count, at + EQUAL, 1);
        count = this.add(count, at + EQUAL_AND_RARE, rarityOf(records, counts.values[own]) / this.rarest);
      } else if (depth > 0) {
        if (depth > AT_A_GLANCE.length) this.looks[field].compare(own, other, looked);
        else this.looks[field].glance(own, other, looked);
        for (let i = 0; i < depth; i++) count = this.add(count, at + EQUALITY.length + 1 + i, looked[i]);
        if (this.isSwapped(field, a * fieldCount, b * fieldCount)) count = this.add(count, at + EQUALITY.length, 1);
      }
    }
    return count;
  }

  /** Whether either record has the other's value in another field. Their cells start at `a` and `b`. */
  private isSwapped(field: number, a: number, b: number): boolean {
    const { records } = this;
    const { cells } = records;
    const siblings = this.siblings[field];
    for (let i = 0; i < siblings.length; i++) {
      const other = siblings[i];
      if (cells[a + other] === cells[b + other]) continue;
      if (haveEqualText(records, cells[a + field], cells[b + other])) return true;
      if (haveEqualText(records, cells[b + field], cells[a + other])) return true;
    }
    return false;
  }

  private add(count: number, feature: number, value: number): number {
    const slot = this.slotOf[feature];
    this.slots[count] = slot;
    this.values[count] = value;
    return slot < 0 || value === 0 ? count : count + 1;
  }
}
