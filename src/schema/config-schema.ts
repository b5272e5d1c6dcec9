import { z } from "zod";
import { findUnit, UNIT_SYMBOLS } from "../text/units.ts";
import { FIELD_TYPE_NAMES, FIELD_TYPES, type FieldType } from "../types/index.ts";
import { BOOKKEEPING } from "../types/type.ts";
import { compilePattern, type FieldOptions, listOf, MERGE_RULES, namedFields, type Plan } from "./field.ts";
import { TRANSLITERATED_TYPES } from "./scripts.ts";

function jsonSchemaOf(schema: z.ZodType) {
  return z.toJSONSchema(schema, { target: "draft-7", unrepresentable: "any" });
}

/** An object whose keys are the user's own. `z.record` would silently drop the key "__proto__". */
function named<T>(entry: z.ZodType<T>) {
  const { $schema: _, ...additionalProperties } = jsonSchemaOf(entry);
  return z
    .custom<Record<string, T>>((value) => typeof value === "object" && value !== null && !Array.isArray(value), {
      error: "expected an object",
    })
    .superRefine((record, context) => {
      for (const [key, value] of Object.entries(record)) {
        for (const issue of entry.safeParse(value, { reportInput: true }).error?.issues ?? []) {
          context.addIssue({ ...issue, path: [key, ...issue.path] } as z.core.$ZodSuperRefineIssue);
        }
      }
    })
    .meta({ type: "object", additionalProperties });
}

const names = z.union([z.string(), z.array(z.string())], { error: "expected a name or a list of names" });
const type = z.enum(FIELD_TYPE_NAMES).describe("What the field holds.");

const pattern = z.string().superRefine((source, context) => {
  try {
    compilePattern(source);
  } catch (error) {
    context.addIssue((error as SyntaxError).message);
  }
});

const extract = z.strictObject({ from: names, pattern });

const options = {
  part: z.string().min(1).describe("Which part of its type the field holds, such as the given of a name."),
  unit: z
    .string()
    .refine(findUnit, { error: ({ input }) => `"${input}" is no known unit. Use one of ${UNIT_SYMBOLS.join(", ")}` })
    .describe("The unit that a quantity is converted to, such as GB or kg."),
  fillFrom: names.describe("The fields or columns to look in when the value is missing."),
  extract: extract.describe("Takes the value out of another field or column with a regular expression."),
  alternatives: z
    .array(z.string())
    .describe("The columns whose cells each give a whole value, or list several. The closest pair of values counts."),
  transliterate: z
    .literal(["letters", "consonants", false])
    .describe("Spells every script and romanisation alike, by all the letters or by the consonants alone."),
  aliases: named(z.string()).describe("Spellings, each with the one to use in its place."),
  stopwords: z
    .union([z.boolean(), z.array(z.string())], { error: "expected true, false or a list of words" })
    .describe("Words to drop, or true for a short English list."),
  stem: z.boolean().describe("Whether to reduce English words to their stems."),
  dateOrder: z.enum(["dmy", "mdy"]).describe("Which comes first in 04/03/2020, where the values do not show it."),
  decimal: z.enum([".", ","]).describe("The decimal mark of 1,234, where the values do not show it."),
  tokenizer: z.string().min(1).describe("The name of a tokenizer passed to the library."),
  comparison: z.string().min(1).describe("The name of a comparison passed to the library."),
  encoder: z.string().min(1).describe("The sentence encoder for a text field."),
  merge: z.enum(MERGE_RULES).describe("How the values of a cluster's records become one."),
} satisfies Record<keyof FieldOptions, z.ZodType>;

const ofKind = (...kinds: string[]) => FIELD_TYPE_NAMES.filter((name) => kinds.includes(FIELD_TYPES[name].kind));

/** The options that only some types have. */
const TYPES_OF_OPTION: [keyof FieldOptions, FieldType[]][] = [
  ["unit", ["quantity"]],
  ["stopwords", ofKind("words", "name")],
  ["stem", ofKind("words", "name")],
  ["tokenizer", ofKind("words", "name", "exact")],
  ["alternatives", ofKind("words", "name", "exact").filter((name) => !FIELD_TYPES[name].joinedParts)],
  ["transliterate", TRANSLITERATED_TYPES],
  ["dateOrder", ofKind("date")],
  ["decimal", ofKind("number")],
  ["encoder", ["text"]],
];

function checkOptions(field: FieldOptions & { type: FieldType }, context: z.RefinementCtx): void {
  const parts = [...(FIELD_TYPES[field.type].parts ?? []), BOOKKEEPING];
  if (field.part !== undefined && !parts.includes(field.part)) {
    const message = `"${field.part}" is no part of ${field.type}. Remove it, or use one of ${parts.join(", ")}`;
    context.addIssue({ code: "custom", path: ["part"], message });
  }
  for (const [option, types] of TYPES_OF_OPTION) {
    if (field[option] === undefined || types.includes(field.type)) continue;
    const message = `this is an option of ${types.join(", ")} fields, not of ${field.type}. Remove it or change the type`;
    context.addIssue({ code: "custom", path: [option], message });
  }
}

