/** What a request must pass before it reaches the index. */

import { createHash, timingSafeEqual } from "node:crypto";
import type { Context, MiddlewareHandler } from "hono";
import { bodyLimit } from "hono/body-limit";
import { spellingKey } from "../../table/sheet.ts";
import { type Access, isLoopback } from "./access.ts";
import { Capacity } from "./capacity.ts";
import { LIMITS } from "./limits.ts";
import { refusal } from "./refusal.ts";
import { partNotUtf8 } from "./utf8.ts";

const PREFLIGHT = {
  "Access-Control-Allow-Methods": "GET, POST, PUT, DELETE",
  "Access-Control-Allow-Headers": "Authorization, Content-Type, X-Requested-With",
  "Access-Control-Max-Age": "600",
};

/** Host stops a site that points its own name at this machine, and Origin any other site. */
export function siteGuard({ host: bound, origins }: Access): MiddlewareHandler {
  const isLocal = isLoopback(bound);
  return async (c, next) => {
    c.header("Cache-Control", "no-store");
    c.header("X-Content-Type-Options", "nosniff");
    c.header("Cross-Origin-Resource-Policy", "same-origin");
    const [host = "", origin] = [c.req.header("host"), c.req.header("origin")];
    if (isLocal && !isLoopback(host.replace(/:\d+$/, ""))) {
      throw refusal(403, "Host: The service answers only to localhost and the loopback addresses.");
    }
    // Behind a proxy that ends TLS, our own page is on https.
    if (origin === undefined || origin === `http://${host}` || origin === `https://${host}`) return next();
    if (!origins.includes(origin)) throw refusal(403, "Origin: This site was not named with --allow-origin.");
    c.header("Access-Control-Allow-Origin", origin);
    c.header("Access-Control-Expose-Headers", "Retry-After");
    c.header("Vary", "Origin");
    return c.req.method === "OPTIONS" ? c.body(null, 204, PREFLIGHT) : next();
  };
}

/** Digests are of one length, so the time that it takes to compare them says nothing of the token, not even its size. */
const digest = (text: string) => createHash("sha256").update(text).digest();

function tokenCheck(token: string | undefined): (c: Context) => void {
  if (token === undefined) return () => {};
  const expected = digest(token);
  return (c) => {
    const given = /^bearer +(.*)$/i.exec(c.req.header("authorization") ?? "")?.[1] ?? "";
    if (!timingSafeEqual(digest(given), expected)) {
      throw refusal(401, "Authorization: Send the service's token, as Bearer TOKEN.");
    }
  };
}

function tooLarge(): never {
  throw refusal(413, `body: It may have ${LIMITS.bodyBytes.toLocaleString("en-US")} bytes. Send it in parts.`);
}

const limitChunks = bodyLimit({ maxSize: LIMITS.bodyBytes, onError: tooLarge });

export interface Guards {
  checkToken(c: Context): void;
  reading: MiddlewareHandler;
  writing: MiddlewareHandler;
}

/** The guards of the data routes. They refuse before a body is read, so that a refusal costs next to nothing. */
export function dataGuards({ token, write }: Access): Guards {
  const checkToken = tokenCheck(token);
  const guard =
    (capacity: Capacity, isWrite: boolean): MiddlewareHandler =>
    async (c, next) => {
      checkToken(c);
      if (isWrite && !write) throw refusal(403, "The service is read-only. Start it with --write.");
      if (Number(c.req.header("content-length")) > LIMITS.bodyBytes) tooLarge();
      const isDryRun = isWrite && Object.keys(c.req.query()).some((name) => spellingKey(name) === "dryrun");
      if (isDryRun) throw refusal(400, "address: The service has no dry run, so nothing was done.");
      const inUtf8 = async () => {
        const part = await partNotUtf8(c);
        if (part) throw refusal(400, `${part}: It is not UTF-8. Send it in that encoding.`);
        await next();
      };
      // Hono's own limit opens the body as a web stream, which is slow, so it gets only those of unknown length.
      await capacity.use(1, async () => (c.req.header("transfer-encoding") ? limitChunks(c, inUtf8) : inUtf8()));
    };
  return {
    checkToken,
    reading: guard(new Capacity(LIMITS.reads, "reads"), false),
    writing: guard(new Capacity(LIMITS.writes, "writes"), true),
  };
}
