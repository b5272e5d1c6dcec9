import type { Candidates } from "../blocking/pairs.ts";
import type { Plan } from "../schema/plan.ts";
import { type Corpus, rarity } from "../store/counts.ts";
import type { Classifier } from "./expansion.ts";
import type { Feature } from "./features.ts";

/**
 * A small SVM that drops hopeless candidates before their features are computed. It reads no text:
 * only which fields are equal or missing, and the similarity that blocking found.
 */
export interface Screen extends Classifier {
  /** A pair with lower log-odds is dropped. */
  cut: number;
}

/** No pair with better log-odds than this is ever dropped. */
export const HIGHEST_CUT = -4.5;

const BY_FIELD = [{ name: "equal", flag: true }, { name: "equal and rare" }, { name: "missing", flag: true }];

export function screenFeatures({ fields }: Plan): Feature[] {
  return [{ name: "similarity" }, ...fields.flatMap(({ name: field }) => BY_FIELD.map((each) => ({ field, ...each })))];
}

/** Gives the function from a candidate's position to the listed features. Their array is reused. */
export function screenMaker(
  corpus: Corpus,
  plan: Plan,
  { a, b, similarity }: Candidates,
  features: readonly Feature[],
) {
  const { fieldCount, values, valueRarity } = corpus;
  const offered = screenFeatures(plan);
  const sources = features.map(({ field, name }) =>
    offered.findIndex((each) => each.field === field && each.name === name),
  );
  const rarest = rarity(1, corpus.population);
  const all = new Float64Array(offered.length);
  const chosen = new Float64Array(features.length);
  return (pair: number): Float64Array => {
    all[0] = similarity[pair];
    for (let field = 0, at = 1; field < fieldCount; field++, at += BY_FIELD.length) {
      const cell = a[pair] * fieldCount + field;
      const own = values[cell];
      const other = values[b[pair] * fieldCount + field];
      const equal = own === other && own !== 0;
      all[at] = equal ? 1 : 0;
      all[at + 1] = equal ? valueRarity[cell] / rarest : 0;
      all[at + 2] = own === 0 || other === 0 ? 1 : 0;
    }
    for (let i = 0; i < chosen.length; i++) chosen[i] = all[sources[i]];
    return chosen;
  };
}
