/** What the files of routes share. */

import { type OpenAPIHono, z } from "@hono/zod-openapi";
import type { Context } from "hono";
import { misspelt } from "../../../suggest.ts";
import { spellingKey } from "../../../table/sheet.ts";
import { quoted } from "../../../wording.ts";
import type { Access } from "../access.ts";
import type { Capacity } from "../capacity.ts";
import type { Guards } from "../guards.ts";
import { LIMITS } from "../limits.ts";
import { refusal } from "../refusal.ts";
import type { IndexThread } from "../threads/index-thread.ts";

export interface Service {
  app: OpenAPIHono;
  /** The name of the index's file. */
  name: string;
  version: string;
  access: Access;
  guards: Guards;
  queuedRecords: Capacity;
  /** Lookups, and other reads that are over at once. */
  reader: IndexThread;
  /** Searches, explanations and data extension, which a lookup should not wait for. */
  browser: IndexThread;
  /** Without --write it is the reader, and the guards let no write through. */
  writer: IndexThread;
}

const Refusal = z.object({ error: z.string() }).openapi("Refusal");

export const json = <Schema extends z.ZodType>(description: string, schema: Schema) => ({
  description,
  content: { "application/json": { schema } },
});

export const refused = (description: string) => json(description, Refusal);

export const jsonBody = <Schema extends z.ZodType>(description: string, schema: Schema) => ({
  ...json(description, schema),
  required: true,
});

export const REFUSALS = {
  400: refused("The request is wrong. The message starts with the field."),
  401: refused("The token is missing or wrong."),
  403: refused("A foreign Host or Origin, or a write to a read-only service."),
  413: refused("The body or the batch is too large."),
  429: refused("Too much work is queued. Nothing was done."),
};

/** A route's guard, and what the OpenAPI document says of it. */
export const guarded = ({ access, guards }: Service, kind: "reading" | "writing") => ({
  middleware: guards[kind],
  security: access.token === undefined ? [] : [{ token: [] }],
});

/** A whole number in an address. */
export const count = (least: number, most = Number.MAX_SAFE_INTEGER) =>
  z.coerce.number().int().min(least).max(most).openapi({ type: "integer", minimum: least, maximum: most });

export const EntityId = z.object({ id: z.string().regex(/^\d+$/, "An entity's id is a whole number") });

export function checkBatch(field: string, size: number): void {
  if (size > LIMITS.batch) throw refusal(413, `${field}: A batch may have ${LIMITS.batch}, and this one has ${size}.`);
}

/** Refuses a misspelt parameter of the address, which would go unheard. Clients add others of their own, against caches. */
export function checkParameters(c: Context, known: string[]): void {
  for (const name of Object.keys(c.req.query()).filter((given) => !known.includes(given))) {
    const meant = misspelt(spellingKey(name), known.map(spellingKey));
    if (meant) throw refusal(400, `${name}: There is no such parameter. Did you mean ${quoted(meant)}?`);
  }
}
