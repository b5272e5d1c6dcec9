import { once } from "node:events";
import { request } from "node:http";
import { text } from "node:stream/consumers";
import Ajv from "ajv/dist/2020.js";
import Database from "libsql";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { send, startService } from "../../bench/service/service.ts";
import { READS, WRITES } from "../../src/app/page/calls.ts";
import { parseCsv, workspace } from "../support/cli.ts";
import { ADA, bodyOf, CUSTOMERS, form, indexes, reading, TOKEN } from "./support.ts";

const { copy, serve } = indexes();
const SITE = "http://127.0.0.1:3333";
const LOOKUP = { body: { records: [CUSTOMERS[0]] } };
let [open, writable] = [];
beforeAll(async () => {
  [open, writable] = await Promise.all([serve(["--allow-origin", `${SITE}/`]), serve(["--write"])]);
});

const put = (id: string, body: object, service = writable) =>
  service.call(`/records/crm/${encodeURIComponent(id)}`, { method: "PUT", body });
const judge = (left: string, right: string, match: boolean) =>
  writable.call("/verdicts", {
    body: { left: { source: "crm", id: left }, right: { source: "crm", id: right }, match },
  });

/** Holds the index's write lock, as another program's long write would. */
function lock(file: string): () => void {
  const db = new Database(file);
  db.exec("BEGIN IMMEDIATE");
  return () => {
    db.exec("ROLLBACK");
    db.close();
  };
}

describe("reading", () => {
  test("lookups that come at once get the answers that they get alone", async () => {
    const service = await serve();
    const bodies = CUSTOMERS.slice(0, 60).map((row, i) => ({
      records: [i % 20 === 7 ? { unknown: "x" } : row],
      limit: i < 40 ? 2 : 3,
    }));
    const ask = (body) => service.call("/lookup", { body }).then(({ status, text }) => [status, text]);
    const alone = [];
    for (const body of bodies) alone.push(await ask(body));
    expect(new Set(alone.map(([status]) => status))).toEqual(new Set([200, 400]));
    expect(await Promise.all(bodies.map(ask))).toEqual(alone);
  });

  test("a lookup gives what the library gives for each record by itself", async () => {
    const records = [CUSTOMERS[3], { surname: "Prollton", postcode: 20566 }, { email: null }, CUSTOMERS[7]];
    const expected = await reading(open.file, (index) =>
      Promise.all(records.map((one) => index.lookup(one, { limit: 2 }))),
    );
    const { results } = await bodyOf(open.call("/lookup", { body: { records: [...records, {}], limit: 2 } }));
    expect(results.map(({ candidates }) => candidates)).toEqual([...expected, []]);
    expect(results[0].candidates[0]).toMatchObject({ source: "crm", match: true });
    expect(await bodyOf(open.call("/lookup", { body: { records: [] } }))).toEqual({ results: [] });
  });

  test("an entity has its records and the merged one", async () => {
    expect(await bodyOf(open.call("/entities/1"))).toEqual(await reading(open.file, (index) => index.entity(1)));
    expect((await open.call("/entities/99999")).status).toBe(404);
  });

  test("the feed's pages add up to the feed", async () => {
    const changes = [];
    for (let page = { next: 0, more: true, changes: [] }; page.more; changes.push(...page.changes)) {
      page = await bodyOf(open.call(`/changes?since=${page.next}&limit=250`));
    }
    expect(changes.length).toBeGreaterThan(500);
    expect(changes).toEqual(await reading(open.file, (index) => index.changes({ limit: 10_000 })));
  });

  test("answers are as the OpenAPI document describes them", async () => {
    const document = await bodyOf(send(`${writable.url}/openapi.json`));
    const ajv = new Ajv({ strict: false });
    for (const [method, path, answer] of [
      ["post", "/lookup", await writable.call("/lookup", LOOKUP)],
      ["post", "/lookup", await writable.call("/lookup", { body: {} })],
      ["get", "/entities/{id}", await writable.call("/entities/2")],
      ["get", "/changes", await writable.call("/changes")],
      ["put", "/records/{source}/{id}", await put("described", { surname: "Described" })],
      ["get", "/health", await writable.call("/health")],
    ]) {
      const { schema } = document.paths[path][method].responses[answer.status].content["application/json"];
      const validate = ajv.compile({ ...schema, components: document.components });
      expect([validate(JSON.parse(answer.text)), validate.errors, validate({})]).toEqual([true, null, false]);
    }
    expect(document.paths["/lookup"].post.security).toEqual([{ token: [] }]);
  });
});

