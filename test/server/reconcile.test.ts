import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import { beforeAll, expect, test } from "vitest";
import { send } from "../../bench/service/service.ts";
import { bodyOf, CUSTOMERS, form, indexes, MARKUP, reading } from "./support.ts";

/** The specification's JSON Schemas, from github.com/reconciliation-api/specs, beside the public data. */
const SCHEMAS = join(process.env.SELFSAME_DATA ?? "", "../reconciliation-api/schemas");
const hasSchemas = !!process.env.SELFSAME_DATA && existsSync(SCHEMAS);

const { serve } = indexes();
const [SAMUEL] = CUSTOMERS;
const BIRTH = [{ pid: "date_of_birth", v: SAMUEL.date_of_birth }];
let [service, manifest, samuel] = [];
beforeAll(async () => {
  service = await serve(["--allow-origin", "http://127.0.0.1:3333"]);
  manifest = await bodyOf(service.call("/reconcile"));
  samuel = String(await reading(service.file, (index) => index.entityOf({ source: "crm", id: "c1" })));
});

const reconcile = (queries) => bodyOf(service.call("/reconcile", form({ queries })));
const extend = (extend) => bodyOf(service.call("/reconcile", form({ extend })));
const follow = ({ service_url, service_path }, query) => bodyOf(send(`${service_url}${service_path}?${query}`));

test("a query is a name, and its properties are further fields", async () => {
  const queries = {
    whole: { query: "Samuel Prollton", type: "entity", properties: BIRTH, limit: 2 },
    inverted: { query: "Prollton, Samuel", properties: BIRTH, limit: 2 },
    given: {
      query: "Samuel",
      properties: [{ pid: "Surname", v: [{ id: "x", name: "Prollton" }] }, ...BIRTH],
      limit: 2,
    },
    nameless: { properties: ["street", "date_of_birth", "postcode"].map((pid) => ({ pid, v: SAMUEL[pid] })) },
    empty: { query: "" },
  };
  const answer = await reconcile(queries);
  const record = { first_name: "Samuel", surname: "Prollton", date_of_birth: SAMUEL.date_of_birth };
  const [best] = await reading(service.file, (index) => index.lookup(record));
  expect(answer.whole.result[0]).toMatchObject({ id: samuel, name: "Samuel Prollton", match: true });
  expect(answer.whole.result[0].score).toBeCloseTo(100 * best.score);
  expect(answer.whole.result.length).toBeLessThanOrEqual(2);
  expect([answer.inverted, answer.given]).toEqual([answer.whole, answer.whole]);
  expect(answer.nameless.result[0].id).toBe(samuel);
  expect(answer.empty).toEqual({ result: [] });
  expect(await bodyOf(service.call(`/reconcile?${form({ queries }).body}`))).toEqual(answer);
});

test("an entity's id finds it, as a candidate and as a suggestion", async () => {
  expect((await reconcile({ q: { query: "17" } })).q.result[0]).toMatchObject({ id: "17", score: 100, match: false });
  expect((await follow(manifest.suggest.entity, "prefix=17")).result[0].id).toBe("17");
});

test("suggestions go by the starts of words, in pages", async () => {
  const { entity, property, type } = manifest.suggest;
  expect((await follow(entity, "prefix=prollt+SAM")).result).toContainEqual(expect.objectContaining({ id: samuel }));
  const [first, second] = [await follow(entity, "prefix=s"), await follow(entity, "prefix=s&cursor=10")];
  expect(new Set([...first.result, ...second.result].map(({ id }) => id)).size).toBe(20);
  expect((await follow(property, "prefix=Post")).result).toEqual([{ id: "postcode", name: "postcode" }]);
  expect((await follow(type, "prefix=ent")).result).toEqual(manifest.defaultTypes);
});

test("data extension gives the merged value, or those of all the records", async () => {
  const { properties } = await follow(manifest.extend.propose_properties, "type=entity");
  expect(properties.map(({ id }) => id).sort()).toEqual(Object.keys(SAMUEL).sort());
  const { merged, records } = await reading(service.file, (index) => index.entity(Number(samuel)));
  const asked = [{ id: "town" }, { id: "id", settings: { values: "all" } }];
  expect((await extend({ ids: [samuel, "gone"], properties: asked })).rows).toEqual({
    [samuel]: { town: [{ str: merged.town }], id: records.map(({ id }) => ({ str: id })) },
    gone: { town: [], id: [] },
  });
});

test("a preview keeps a record's text as text, and only allowed sites may frame it", async () => {
  const [{ id, name }] = (await follow(manifest.suggest.entity, "prefix=mallory")).result;
  expect(name).toBe(`Mallory ${MARKUP}`);
  const { text, headers } = await send(manifest.preview.url.replace("{{id}}", id));
  expect(text).toContain("&#60;script&#62;alert(2)");
  expect(text).not.toMatch(/<img|<script|<h1>Zzyzx/);
  expect(headers["content-security-policy"]).toMatch(/frame-ancestors 'self' http:\/\/127.0.0.1:3333$/);
});

test.skipIf(!hasSchemas)("every answer passes the specification's own schemas", async () => {
  const read = (name) => {
    const { $id: _, $schema: __, ...schema } = JSON.parse(readFileSync(join(SCHEMAS, `${name}.json`), "utf8"));
    // It refers to a schema on the web.
    delete schema.properties?.authentication;
    return schema;
  };
  const ajv = new Ajv({ strict: false, validateFormats: false }).addSchema(read("type"), "type.json");
  const answers = {
    manifest,
    "reconciliation-result-batch": await reconcile({ q: { query: "Samuel Prollton" }, r: { query: "17" } }),
    "suggest-entities-response": await follow(manifest.suggest.entity, "prefix=sam"),
    "suggest-properties-response": await follow(manifest.suggest.property, "prefix=s"),
    "suggest-types-response": await follow(manifest.suggest.type, "prefix=e"),
    "data-extension-property-proposal": await follow(manifest.extend.propose_properties, "type=entity&limit=3"),
    "data-extension-response": await extend({ ids: [samuel], properties: [{ id: "town" }, { id: "phone" }] }),
  };
  for (const [name, answer] of Object.entries(answers)) {
    expect([name, ajv.validate(read(name), answer), ajv.errors]).toEqual([name, true, null]);
  }
});
