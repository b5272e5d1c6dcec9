import { z } from "zod";
import { KEY_PARTS, type KeyPart, MOST_TERMS_IN_A_KEY } from "../block/learned-keys.ts";
import { InputError } from "../errors.ts";
import { type Feature, featureKey, listFeatures } from "../features/features.ts";
import { RIVAL_MEASURES } from "../features/rivals.ts";
import { CARDINALITIES } from "../labels/cardinality.ts";
import { BLOCKING } from "../parameters.ts";
import { idSchema, planSchema } from "../schema/config-schema.ts";
import { type Classifier, widthOf } from "../score/classifier.ts";
import { quoted } from "../wording.ts";
import { migrate } from "./migrate.ts";
import { FORMAT, type Model, VERSION } from "./model.ts";

const rate = z.number().min(0).max(1);
const count = z.number().int().min(0);
const weight = z.number().min(-1e6).max(1e6);

const classifier = {
  bias: weight,
  features: z.array(
    z.strictObject({
      field: z.string().optional(),
      id: z.string(),
      flag: z.boolean().optional(),
      cheap: z.boolean().optional(),
      weights: z.array(weight),
      typical: weight,
    }),
  ),
};

const keyTerm = z.strictObject({ field: z.string(), part: z.enum(Object.keys(KEY_PARTS) as KeyPart[]) });
const learnedKey = z.array(keyTerm).min(1).max(MOST_TERMS_IN_A_KEY);
const tokens = z.array(z.strictObject({ word: z.string().min(1), in: z.enum(["one", "both"]), weight }));
const sha256 = z.string().regex(/^[0-9a-f]{64}$/);

const modelSchema = z.strictObject({
  format: z.literal(FORMAT),
  version: z.literal(VERSION),
  summary: z.strictObject({
    labels: z.enum(["complete", "partial", "none"]),
    records: count,
    candidates: count,
    truePairs: count,
    truePairsKept: count,
    precision: rate.optional(),
    recall: rate.optional(),
    f1: rate.optional(),
    threshold: rate,
    cardinality: z.enum(CARDINALITIES).optional(),
  }),
  within: z.array(z.boolean()).min(1),
  distinct: z.array(z.boolean()).min(1),
  id: idSchema.optional(),
  entityColumn: z.string().optional(),
  plan: planSchema,
  encoders: z.array(
    z.strictObject({
      name: z.string(),
      hash: sha256,
      revision: z.string().optional(),
      tokenizerHash: sha256.optional(),
    }),
  ),
  blocking: z.strictObject({
    entitySize: count,
    lookAlikes: count.max(BLOCKING.mostLookAlikes),
    leastSimilarity: rate.optional(),
    keySets: z.array(z.strictObject({ records: count, keys: z.array(learnedKey) })).optional(),
  }),
  pair: z.strictObject({
    ...classifier,
    tokens,
    population: count,
    cheapStage: z.strictObject({ slope: weight, intercept: weight, cut: weight, sure: weight }).optional(),
  }),
  rivals: z
    .strictObject({ ...classifier, overlapRange: z.tuple([rate, rate]), pairs: z.enum(["across", "within", "all"]) })
    .optional(),
  calibration: z.strictObject({ slope: weight.positive(), intercept: weight }),
});

/** Each feature must be one that can be computed, stand once, and have a weight for each of its columns. */
function faultIn({ features }: Classifier, offered: Feature[]): string | undefined {
  const widths = new Map(offered.map((feature) => [featureKey(feature), widthOf(feature)]));
  for (const feature of features) {
    const label = quoted(featureKey(feature));
    if (!widths.has(featureKey(feature))) return `the feature ${label} is unknown, or stands twice`;
    if (widths.get(featureKey(feature)) !== feature.weights.length)
      return `the feature ${label} has the wrong number of weights`;
    widths.delete(featureKey(feature));
  }
}

function faultOf({ pair, plan, rivals, encoders, blocking }: Model): string | undefined {
  const unrecorded = plan.fields.find(({ encoder }) => encoder && !encoders.some(({ name }) => name === encoder));
  if (unrecorded) return `the encoder of the field ${quoted(unrecorded.name)} has no hash`;
  const terms = blocking.keySets?.flatMap(({ keys }) => keys.flat());
  const stray = terms?.find(({ field }) => !plan.fields.some(({ name }) => name === field));
  if (stray) return `a blocking key has the unknown field ${quoted(stray.field)}`;
  return faultIn(pair, listFeatures(plan)) ?? (rivals && faultIn(rivals, RIVAL_MEASURES));
}

export function checkModel(json: unknown, source: string): Model {
  const head = z.object({ format: z.literal(FORMAT), version: z.unknown() }).safeParse(json);
  if (!head.success)
    throw new InputError(`${source} is not a selfsame model.\nGive a file that "selfsame train" wrote.`);
  const { version } = head.data;
  if (typeof version === "number" && version > VERSION) {
    throw new InputError(
      `${source} is in model format ${version}, and this release reads up to ${VERSION}.\nUpdate selfsame to open it.`,
    );
  }
  const current = migrate(json);
  const parsed = modelSchema.safeParse(current);
  const issue = parsed.error?.issues[0];
  const fault = parsed.success ? faultOf(parsed.data) : `at ${quoted(issue?.path.join(".") ?? "")}, ${issue?.message}`;
  // The original is kept, not the parser's copy, so that a loaded model saves to the same bytes.
  if (fault === undefined) return structuredClone(current) as Model;
  throw new InputError(`${source} is damaged: ${fault}.\nRestore it from a copy, or train again.`);
}