describe("writing", () => {
  test("a record is added, joined, replaced and removed, and each answer has its lines of the feed", async () => {
    const id = "a/1 é%";
    const first = await bodyOf(put(id, ADA));
    const { entityId } = first;
    expect(first.changes).toMatchObject([{ change: "create", entityId, source: "crm", id }]);
    const second = await bodyOf(put("a2", { ...ADA, id: "a2", surname: "Quilfeather" }));
    expect(second).toMatchObject({ entityId, changes: [{ change: "add", id: "a2" }] });
    expect((await bodyOf(writable.call(`/changes?since=${first.changes[0].sequence}`))).changes).toEqual(
      second.changes,
    );
    expect(await bodyOf(put(id, ADA))).toEqual({ entityId, changes: [] });
    expect((await bodyOf(put(id, { ...ADA, phone: null }))).changes).toMatchObject([{ change: "update", id }]);
    const { results } = await bodyOf(writable.call("/lookup", { body: { records: [ADA] } }));
    expect(results[0].candidates[0]).toMatchObject({ entityId, match: true });

    const removed = await bodyOf(writable.call("/records/crm/a2", { method: "DELETE" }));
    expect(removed).toMatchObject({ entityId, changes: [{ change: "remove" }, { change: "keep", id }] });
    expect((await writable.call("/records/crm/a2", { method: "DELETE" })).status).toBe(404);
    const { records } = await reading(writable.file, (index) => index.entity(entityId));
    expect(records).toEqual([{ source: "crm", id, record: { id, ...ADA, phone: "" } }]);
  });

  test("a verdict merges entities, the retired id redirects, and the verdicts are labels", async () => {
    const younger = await reading(writable.file, (index) => index.entityOf({ source: "crm", id: "c2" }));
    const { entityId } = await bodyOf(judge("c1", "c2", true));
    expect(await writable.call(`/entities/${younger}`)).toMatchObject({
      status: 301,
      headers: { location: `/entities/${entityId}` },
    });
    await judge("c3", "=m1", false);
    const labels = (await writable.call("/verdicts")).text;
    expect(parseCsv(labels).map(Object.values)).toEqual([
      ["crm", "c1", "crm", "c2", "match"],
      ["crm", "c3", "crm", "'=m1", "non-match"],
    ]);
    const [here, other] = [workspace({ "labels.csv": labels, "crm.csv": "id,surname\n" }), await copy()];
    here.ok("index", "add", other, "crm.csv", "--labels", "labels.csv");
    expect(await reading(other, (index) => index.verdicts())).toHaveLength(2);
  });

  test("lookups go on while writes wait, and writes past the queue are refused at once", async () => {
    const unlock = lock(writable.file);
    const statuses = [];
    const writes = Array.from({ length: 70 }, () =>
      put("c5", CUSTOMERS[4]).then(({ status }) => statuses.push(status)),
    );
    await vi.waitFor(() => expect(statuses).toEqual(Array(6).fill(429)), 8000);
    expect((await writable.call("/lookup", LOOKUP)).status).toBe(200);
    expect(statuses).toHaveLength(6);
    unlock();
    await Promise.all(writes);
    expect(statuses.slice(6)).toEqual(Array(64).fill(200));
  });

  test("SIGTERM lets a write and a half-sent lookup finish, and takes no more", async () => {
    const service = await serve(["--write"]);
    const unlock = lock(service.file);
    const headers = { Authorization: `Bearer ${TOKEN}`, "Content-Type": "application/json", Expect: "100-continue" };
    const [write, lookup] = [
      request(`${service.url}/records/crm/last`, { method: "PUT", headers }),
      request(`${service.url}/lookup`, { method: "POST", headers }),
    ];
    const answers = [write, lookup].map(async (asked) => JSON.parse(await text((await once(asked, "response"))[0])));
    await Promise.all([write, lookup].map((asked) => once(asked, "continue")));
    write.end(JSON.stringify(ADA));
    const stopped = service.stop();
    await vi.waitFor(() => expect(service.call("/health")).rejects.toThrow(/ECONNREFUSED/), 8000);
    lookup.end(JSON.stringify(LOOKUP.body));
    expect((await answers[1]).results).toHaveLength(1);
    unlock();
    const { entityId } = await answers[0];
    expect(await stopped).toBe(0);
    expect(await reading(service.file, (index) => index.entityOf({ source: "crm", id: "last" }))).toBe(entityId);
  });
});

