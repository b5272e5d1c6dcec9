import { createRequire } from "node:module";
import { OpenAPIHono, z } from "@hono/zod-openapi";
import type { Context } from "hono";
import { addPage } from "../page/routes.ts";
import { Capacity } from "./capacity.ts";
import { dataGuards, siteGuard } from "./guards.ts";
import { LIMITS } from "./limits.ts";
import { addReconciliation } from "./reconcile/routes.ts";
import { refusal, refusalOf } from "./refusal.ts";
import { addReads } from "./routes/reads.ts";
import { json, type Service } from "./routes/service.ts";
import { addWrites } from "./routes/writes.ts";

type Parts = Pick<Service, "name" | "access" | "reader" | "browser" | "writer">;

/** What Hono's own refusals should have said. */
const REWORDED: Record<string, string | undefined> = {
  "Unsupported Media Type": "Content-Type: Send application/json, or to /reconcile a form.",
  "Malformed JSON in request body": "body: It is not valid JSON.",
};

function answerError(error: Error, c: Context, onFault: (error: Error) => void): Response {
  const known = refusalOf(error);
  // A client that left in mid-request is no fault of ours.
  if (!known && !c.req.raw.signal.aborted) onFault(error);
  const { status, message } = known ?? refusal(500, "The service failed. Its standard error says why.");
  if (status === 401) c.header("WWW-Authenticate", "Bearer");
  if (status === 429 || status === 503) c.header("Retry-After", "1");
  // Clients of the Reconciliation API go by the body's status, from the days of JSONP.
  const marks = c.req.path.startsWith("/reconcile") && { status: "error" };
  return c.json({ error: REWORDED[message] ?? message, ...marks }, status);
}

function answerUnknown(app: OpenAPIHono, c: Context): never {
  const fits = (pattern: string) => new RegExp(`^${pattern.replace(/:\w+/g, "[^/]+")}$`).test(c.req.path);
  const methods = new Set(app.routes.flatMap(({ method, path }) => (method !== "ALL" && fits(path) ? method : [])));
  if (methods.size === 0) throw refusal(404, "There is no such route. /openapi.json lists them.");
  c.header("Allow", [...methods].join(", "));
  throw refusal(405, `This route takes ${[...methods].join(" or ")}.`);
}

export function createApp(parts: Parts, onFault: (error: Error) => void): OpenAPIHono {
  const { version } = createRequire(import.meta.url)("selfsame/package.json");
  const app = new OpenAPIHono({
    defaultHook(result) {
      if (result.success) return;
      const [{ path, message }] = result.error.issues;
      throw refusal(400, `${path.join(".") || "body"}: ${message}.`);
    },
  });
  app.use(siteGuard(parts.access));
  app.onError((error, c) => answerError(error, c, onFault));

  const queuedRecords = new Capacity(LIMITS.queuedRecords, "records");
  const service: Service = { ...parts, app, version, guards: dataGuards(parts.access), queuedRecords };
  for (const add of [addReads, addWrites, addReconciliation]) add(service);
  addPage(app, {
    ...{ name: parts.name, canWrite: parts.access.write, guards: service.guards },
    perform: (name, asked, isWrite) =>
      isWrite ? parts.writer.call("writePage", name, asked) : parts.browser.call("readPage", name, asked),
  });
  app.openapi(
    {
      method: "get",
      path: "/health",
      operationId: "health",
      summary: "Answers while the service is up, however busy it is.",
      security: [],
      responses: { 200: json("It is up.", z.object({ status: z.literal("ok") })) },
    },
    (c) => c.json({ status: "ok" as const }, 200),
  );
  app.openAPIRegistry.registerComponent("securitySchemes", "token", { type: "http", scheme: "bearer" });
  const info = { title: "selfsame", version, description: "Look records up in an index of entities, and change it." };
  let document: object | undefined;
  app.get("/openapi.json", (c) => {
    document ??= app.getOpenAPI31Document({ openapi: "3.1.0", info });
    return c.json(document);
  });
  app.all("*", (c) => answerUnknown(app, c));
  return app;
}
