import { cardinalityOf } from "../../labels/cardinality.ts";
import type { Outcome } from "../../predict/predict.ts";
import type { Plan } from "../../schema/field.ts";
import { counted, listed } from "../../wording.ts";

function duplicatesIn({ dataset, distinct }: Outcome): string[] {
  if (dataset.within.includes(true)) return [];
  const free = dataset.sources.filter((_, source) => distinct[source]).map(({ sheet }) => sheet.name);
  const which =
    free.length === distinct.length
      ? "no table has duplicates of its own"
      : free.length === 0
        ? "every table may have duplicates of its own"
        : `only ${free.join(" and ")} ${free.length === 1 ? "is" : "are"} free of duplicates`;
  return [`${which} (${dataset.linking ? `${cardinalityOf(distinct)}; see --cardinality` : "see --within"})`];
}

function entitySizes({ clusterOf, clusterCount, matchCount }: Outcome): string {
  if (matchCount === 0) return "nothing matches (see --threshold)";
  const sizes = new Int32Array(clusterCount);
  for (const cluster of clusterOf) sizes[cluster]++;
  return `an entity has up to ${counted(
    sizes.reduce((most, size) => Math.max(most, size)),
    "record",
  )} (see --threshold)`;
}

export function describeFields({ fields, reference }: Plan): string {
  const types = fields.map(({ name, type }) => (name === type ? name : `${name} as ${type}`));
  return `Compared ${types.length > 8 ? counted(types.length, "field") : types.join(", ")} (see selfsame init${reference ? " --join" : ""}).`;
}

/** What was read from the tables' shape, in a line, with the way to overrule each part. */
export function describeAssumptions(outcome: Outcome, ignored: string[]): string {
  const bookkeeping =
    ignored.length > 0 ? [`${listed(ignored)} ${ignored.length === 1 ? "is" : "are"} bookkeeping`] : [];
  const parts = [...duplicatesIn(outcome), entitySizes(outcome), ...bookkeeping];
  return `Assumed that ${parts.join("; ")}. ${describeFields(outcome.model.plan)}`;
}
