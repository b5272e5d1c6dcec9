/** Random calls to the library and to a service of the same file, many of them mistaken, against a plain model. */
import { renameSync } from "node:fs";
import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { startService } from "../../bench/service/service.ts";
import { EntityIndex, InputError } from "../../src/index.ts";
import { feedOf, NUMBERED, recordsIn, renamed, replay, STRANGERS, sqlOn, tableOf } from "../entities/support.ts";
import { deduper, quiet } from "../matcher/support.ts";
import { folder } from "../table/files.ts";
import { bodyOf, form, TOKEN } from "./support.ts";

const SOURCES = ["crm", "shop"];
/** Both sources use the same ids, which are numbers with zeros in front, as those of anything else might be. */
const IDS = ["01", "02", "03", "10", "11", "12"];
const POOL = [...NUMBERED, ...STRANGERS].map(({ id: _, ...row }, i) => ({ ...row, notes: `note ${i}` }));
const START = Object.fromEntries(
  SOURCES.flatMap((source, s) => IDS.slice(0, 4).map((id, i) => [`${source} ${id}`, { id, ...POOL[12 * s + i] }])),
);

let [file, service, index] = [];

/** Puts a new index of the first records in the served one's place. */
async function startAfresh() {
  const fresh = await EntityIndex.open(`${file}.new`, { matcher: await deduper() });
  for (const source of SOURCES) await fresh.add(rowsOf(START, source), { source }, quiet);
  await fresh.close();
  renameSync(`${file}.new`, file);
}

beforeAll(async () => {
  file = `${folder()}/i.db`;
  await startAfresh();
  [service, index] = [await startService(file, ["--write"], TOKEN), await EntityIndex.open(file)];
  return async () => {
    await index.close();
    await service.stop();
  };
});

const rowsOf = (records, source) =>
  Object.entries(records).flatMap(([name, row]) => (name.startsWith(source) ? row : []));
const put = (source, id, body) => service.call(`/records/${source}/${id}`, { method: "PUT", body });
const add = async (content, options) => index.add(await tableOf(content), options, quiet);
const remove = async (content, options) => index.remove(await tableOf(content), options, quiet);
const without = (row, column) => Object.fromEntries(Object.entries(row).filter(([name]) => name !== column));

/** Each gives the call, and the records that it is to set, or with `undefined` to remove. */
const RIGHT = {
  add: ({ source, id, row }) => [() => add([row], { source }), { [`${source} ${id}`]: row }],
  "add, spelt otherwise": ({ source, id, row }) => [
    () => add(renamed(renamed([row], "id", "ID"), "first_name", "First Name"), { source: source.toUpperCase() }),
    { [`${source} ${id}`]: row },
  ],
  "add without a column": ({ source, id, row }, records) => [
    () => add([without(row, "notes")], { source }),
    { [`${source} ${id}`]: { ...row, notes: records[`${source} ${id}`]?.notes ?? "" } },
  ],
  "add as a dry run": ({ source, row }) => [() => add([row], { source, dryRun: true }), {}],
  put: ({ source, id, row }) => [() => put(source.toUpperCase(), id, row), { [`${source} ${id}`]: row }],
  "remove, twice and with no header": ({ source, id }) => [
    () => remove(`${id}\n${id}\n`, { source }),
    { [`${source} ${id}`]: undefined },
  ],
  "remove by the file's source": ({ source, id }) => [
    () => remove(`source,id\n${source},${id}\n`),
    { [`${source} ${id}`]: undefined },
  ],
  "remove as a dry run": ({ source, id }) => [() => index.remove([id], { source, dryRun: true }, quiet), {}],
  delete: ({ source, id }, records) => [
    () => (`${source} ${id}` in records ? service.call(`/records/${source}/${id}`, { method: "DELETE" }) : undefined),
    { [`${source} ${id}`]: undefined },
  ],
  rebuild: () => [() => index.rebuild({}, quiet), {}],
};

const other = (source) => SOURCES.find((name) => name !== source);

/** Each must be refused. "01" is in both sources throughout, with the values that it had at first. */
const MISTAKEN = {
  "remove by the numbers of clusters": ({ source }) => remove("cluster_id\n10\n11\n", { source }),
  "remove by row number": ({ source, id }) => remove(`id\n${id}\n`, { source, rowIds: true }),
  "remove the other source's rows": ({ source }) => remove([START[`${other(source)} 01`]], { source }),
  "remove by an id without its zero": ({ source }) => remove("id\n10\n1\n", { source }),
  "remove from no source": ({ id }) => index.remove([id], {}, quiet),
  "add by another column": ({ source, row }) => add(renamed([row], "id", "line_id"), { source }),
  "add strangers by a column that is named": ({ source }) =>
    add(renamed([START[`${other(source)} 01`]], "id", "n"), { source, id: "n" }),
  "add by row number": ({ source, row }) => add([row], { source, rowIds: true }),
  "add under an id without its zero": ({ source, row }) =>
    add([row, { ...START[`${source} 01`], id: "1" }], { source }),
  "add with a misspelt header": ({ source, row }) => add(renamed([row], "notes", "ntoes"), { source }),
  "add with a misspelt option": ({ source, row }) => add([row], { source, dryrun: true }),
  "add with labels of nobody": ({ source, row }) => add([row], { source, labels: [{ left: "x", right: "y" }] }),
  "put with a misspelt key": ({ source, id, row }) => put(source, id, renamed([row], "surname", "surnmae")[0]),
  "put under another id": ({ source, row }) => put(source, "01", row),
  "put in Latin-1": ({ source, id }) => latin1(`/records/${source}/${id}`, "PUT", { surname: "Müller" }),
  "delete by an id without its zero": ({ source }) => service.call(`/records/${source}/1`, { method: "DELETE" }),
  "delete as a dry run": ({ source }) => service.call(`/records/${source}/01?dry_run=true`, { method: "DELETE" }),
};

