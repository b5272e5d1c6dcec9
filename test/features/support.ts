import { listFeatures } from "../../src/features/features.ts";
import { FeatureMaker } from "../../src/features/maker.ts";
import { preparedOf, typed } from "../blocking/support.ts";

/** Gives the function from two rows' numbers to their features, by name. */
export async function comparerOf(types, rows) {
  const { corpus, plan, copies } = await preparedOf(typed(types), rows);
  const features = listFeatures(plan);
  const maker = new FeatureMaker(corpus, plan, features);
  const compare = (a, b) => {
    const values = maker.compare(copies.recordOf[a], copies.recordOf[b]);
    return Object.fromEntries(features.map((feature, i) => [featureLabel(feature), values[i]]));
  };
  return { compare, features };
}
