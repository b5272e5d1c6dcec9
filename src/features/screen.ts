import { CLOSER_LOOK, CloserLook } from "../comparison/closer-look.ts";
import type { Plan } from "../schema/field.ts";
import { type CountedRecords, rarity, rarityOf } from "../store/counts.ts";
import { NO_VALUE } from "../store/records.ts";
import { type Feature, featureKey } from "./features.ts";

const AT_A_GLANCE = [{ id: "equal", flag: true }, { id: "equal-and-rare" }, { id: "missing", flag: true }];
const BY_FIELD = [...AT_A_GLANCE, ...CLOSER_LOOK];

/** What takes only comparisons of whole numbers. */
export function glanceFeatures({ fields }: Plan): Feature[] {
  return fields.flatMap(({ name: field }) => AT_A_GLANCE.map((each) => ({ field, ...each })));
}

/** The screen sees which fields are equal or missing, the similarity that blocking found, and how unequal values differ. */
export function screenFeatures({ fields }: Plan, closer = true): Feature[] {
  const byField = closer ? BY_FIELD : AT_A_GLANCE;
  return [{ id: "similarity" }, ...fields.flatMap(({ name: field }) => byField.map((each) => ({ field, ...each })))];
}

/** Gives the function from a pair to the listed features. Their array is reused. */
export function screenMaker(records: CountedRecords, plan: Plan, features: readonly Feature[]) {
  const { fieldCount, cells, counts } = records;
  const offered = screenFeatures(plan).map(featureKey);
  const sources = Int32Array.from(features, (feature) => offered.indexOf(featureKey(feature)));
  const rarest = rarity(1, counts.population);
  const all = new Float64Array(offered.length);
  const chosen = new Float64Array(features.length);
  const isCloser = features.some(({ id }) => CLOSER_LOOK.some((each) => each.id === id));
  const spells = (name: string) => features.some(({ id, field }) => id === "spelling" && field === name);
  const looks = isCloser ? plan.fields.map(({ name }) => new CloserLook(records, spells(name))) : undefined;

  return (a: number, b: number, similarity: number): Float64Array => {
    all.fill(0);
    all[0] = similarity;
    for (let field = 0, at = 1; field < fieldCount; field++, at += BY_FIELD.length) {
      const own = cells[a * fieldCount + field];
      const other = cells[b * fieldCount + field];
      if (own === NO_VALUE || other === NO_VALUE) all[at + 2] = 1;
      else if (own === other) {
        all[at] = 1;
        all[at + 1] = rarityOf(records, counts.values[own]) / rarest;
      } else looks?.[field].compare(own, other, all, at + AT_A_GLANCE.length);
    }
    for (let i = 0; i < chosen.length; i++) chosen[i] = all[sources[i]];
    return chosen;
  };
}
