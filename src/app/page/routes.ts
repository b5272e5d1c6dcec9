/** The review page's files and calls, for any server. */
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import type { Env, Hono, MiddlewareHandler } from "hono";
import { HTTPException } from "hono/http-exception";
import { type Calls, READS, WRITES } from "./calls.ts";
import type { State } from "./protocol.ts";

const FILES = {
  "index.html": "text/html",
  "page.js": "text/javascript",
  "page.css": "text/css",
  "records.css": "text/css",
  "icon.svg": "image/svg+xml",
};

/** The page loads nothing from outside, and cannot read any text as markup. */
const POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; " +
  "form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

export interface PageServer extends Pick<State, "name" | "canWrite"> {
  /** What a request must pass first. */
  guards?: Record<"reading" | "writing", MiddlewareHandler>;
  perform(name: keyof Calls, asked: unknown, isWrite: boolean): Promise<unknown>;
}

export function addPage<E extends Env>(app: Hono<E>, { name, canWrite, guards, perform }: PageServer): void {
  const { resolve } = createRequire(import.meta.url);
  for (const [file, type] of Object.entries(FILES)) {
    const headers = { "Content-Type": `${type}; charset=utf-8`, "Content-Security-Policy": POLICY };
    app.get(type === "text/html" ? "/" : `/page/${file}`, async (c) =>
      c.body(await readFile(resolve(`#dist/page/${file}`), "utf8"), 200, headers),
    );
  }
  for (const [call, { schema }] of Object.entries({ ...READS, ...WRITES })) {
    const isWrite = call in WRITES;
    const guard: MiddlewareHandler = guards?.[isWrite ? "writing" : "reading"] ?? ((_, next) => next());
    app.post(`/page/${call}`, guard, async (c) => {
      const asked = schema.safeParse(await c.req.json().catch(() => undefined));
      if (!asked.success) throw new HTTPException(400, { message: "The request is not one that the page makes." });
      const result = await perform(call as keyof Calls, asked.data, isWrite);
      return c.json({ result: call === "state" ? { ...(result as State), name, canWrite } : result });
    });
  }
}
