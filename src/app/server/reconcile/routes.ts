import { z } from "@hono/zod-openapi";
import type { Context, MiddlewareHandler } from "hono";
import { nameKey } from "../../../table/sheet.ts";
import { noEntity, refusal } from "../refusal.ts";
import { checkBatch, count, EntityId, guarded, json, REFUSALS, refused, type Service } from "../routes/service.ts";
import { manifest } from "./manifest.ts";
import { preview } from "./preview.ts";
import { Asking, ENTITY_TYPE, Proposal, Suggestions } from "./schemas.ts";

const SUGGESTIONS = 10;
/** Every page is cut from this many, since a search for more may rank them otherwise. */
const MOST_SUGGESTIONS = 50;
const tags = ["Reconciliation Service API 0.2"];

/** A proxy that ends TLS says so. The header changes nothing but the links that its own sender gets. */
function baseOf(c: Context): string {
  return `${c.req.header("x-forwarded-proto") === "https" ? "https" : "http"}://${new URL(c.req.url).host}`;
}

function addEndpoint(service: Service): void {
  const { app, reader, browser, guards, queuedRecords } = service;
  async function answer({ queries, extend }: z.infer<typeof Asking>): Promise<Record<string, unknown> | undefined> {
    if (queries && extend) throw refusal(400, "extend: Send either queries or extend, not both.");
    const [field, size] = queries ? ["queries", Object.keys(queries).length] : ["extend.ids", extend?.ids.length ?? 0];
    checkBatch(field, size);
    return queuedRecords.use(size, async () =>
      queries ? reader.call("reconcile", queries) : extend && browser.call("extend", extend),
    );
  }

  // The manifest is how a client learns that it needs a token, so it needs none. A wrong one is still refused.
  const openToManifest: MiddlewareHandler = async (c, next) => {
    if (c.req.query("queries") !== undefined || c.req.query("extend") !== undefined) return guards.reading(c, next);
    if (c.req.header("authorization") !== undefined) guards.checkToken(c);
    return next();
  };
  const route = {
    ...guarded(service, "reading"),
    tags,
    path: "/reconcile",
    responses: { 200: json("As the specification has it.", z.record(z.string(), z.unknown())), ...REFUSALS },
  };
  app.openapi(
    {
      ...route,
      middleware: openToManifest,
      method: "get",
      operationId: "reconcileByAddress",
      summary: "The manifest, or else the answer to `queries` or `extend`.",
      request: { query: Asking },
    },
    async (c) => c.json((await answer(c.req.valid("query"))) ?? manifest(service, baseOf(c)), 200),
  );
  app.openapi(
    {
      ...route,
      method: "post",
      operationId: "reconcile",
      summary: "The answer to `queries` or `extend`.",
      request: { body: { required: true, content: { "application/x-www-form-urlencoded": { schema: Asking } } } },
    },
    async (c) => {
      const answered = await answer(c.req.valid("form"));
      if (!answered) throw refusal(400, "queries: The form needs this field, or extend.");
      return c.json(answered, 200);
    },
  );
}

export function addReconciliation(service: Service): void {
  const { app, reader, browser, access } = service;
  const reading = { ...guarded(service, "reading"), tags, method: "get" as const };
  addEndpoint(service);

  app.openapi(
    {
      ...reading,
      path: "/reconcile/suggest/{kind}",
      operationId: "suggest",
      summary: "Entities by any of their values, whole or in part. Properties and types by their names.",
      request: {
        params: z.object({ kind: z.enum(["entity", "property", "type"]) }),
        query: z.object({ prefix: z.string().default(""), cursor: count(0).default(0) }),
      },
      responses: { 200: json("Up to ten, after the first `cursor`.", Suggestions), ...REFUSALS },
    },
    async (c) => {
      const [{ kind }, { prefix, cursor }] = [c.req.valid("param"), c.req.valid("query")];
      const fits = ({ name }: { name: string }) => nameKey(name).includes(nameKey(prefix));
      const found =
        kind === "entity"
          ? await browser.call("suggest", prefix, MOST_SUGGESTIONS)
          : (kind === "type" ? [ENTITY_TYPE] : await reader.call("properties")).filter(fits);
      return c.json({ result: found.slice(cursor, cursor + SUGGESTIONS) }, 200);
    },
  );

  app.openapi(
    {
      ...reading,
      path: "/reconcile/properties",
      operationId: "proposeProperties",
      summary: "The columns that data extension can fetch.",
      request: { query: z.object({ type: z.string().default(ENTITY_TYPE.id), limit: count(1).optional() }) },
      responses: { 200: json("The properties.", Proposal), ...REFUSALS },
    },
    async (c) => {
      const { type, limit } = c.req.valid("query");
      return c.json({ type, limit, properties: (await reader.call("properties")).slice(0, limit) }, 200);
    },
  );

  const policy = `default-src 'none'; style-src 'unsafe-inline'; frame-ancestors ${["'self'", ...access.origins].join(" ")}`;
  app.openapi(
    {
      ...reading,
      path: "/reconcile/preview/{id}",
      operationId: "preview",
      summary: "An entity as a small page, to show in a frame.",
      request: { params: EntityId },
      responses: {
        200: { description: "The page.", content: { "text/html": { schema: z.string() } } },
        404: refused("There is no such entity."),
        ...REFUSALS,
      },
    },
    async (c) => {
      const { id } = c.req.valid("param");
      const entity = await reader.call("entityCalled", id);
      if (!entity) throw noEntity(id);
      return c.html(preview(entity).markup, 200, { "Content-Security-Policy": policy });
    },
  );
}
