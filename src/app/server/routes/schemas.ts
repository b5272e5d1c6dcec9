/** These check requests, and make the OpenAPI document. */
import { z } from "@hono/zod-openapi";
import { LIMITS } from "../limits.ts";

/** JSON.parse has already rounded a longer whole number, and a rounded id or phone number is another one. */
const exactNumber = z
  .number()
  .refine((value) => !Number.isInteger(value) || Number.isSafeInteger(value), "Send so long a number as text");
/** An escape in JSON can spell half a character, which UTF-8 cannot store. */
const wholeText = z.string().refine((text) => !/\p{Surrogate}/u.test(text), "Expected text with no lone surrogate");
const SINGLE = [wholeText, exactNumber, z.boolean(), z.null()] as const;
const value = z.union([...SINGLE, z.array(z.union(SINGLE))], {
  error: 'Expected text, a number, a boolean, null or a list of those. Write a nested column as "address.city"',
});

export const GivenRecord = z
  .record(z.string(), value)
  .openapi("Record", { description: "Values by column.", example: { name: "Bob Smith", phone: "020 7946 0011" } });

const keyPart = z.string().regex(/^\S(?:[\s\S]*\S)?$/, "Expected text with no space at either end");
export const RecordPath = z.object({ source: keyPart, id: keyPart });
const RecordKey = z.object({ source: z.string(), id: z.string() });
const Cells = z.record(z.string(), z.string());
export const Verdict = z.object({ left: RecordKey, right: RecordKey, match: z.boolean() }).openapi("Verdict");
export const GivenVerdict = Verdict.extend({
  seen: z
    .strictObject({ left: Cells.optional(), right: Cells.optional(), match: z.boolean().nullable().optional() })
    .optional()
    .describe("The two records' values and the earlier verdict, null for none, as they were seen."),
});
export const PairPath = z.object({ leftSource: keyPart, leftId: keyPart, rightSource: keyPart, rightId: keyPart });

export const Lookup = z.strictObject({
  records: z.array(GivenRecord).openapi({ maxItems: LIMITS.batch }),
  limit: z.int().min(1).max(LIMITS.candidates).optional().describe("The most entities for each record; 5 by default."),
});

const StoredRecord = RecordKey.extend({ record: Cells });

const Candidate = StoredRecord.extend({
  entityId: z.int(),
  score: z.number().min(0).max(1).describe("The probability that the query and the record describe the same thing."),
  match: z.boolean(),
}).openapi("Candidate");

export const Results = z.object({
  results: z.array(z.object({ candidates: z.array(Candidate) })),
  warnings: z
    .array(z.string())
    .optional()
    .describe("What was odd about the records, such as a column that the index does not have."),
});

export const Entity = z.object({ id: z.int(), records: z.array(StoredRecord), merged: Cells }).openapi("Entity");

const Change = z
  .object({
    sequence: z.int(),
    change: z.enum(["create", "add", "update", "move", "merge", "split", "remove", "keep"]),
    entityId: z.int(),
    otherEntityId: z.int().optional(),
    source: z.string().optional(),
    id: z.string().optional(),
  })
  .openapi("Change");

export const Written = z
  .object({ entityId: z.int(), changes: z.array(Change), warnings: z.array(z.string()).optional() })
  .openapi("Written");

export const Feed = z.object({
  changes: z.array(Change),
  next: z.int().describe("The `since` of the next page."),
  more: z.boolean().describe("Whether that page has changes already."),
});