describe("guards", () => {
  const DATA = ["/entities/1", "/changes", "/verdicts", "/reconcile?queries={}", "/reconcile?extend={}"]
    .concat(["suggest/entity?prefix=a", "preview/1", "properties"].map((path) => `/reconcile/${path}`))
    .map((path) => ["GET", path])
    .concat(["/lookup", "/reconcile", "/verdicts"].map((path) => ["POST", path]))
    .concat(Object.keys({ ...READS, ...WRITES }).map((name) => ["POST", `/page/${name}`]))
    .concat([["DELETE", "/verdicts/crm/c1/crm/c2"]])
    .concat(["PUT", "DELETE"].map((method) => [method, "/records/crm/c1"]));

  test("every data route needs the token, which is never logged", async () => {
    for (const [method, path] of DATA) {
      for (const headers of [{}, { Authorization: `Bearer ${TOKEN}x` }, { Authorization: TOKEN }]) {
        const answer = await send(writable.url + path, { method, headers });
        expect([path, answer.status, answer.headers["www-authenticate"]]).toEqual([path, 401, "Bearer"]);
      }
    }
    for (const path of ["/", "/health", "/openapi.json", "/reconcile"]) {
      expect((await send(writable.url + path)).status).toBe(200);
    }
    expect((await writable.call("/reconcile", { headers: { Authorization: "Bearer other" } })).status).toBe(401);
    expect(writable.log()).not.toContain(TOKEN);
  });

  test("without --write, a write is refused", async () => {
    expect((await put("c1", ADA, open)).status).toBe(403);
    expect((await open.call("/records/crm/c1", { method: "DELETE" })).status).toBe(403);
    expect((await open.call("/verdicts", { body: {} })).status).toBe(403);
    expect((await open.call("/verdicts/crm/c1/crm/c2", { method: "DELETE" })).status).toBe(403);
    for (const name of ["answer", "regroup"]) expect((await open.call(`/page/${name}`, { body: {} })).status).toBe(403);
  });

  test("on loopback, a foreign Host is refused", async () => {
    const statusFor = async (Host) => (await open.call("/entities/1", { headers: { Host } })).status;
    const hosts = ["localhost:80", "[::1]:7733", "other.example", "127.0.0.1.other.example", "localhost.example:80"];
    expect(await Promise.all(hosts.map(statusFor))).toEqual([200, 200, 403, 403, 403]);
  });

  test("only an allowed origin can read, and none by JSONP", async () => {
    const from = async (Origin, method = "GET", service = open) => {
      const { status, headers } = await service.call("/reconcile", { method, headers: { Origin } });
      return [status, headers["access-control-allow-origin"]];
    };
    expect(await from(SITE)).toEqual([200, SITE]);
    expect(await from(SITE, "OPTIONS")).toEqual([204, SITE]);
    expect(await from(open.url)).toEqual([200, undefined]);
    for (const other of ["http://127.0.0.1:3334", "null"]) expect(await from(other)).toEqual([403, undefined]);
    expect(await from(SITE, "GET", writable)).toEqual([403, undefined]);
    const { status, headers } = await open.call("/reconcile?callback=take", { headers: { Origin: SITE } });
    expect([status, headers["content-type"], headers["access-control-allow-origin"]]).toEqual([
      400,
      "application/json",
      SITE,
    ]);
  });

  const asJson = { "Content-Type": "application/json" };
  const large = JSON.stringify({ records: [{ surname: "x".repeat(1 << 20) }] });
  test.each([
    [400, "records", "/lookup", { body: {} }],
    [400, "records.1", "/lookup", { body: { records: [ADA, "Ada"] } }],
    [400, "records.0.town", "/lookup", { body: { records: [{ town: { name: "Ockham" } }] } }],
    [400, "records.0.phone", "/lookup", { body: { records: [{ phone: 2 ** 60 }] } }],
    [400, "records", "/lookup", { body: { records: [{ unheard: "of" }] } }],
    [400, "limit", "/lookup", { body: { records: [], limit: 0 } }],
    [400, "body", "/lookup", { body: "{", headers: asJson }],
    [400, "since", "/changes?since=-1", {}],
    [400, "id", "/entities/one", {}],
    [400, "body", "/records/crm/x", { method: "PUT", body: [] }],
    [400, "body", "/records/crm/x", { method: "PUT", body: { ...ADA, id: "y" } }],
    [400, "body", "/records/crm/x", { method: "PUT", body: { unheard: "of" } }],
    [400, "id", "/records/crm/%20", { method: "PUT", body: ADA }],
    [400, "right", "/verdicts", { body: { left: { source: "crm", id: "c1" }, match: true } }],
    [400, "queries", "/reconcile?queries=%7B", {}],
    [400, "queries", "/reconcile", form({})],
    [400, "queries.q", "/reconcile", form({ queries: { q: {} } })],
    [400, "queries.q.properties.0.pid", "/reconcile", form({ queries: { q: { properties: [{ pid: "x", v: 1 }] } } })],
    [400, "extend.properties.0.id", "/reconcile", form({ extend: { ids: [], properties: [{ id: "x" }] } })],
    [413, "records", "/lookup", { body: { records: Array(1001).fill({}) } }],
    [413, "queries", "/reconcile", form({ queries: { ...Array(1001).fill({ query: "a" }) } })],
    [413, "body", "/lookup", { body: large, headers: asJson }],
    [413, "body", "/lookup", { body: large, headers: { ...asJson, "Transfer-Encoding": "chunked" } }],
    [415, "Content-Type", "/lookup", { body: "{}", headers: { "Content-Type": "text/plain" } }],
  ])("a bad request gets %i, which names %s (%s)", async (status, field, path, sending) => {
    const answer = await writable.call(path, sending);
    expect([answer.status, JSON.parse(answer.text).error.split(": ")[0]]).toEqual([status, field]);
  });

  test("an unknown route or method is told apart", async () => {
    expect((await open.call("/nothing")).status).toBe(404);
    expect(await open.call("/lookup")).toMatchObject({ status: 405, headers: { allow: "POST" } });
  });

  test("reads past the limit are refused, and clients that leave free their places", async () => {
    const headers = { ...asJson, "Content-Length": "10", Expect: "100-continue" };
    const held = Array.from({ length: 128 }, () =>
      request(`${open.url}/lookup`, { method: "POST", headers }).on("error", () => {}),
    );
    onTestFinished(() => void held.map((asked) => asked.destroy()));
    await Promise.all(held.map((asked) => once(asked, "continue")));
    expect(await open.call("/lookup", LOOKUP)).toMatchObject({ status: 429, headers: { "retry-after": "1" } });
    expect((await open.call("/health")).status).toBe(200);
    for (const asked of held) asked.destroy();
    await vi.waitFor(async () => expect((await open.call("/lookup", LOOKUP)).status).toBe(200), 8000);
    expect(open.log()).not.toContain("error");
  });

  // The index is missing in each, so none could go on to listen.
  test.each([
    [["--write"], /2: error: --write .* needs a token/],
    [["--host", "0.0.0.0"], /2: error: --host .* needs a token/],
    [["--allow-origin", "*"], /2: error: --allow-origin "\*" is not/],
    [[], /2: error: There is no index/],
  ])("it refuses to start with %j", async (flags, message) => {
    await expect(startService(workspace().path("missing.db"), flags)).rejects.toThrow(message);
  });

  test("it says so when its port is taken", async () => {
    await expect(startService(open.file, ["--port", new URL(open.url).port])).rejects.toThrow(
      /2: error: Port \d+ is in use/,
    );
  });
});