async function latin1(path, method, body) {
  const headers = { Authorization: `Bearer ${TOKEN}`, "Content-Type": "application/json" };
  const response = await fetch(service.url + path, {
    method,
    headers,
    body: Buffer.from(JSON.stringify(body), "latin1"),
  });
  return { status: response.status, text: await response.text() };
}

const isRefused = (calling) =>
  calling.then(
    (result) => result?.status >= 400 && result.status < 500,
    (error) => error instanceof InputError || Promise.reject(error),
  );

const step = fc.record({
  kind: fc.constantFrom(...Object.keys(RIGHT), ...Object.keys(MISTAKEN)),
  source: fc.constantFrom(...SOURCES),
  id: fc.constantFrom(...IDS.slice(1)),
  person: fc.nat(POOL.length - 1),
});

test("a call changes just the records that it names, and a mistaken one is refused and changes nothing", async () => {
  const tried = new Set();
  const property = fc.asyncProperty(fc.array(fc.noBias(step), { minLength: 40, maxLength: 40 }), async (steps) => {
    await startAfresh();
    let records = START;
    for (const { kind, source, id, person } of steps) {
      tried.add(kind);
      const [call, feed] = [{ source, id, row: { id, ...POOL[person] } }, await feedOf(index)];
      const [act, changes] = RIGHT[kind]?.(call, records) ?? [() => MISTAKEN[kind](call), {}];
      expect(await isRefused(Promise.resolve(act())), kind).toBe(kind in MISTAKEN);
      records = Object.fromEntries(Object.entries({ ...records, ...changes }).filter(([, row]) => row));
      expect(await recordsIn(index), kind).toEqual(records);
      if (Object.keys(changes).length === 0 && kind !== "rebuild") expect(await feedOf(index), kind).toEqual(feed);
      expect([...replay((await bodyOf(service.call("/changes"))).changes).keys()].sort(), kind).toEqual(
        Object.keys(records).sort(),
      );
    }
  });
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.SELFSAME_RUNS ?? 5), endOnFailure: true });
  expect([...tried].sort()).toEqual([...Object.keys(RIGHT), ...Object.keys(MISTAKEN)].sort());
});

describe("the service", () => {
  beforeAll(startAfresh);

  test("names an unknown column of a lookup, and a record that has no other", async () => {
    const records = [{ surname: POOL[0].surname, phnoe: "0411 870 2265" }, { colour: "red" }];
    const { results, warnings } = await bodyOf(service.call("/lookup", { body: { records } }));
    expect(results[0].candidates[0]).toMatchObject({ source: "crm", id: "01" });
    expect(warnings).toEqual([
      expect.stringMatching(/"phnoe".*Did you mean "phone"/),
      expect.stringMatching(/^records.1: With "colour"/),
    ]);
  });

  test("says which values a replacement empties", async () => {
    const { warnings } = await bodyOf(put("crm", "02", without(POOL[1], "notes")));
    expect(warnings).toEqual([expect.stringMatching(/lacks "notes", so the stored values there were emptied/)]);
  });

  test.each([
    [
      "a body in Latin-1",
      () => latin1("/lookup", "POST", { records: [{ surname: "Müller" }] }),
      /^body: It is not UTF-8/,
    ],
    ["an address in Latin-1", () => put("crm", "caf%E9", POOL[0]), /^address: It is not UTF-8/],
    [
      "a form in Latin-1",
      () => service.call("/reconcile", { ...form({}), body: 'queries={"q":{"query":"M%FCller"}}' }),
      /not UTF-8/,
    ],
    ["half a character", () => put("crm", "77", { surname: "a\ud800" }), /^surname: /],
    ["a misspelt parameter", () => service.call("/changes?sinse=3"), /Did you mean "since"/],
  ])("refuses %s", async (_, call, message) => {
    const { status, text } = await call();
    expect([status, JSON.parse(text).error]).toEqual([400, expect.stringMatching(message)]);
  });

  test("writes to the file that has been moved over its index, which stays sound", async () => {
    expect((await put("crm", "98", POOL[5])).status).toBe(200);
    await startAfresh();
    expect((await put("crm", "99", POOL[6])).status).toBe(200);
    await service.stop("SIGKILL");
    expect(await recordsIn(index)).toEqual({ ...START, "crm 99": { id: "99", ...POOL[6] } });
    expect(sqlOn(file, "PRAGMA integrity_check")).toEqual([["ok"]]);
  });
});