const anyOptions = z.strictObject(options).partial().shape;

const field = z.strictObject({
  type,
  columns: named(names).optional().describe("The column or columns of each source, by its name, or [] if it has none."),
  left: names.optional().describe("The column or columns of the left or only table. By default, the field's name."),
  right: names.optional().describe("The column or columns of the right table, or [] if it has none."),
  ...anyOptions,
});

export const idSchema = z.union([z.string(), named(z.string().optional())], {
  error: 'expected the name of a column, or one for each source: { "crm": ..., "shop": ... }',
});
const keys = z.array(z.array(z.string()).min(1));
const blocking = z.strictObject({
  keys: keys.optional().describe("Lists of fields. Records that agree on a whole list become candidates."),
});

const rules = z.strictObject({
  matchIfEqual: keys.optional().describe("Lists of fields. Records that agree on a whole list match."),
  apartIfDifferent: z.array(z.string()).optional().describe("Records that differ in one of these fields stay apart."),
  apartIfFurther: named(z.number().min(0))
    .optional()
    .describe("Records that are further apart in a field stay apart: in days, in metres, or in an amount's own unit."),
});

const missing = named(z.array(z.string())).describe("By column or field, the cells that stand for no value.");

const merge = z
  .strictObject({
    newestBy: names.describe("The column that says when each row was written, or each table's."),
    preferSources: z.array(z.string()).describe("Sources from the most trusted down."),
    wholeRow: z.boolean().describe("Whether to take one row entire."),
    together: keys.describe("Lists of columns that each come from one row."),
    columns: named(z.enum(MERGE_RULES)).describe("Rules for single columns, which overrule the rest."),
  })
  .partial();

export const configSchema = z
  .strictObject({
    $schema: z.string().optional(),
    id: idSchema.optional().describe("The id column, or one for each table."),
    fields: named(field.superRefine(checkOptions)).optional().describe("The fields by name. Inferred if absent."),
    blocking: blocking.optional(),
    rules: rules.optional().describe("What outranks the model. A missing value triggers no rule."),
    missing: missing.optional(),
    ignore: z.array(z.string()).optional().describe("Columns or fields that are not compared."),
    merge: merge.optional().describe("How a cluster's rows become one record."),
  })
  .meta({ title: "selfsame config" });

/** The keys allowed in the object at a path of a config. */
export function keysAt(path: PropertyKey[]): string[] {
  if (path.length === 0) return Object.keys(configSchema.shape);
  if (path[0] === "fields") return Object.keys(path.length === 2 ? field.shape : extract.shape);
  return Object.keys(path[0] === "rules" ? rules.shape : path[0] === "merge" ? merge.shape : blocking.shape);
}

/** The content of config.schema.json. */
export function configJsonSchema(): object {
  return jsonSchemaOf(configSchema);
}

const columns = z.array(z.array(z.string()));

const plannedField = z
  .strictObject({
    name: z.string(),
    type,
    columns,
    ...anyOptions,
    fillColumns: columns.optional(),
    extractColumns: columns.optional(),
  })
  .superRefine(checkOptions)
  .refine((planned) => planned.type !== "quantity" || planned.unit !== undefined, "a quantity needs a unit");

const scale = z.strictObject({
  source: z.string(),
  column: z.string(),
  type: z.enum(["date", "money", "number"]),
  dateOrder: options.dateOrder,
  decimal: options.decimal,
  serials: z.boolean(),
});

/** Checks the plan in a model file. */
export const planSchema: z.ZodType<Plan> = z
  .strictObject({
    sources: z.array(z.string()).min(1),
    fields: z.array(plannedField).min(1),
    keys,
    rules: rules.optional(),
    missing: missing.optional(),
    merge: merge.extend({ scales: z.array(scale) }).optional(),
    titles: z.array(z.string()).optional(),
    reference: z
      .strictObject({ source: z.number().int().min(0), name: z.string().optional(), details: z.array(z.string()) })
      .optional(),
  })
  .refine(({ fields }) => new Set(fields.map(({ name }) => name)).size === fields.length, "two fields have one name")
  .refine(
    ({ keys, rules, titles = [], reference, fields }) =>
      [...namedFields(keys, rules), ...titles, ...(reference?.details ?? []), ...listOf(reference?.name)].every((key) =>
        fields.some(({ name }) => name === key),
      ),
    "a blocking key, a rule or a title names no field",
  )
  .refine(
    ({ sources, fields }) =>
      fields
        .flatMap((field) => [field.columns, field.fillColumns, field.extractColumns])
        .every((lists) => lists === undefined || lists.length === sources.length),
    "a field does not list its columns for each source",
  );
