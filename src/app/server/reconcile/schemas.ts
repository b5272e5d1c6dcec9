/** The messages of the Reconciliation Service API 0.2. */
import { z } from "@hono/zod-openapi";
import { LIMITS } from "../limits.ts";

/** An index holds one kind of thing, so every entity has this type, and a query's type changes nothing. */
export const ENTITY_TYPE = { id: "entity", name: "Entity" };

const value = z.union([z.string(), z.number(), z.boolean(), z.object({ id: z.string(), name: z.string().optional() })]);

const Query = z
  .object({
    // Clients send a cell of numbers as it is.
    query: z.union([z.string(), z.number().transform(String)]).optional(),
    type: z.union([z.string(), z.array(z.string())]).nullish(),
    limit: z
      .int()
      .min(1)
      .transform((limit) => Math.min(limit, LIMITS.candidates))
      .optional(),
    properties: z.array(z.object({ pid: z.string(), v: z.union([value, z.array(value)]) })).optional(),
    type_strict: z.enum(["any", "should", "all"]).optional(),
  })
  .refine(({ query, properties }) => query !== undefined || properties?.length, "Give a query or some properties");
export type Query = z.infer<typeof Query>;

/** Far more than a client's user picks, and it bounds the cells of an answer. */
const MOST_PROPERTIES = 100;

const Extension = z.object({
  ids: z.array(z.string()),
  properties: z
    .array(
      z.object({ id: z.string(), settings: z.object({ values: z.enum(["merged", "all"]).optional() }).optional() }),
    )
    .max(MOST_PROPERTIES),
});
export type Extension = z.infer<typeof Extension>;

/** A field of a form or an address whose text is JSON. */
const jsonText = <Schema extends z.ZodType>(description: string, schema: Schema) =>
  z
    .string()
    .transform((text, context): unknown => {
      try {
        return JSON.parse(text);
      } catch {
        context.addIssue({ code: "custom", message: "Expected JSON" });
        return z.NEVER;
      }
    })
    .pipe(schema)
    .optional()
    .openapi({ type: "string", description });

export const Asking = z.object({
  queries: jsonText("A batch of queries, as JSON.", z.record(z.string(), Query)),
  extend: jsonText("The ids and properties of a data extension query, as JSON.", Extension),
  callback: z
    .never("JSONP is not served. Use CORS, with --allow-origin")
    .optional()
    .openapi({ type: "string", description: "Refused: JSONP is not served." }),
});

const Item = z.object({ id: z.string(), name: z.string(), description: z.string().optional() });
export const Suggestions = z.object({ result: z.array(Item) });
export const Proposal = z.object({ type: z.string(), limit: z.int().optional(), properties: z.array(Item) });
