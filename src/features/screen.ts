import type { Plan } from "../schema/field.ts";
import { type CountedRecords, rarity, rarityOf } from "../store/counts.ts";
import { NO_VALUE } from "../store/records.ts";
import { type Feature, featureKey } from "./features.ts";

const BY_FIELD = [{ id: "equal", flag: true }, { id: "equal-and-rare" }, { id: "missing", flag: true }];

/** The screen reads no text: only which fields are equal or missing, and the similarity that blocking found. */
export function screenFeatures({ fields }: Plan): Feature[] {
  return [{ id: "similarity" }, ...fields.flatMap(({ name: field }) => BY_FIELD.map((each) => ({ field, ...each })))];
}

/** Gives the function from a pair to the listed features. Their array is reused. */
export function screenMaker(records: CountedRecords, plan: Plan, features: readonly Feature[]) {
  const { fieldCount, cells, counts } = records;
  const offered = screenFeatures(plan).map(featureKey);
  const sources = features.map((feature) => offered.indexOf(featureKey(feature)));
  const rarest = rarity(1, counts.population);
  const all = new Float64Array(offered.length);
  const chosen = new Float64Array(features.length);

  return (a: number, b: number, similarity: number): Float64Array => {
    all[0] = similarity;
    for (let field = 0, at = 1; field < fieldCount; field++, at += BY_FIELD.length) {
      const own = cells[a * fieldCount + field];
      const other = cells[b * fieldCount + field];
      const equal = own === other && own !== NO_VALUE;
      all[at] = equal ? 1 : 0;
      all[at + 1] = equal ? rarityOf(records, counts.values[own]) / rarest : 0;
      all[at + 2] = own === NO_VALUE || other === NO_VALUE ? 1 : 0;
    }
    for (let i = 0; i < chosen.length; i++) chosen[i] = all[sources[i]];
    return chosen;
  };
}
