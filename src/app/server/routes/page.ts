/** The page, and the routes that only it calls. They may change with it, so the OpenAPI document leaves them out. */
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { z } from "@hono/zod-openapi";
import { STYLE } from "../../report/style.ts";
import { blaming, noEntity } from "../refusal.ts";
import { entityView } from "../views/entity.ts";
import { Pair } from "./schemas.ts";
import { count, EntityId, guarded, jsonBody, type Service } from "./service.ts";

/** The page's files in the package, by their address. */
const ASSETS = [
  ["/", "server/index.html", "text/html"],
  ["/page/page.js", "server/page.js", "text/javascript"],
  ["/page/page.css", "server/page.css", "text/css"],
  ["/page/labelling.css", "labelling/page.css", "text/css"],
  ["/page/pair.css", "labelling/pair.css", "text/css"],
  ["/page/icon.svg", "labelling/icon.svg", "image/svg+xml"],
];

/** The report's bars have their lengths in style attributes. */
const POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; style-src-attr 'unsafe-inline'; img-src 'self'; " +
  "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; " +
  "require-trusted-types-for 'script'; trusted-types view";

/** The page asks for one more than it has had skipped, and nobody skips this many. */
const MOST_DOUBTS = 1000;

export function addPage(service: Service): void {
  const { app, name, access, reader, browser } = service;
  const { resolve } = createRequire(import.meta.url);
  for (const [address, file, type] of ASSETS) {
    const headers = { "Content-Type": `${type}; charset=utf-8`, "Content-Security-Policy": POLICY };
    app.get(address, async (c) => c.body(await readFile(resolve(`#dist/${file}`), "utf8"), 200, headers));
  }
  // In a layer, it gives way wherever the labelling page's style has a rule too.
  app.get("/page/report.css", (c) => c.body(`@layer report {${STYLE}}`, 200, { "Content-Type": "text/css" }));

  const reading = {
    ...guarded(service, "reading"),
    method: "get" as const,
    hide: true,
    responses: { 200: { description: "" } },
  };
  app.get("/page/about", reading.middleware, async (c) =>
    c.json({ name, write: access.write, ...(await reader.call("summary")) }),
  );
  app.openapi({ ...reading, path: "/page/entities/{id}", request: { params: EntityId } }, async (c) => {
    const { id } = c.req.valid("param");
    const entity = await browser.call("entityCalled", id);
    if (!entity) throw noEntity(id);
    return c.json({ markup: entityView(entity, await browser.call("links", entity.records), id).markup });
  });
  app.openapi(
    { ...reading, path: "/page/doubts", request: { query: z.object({ limit: count(1, MOST_DOUBTS) }) } },
    async (c) => {
      const pairs = await browser.call("doubts", c.req.valid("query").limit);
      return c.json(pairs.map((pair) => Pair.parse(pair)));
    },
  );
  app.openapi(
    { ...reading, method: "post", path: "/page/fields", request: { body: jsonBody("", Pair) } },
    async (c) => {
      const { left, right } = c.req.valid("json");
      const { fields } = await blaming("left, right", browser.call("explain", left, right));
      return c.json({
        fields: fields.map(({ name, written, normalised }) => ({
          name,
          left: written[0] || normalised[0],
          right: written[1] || normalised[1],
        })),
        equal: fields
          .filter(({ normalised: [first, second] }) => first !== "" && first === second)
          .map(({ name }) => name),
      });
    },
  );
}
