import { CARDINALITIES, distinctSources } from "../cluster/cardinality.ts";

/** Brings the JSON of an earlier model format up to the current one. The result is checked like any other model. */

type Json = Record<string, unknown>;

const isObject = (value: unknown): value is Json =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Format 1 knew a feature by its display name, from which its id was made. */
function idOf(name: string): string {
  if (name.startsWith("compared by ")) return "own-comparison";
  return (
    name
      .toLowerCase()
      .replaceAll("'", "")
      .match(/[a-z0-9]+/g) ?? []
  ).join("-");
}

function withIds(classifier: unknown): unknown {
  if (!isObject(classifier) || !Array.isArray(classifier.features)) return classifier;
  const features = classifier.features.map((feature: unknown) => {
    if (!isObject(feature) || typeof feature.name !== "string") return feature;
    const { field, name, ...rest } = feature;
    return { field, id: idOf(name), ...rest };
  });
  return { ...classifier, features, screen: withIds(classifier.screen) };
}

function fromFormat1({ linking, context, ...model }: Json): Json {
  const within = linking === true ? [false, false] : linking === false ? [true] : undefined;
  const rivals = { [linking ? "across" : "within"]: withIds(context) };
  const cardinality = CARDINALITIES.find((name) => isObject(model.summary) && model.summary.cardinality === name);
  const distinct = linking ? distinctSources(cardinality ?? "many-to-many") : [false];
  return { ...model, version: 2, within, distinct, pair: withIds(model.pair), rivals };
}

export function migrate(json: unknown): unknown {
  // Through JSON, which drops the keys that were left undefined.
  return isObject(json) && json.version === 1 ? JSON.parse(JSON.stringify(fromFormat1(json))) : json;
}
