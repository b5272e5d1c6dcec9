import { randomBytes, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { getRequestListener } from "@hono/node-server";
import { type Context, Hono, type MiddlewareHandler } from "hono";
import { bodyLimit } from "hono/body-limit";
import { HTTPException } from "hono/http-exception";
import { secureHeaders } from "hono/secure-headers";
import { z } from "zod";
import { Queue } from "../../collections/queue.ts";
import { InputError } from "../../errors.ts";
import { codeOf, messageOf } from "../../table/file-errors.ts";
import { inWords } from "../../wording.ts";
import { perform } from "../page/calls.ts";
import { addPage } from "../page/routes.ts";
import { Outdated, type Subject } from "../page/subject.ts";
import type { Desk } from "./desk.ts";
import { ANSWERS, type Reply, type View } from "./protocol.ts";

const LOOPBACK = "127.0.0.1";
/** The page sends whole clusters, and the other routes one pair. */
const MOST_BODY_BYTES = { page: 1 << 20, pair: 1 << 16 };

const PAIR = z.object({
  left: z.string(),
  right: z.string(),
  leftSource: z.string().optional(),
  rightSource: z.string().optional(),
});
const ANSWERED = PAIR.extend({ answer: z.enum(ANSWERS) });

/** What the page shows, what its button saves, and where. */
export interface Sitting extends Pick<View, "files"> {
  subject: Subject;
  /** Writes the labeller's latest model and its matches. */
  write(): Promise<void>;
}

export interface Served {
  /** The page's address. Its path is the secret that every request needs. */
  url: string;
  close(): void;
}

/** Serves the page to this machine alone, on the port given or else on a free one. */
export async function serve(desk: Desk, sitting: Sitting, wantedPort = 0): Promise<Served> {
  const server = createServer();
  await once(server.listen(wantedPort, LOOPBACK), "listening").catch((error) => {
    if (!["EADDRINUSE", "EACCES", "ERR_SOCKET_BAD_PORT"].includes(codeOf(error))) throw error;
    throw new InputError(`Port ${wantedPort} is in use or not allowed.\nGive another --port, or leave it out.`);
  });
  const { port } = server.address() as AddressInfo;
  const token = randomBytes(24).toString("hex");
  const app = new Hono()
    .use(secureHeaders({ strictTransportSecurity: false, xFrameOptions: "DENY" }))
    .onError((error, c) => c.json({ error: messageOf(error) }, statusOf(error)))
    .use(guard(port, token))
    .use((c, next) => bodyLimit({ maxSize: MOST_BODY_BYTES[c.req.path.includes("/page/") ? "page" : "pair"] })(c, next))
    .get(`/${token}`, (c) => c.redirect(`/${token}/`));
  addRoutes(app.basePath(`/${token}/`), desk, sitting);
  server.on("request", getRequestListener(app.fetch));
  return { url: `http://${LOOPBACK}:${port}/${token}/`, close: () => server.close().closeAllConnections() };
}

/** Host stops a site that points its own name at this machine, Origin any other site, and the token other users. */
function guard(port: number, token: string): MiddlewareHandler {
  const hosts = [LOOPBACK, "localhost"].map((name) => new URL(`http://${name}:${port}`).host);
  const secret = Buffer.from(token);
  return async (c, next) => {
    c.header("Cache-Control", "no-store");
    const { host, origin } = c.req.header();
    const given = Buffer.from(c.req.path.split("/")[1]);
    const allowed =
      hosts.includes(host) &&
      (origin === undefined ? c.req.method === "GET" : origin === `http://${host}`) &&
      given.length === secret.length &&
      timingSafeEqual(given, secret);
    return allowed ? next() : c.text("Open the address that selfsame label printed. Each run has a new one.", 403);
  };
}

function statusOf(error: unknown) {
  if (error instanceof HTTPException) return error.status;
  return error instanceof InputError || error instanceof Outdated ? 409 : 500;
}

function addRoutes(app: Hono, desk: Desk, { files, write, subject }: Sitting): void {
  const view = (): View => ({ ...desk.view, files });
  // A change checks what was seen, and then waits for clusters or the disk. No other may come between.
  const changes = new Queue();
  addPage(app, {
    name: inWords(desk.progress.tables),
    canWrite: true,
    perform: (name, asked, isWrite) =>
      isWrite ? changes.add(() => perform(subject, name, asked)) : perform(subject, name, asked),
  });

  // The page calls just `save`. The others take one question after another, for programs that were written against them.
  const replyAfter = (act: (c: Context) => Promise<void>) => async (c: Context) => {
    try {
      await act(c);
      return c.json({ view: view() } satisfies Reply);
    } catch (error) {
      return c.json({ view: view(), error: messageOf(error) } satisfies Reply, statusOf(error));
    }
  };
  const actions: Record<string, (c: Context) => Promise<void>> = {
    answer: (c) => changes.add(async () => desk.answer(await bodyOf(c, ANSWERED))),
    undo: (c) => changes.add(async () => desk.undo(await bodyOf(c, PAIR))),
    save: () => desk.save(write),
  };
  for (const [name, act] of Object.entries(actions)) app.post(`/${name}`, replyAfter(act));
  app.get("/view", (c) => c.json({ view: view() } satisfies Reply));
}

async function bodyOf<T>(c: Context, schema: z.ZodType<T>): Promise<T> {
  const parsed = schema.safeParse(await c.req.json().catch(() => undefined));
  if (!parsed.success) throw new HTTPException(400, { message: "The request is not one that the page makes." });
  return parsed.data;
}
