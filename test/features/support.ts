import { listFeatures } from "../../src/features/features.ts";
import { FeatureMaker } from "../../src/features/maker.ts";
import { preparedOf, typed } from "../support/records.ts";

export const featureLabel = ({ field, name }) => (field === undefined ? name : `${field}: ${name}`);

/** Gives the function from two rows' numbers to their features, by name. */
export async function comparerOf(types, rows) {
  const { records, plan, copies } = await preparedOf(typed(types), rows);
  const features = listFeatures(plan);
  const maker = new FeatureMaker(records, plan, features);
  const compare = (a, b) => {
    const values = maker.compare(copies.recordOf[a], copies.recordOf[b]);
    return Object.fromEntries(features.map((feature, i) => [featureLabel(feature), values[i]]));
  };
  return { compare, features };
}
