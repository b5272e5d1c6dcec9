import { z } from "@hono/zod-openapi";
import { LIMITS } from "../limits.ts";
import { blaming, noEntity } from "../refusal.ts";
import { Entity, Feed, Lookup, Results } from "./schemas.ts";
import {
  checkBatch,
  checkParameters,
  count,
  EntityId,
  guarded,
  json,
  jsonBody,
  REFUSALS,
  refused,
  type Service,
} from "./service.ts";

export function addReads(service: Service): void {
  const { app, reader, queuedRecords } = service;
  const reading = guarded(service, "reading");

  app.openapi(
    {
      ...reading,
      method: "post",
      path: "/lookup",
      operationId: "lookup",
      summary: "Find the entities that records may belong to. Nothing changes.",
      request: { body: jsonBody("Records, each with any of the index's columns.", Lookup) },
      responses: { 200: json("For each record in turn, its candidates from the best.", Results), ...REFUSALS },
    },
    async (c) => {
      const { records, limit } = c.req.valid("json");
      checkBatch("records", records.length);
      const { results, warnings } = await queuedRecords.use(records.length, () =>
        blaming("records", reader.call("lookup", records, limit)),
      );
      return c.json(
        { results: results.map((candidates) => ({ candidates })), ...(warnings.length > 0 && { warnings }) },
        200,
      );
    },
  );

  app.openapi(
    {
      ...reading,
      method: "get",
      path: "/entities/{id}",
      operationId: "getEntity",
      summary: "An entity's records, and the merged one.",
      request: { params: EntityId },
      responses: {
        200: json("The entity.", Entity),
        301: { description: "It was merged into the entity at Location." },
        404: refused("There never was such an entity, or all its records were removed."),
        ...REFUSALS,
      },
    },
    async (c) => {
      const asked = c.req.valid("param").id;
      const entity = await reader.call("entityCalled", asked);
      if (!entity) throw noEntity(asked);
      const { id, records, merged } = entity;
      return id === Number(asked) ? c.json({ id, records, merged }, 200) : c.redirect(`/entities/${id}`, 301);
    },
  );

  app.openapi(
    {
      ...reading,
      method: "get",
      path: "/changes",
      operationId: "listChanges",
      summary: "A page of the feed: the changes after the sequence number `since`.",
      request: {
        query: z.object({ since: count(0).default(0), limit: count(1, LIMITS.changes).default(LIMITS.changes) }),
      },
      responses: { 200: json("The changes, in order.", Feed), ...REFUSALS },
    },
    async (c) => {
      checkParameters(c, ["since", "limit"]);
      const { since, limit } = c.req.valid("query");
      const lines = await reader.call("changes", since, limit + 1);
      const changes = lines.slice(0, limit);
      return c.json({ changes, next: changes.at(-1)?.sequence ?? since, more: lines.length > limit }, 200);
    },
  );
}
