import { CARDINALITIES, distinctSources } from "../labels/cardinality.ts";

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
  return { ...classifier, features };
}

/** Format 1 listed every field's columns as `left` and `right`, even for one table, and knew no source's name. */
function withSources(plan: unknown, sources: string[]): unknown {
  if (!isObject(plan) || !Array.isArray(plan.fields)) return plan;
  const listed = (columns: unknown) => (isObject(columns) ? sources.map((source) => columns[source]) : columns);
  const fields = plan.fields.map((field: unknown) => {
    if (!isObject(field)) return field;
    const { left, right, fillColumns, extractColumns, ...rest } = field;
    const derived = { fillColumns: listed(fillColumns), extractColumns: listed(extractColumns) };
    return { ...rest, columns: listed({ left, right }), ...derived };
  });
  return { sources, ...plan, fields };
}

function fromFormat1({ linking, context, ...model }: Json): Json {
  const within = linking === true ? [false, false] : linking === false ? [true] : undefined;
  const rivals = { [linking ? "across" : "within"]: withIds(context) };
  const cardinality = CARDINALITIES.find((name) => isObject(model.summary) && model.summary.cardinality === name);
  const distinct = linking ? distinctSources(cardinality ?? "many-to-many") : [false];
  const plan = withSources(model.plan, linking ? ["left", "right"] : ["left"]);
  return { ...model, version: 2, plan, within, distinct, pair: withIds(model.pair), rivals };
}

/** The mean of two classifiers' numbers, wherever they stand. A feature that only one has is 0 in the other. */
function meanOf(x: unknown, y: unknown): unknown {
  if (typeof x === "number") return (x + (typeof y === "number" ? y : 0)) / 2;
  if (isObject(x)) return Object.fromEntries(Object.keys(x).map((key) => [key, meanOf(x[key], isObject(y) && y[key])]));
  if (!Array.isArray(x) || !Array.isArray(y)) return Array.isArray(x) ? meanOf(x, []) : x;
  const twinOf = (item: unknown, list: unknown[]) =>
    list.find((other) => isObject(item) && isObject(other) && other.id === item.id);
  const onlyInY = y.filter((item) => isObject(item) && !twinOf(item, x));
  return [...x, ...onlyInY].map((item, at) => meanOf(item, isObject(item) ? at < x.length && twinOf(item, y) : y[at]));
}

/** Format 2 had smaller SVMs before the pair SVM, which can do without, and a rival SVM for each kind of pair. */
function fromFormat2({ pair, rivals, ...model }: Json): Json {
  const { across, within } = isObject(rivals) ? rivals : ({} as Json);
  const one = across && within ? meanOf(across, within) : (across ?? within);
  const pairs = across && within ? "all" : across ? "across" : "within";
  return {
    ...model,
    version: 3,
    pair: isObject(pair) ? { ...pair, screen: undefined } : pair,
    rivals: isObject(one) ? { ...one, pairs } : one,
  };
}

export function migrate(json: unknown): unknown {
  if (!isObject(json) || (json.version !== 1 && json.version !== 2)) return json;
  // Through JSON, which drops the keys that were left undefined.
  return JSON.parse(JSON.stringify(fromFormat2(json.version === 1 ? fromFormat1(json) : json)));
}
