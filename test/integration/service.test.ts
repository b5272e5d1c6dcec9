import { join } from "node:path";
import Database from "libsql";
import { expect, onTestFinished, test } from "vitest";
import { killWhileWriting } from "../../bench/service/kills.ts";
import { startService } from "../../bench/service/service.ts";
import { runProcess } from "../../bench/support/process.ts";
import { pythonWith } from "../../bench/support/python.ts";
import { ADA, bodyOf, CUSTOMERS, form, indexes, reading } from "../server/support.ts";
import { ROOT, sample, workspace } from "../support/cli.ts";

const { copy, serve } = indexes();
const CLIENT = join(ROOT, "test/integration/fixtures/reconciler");

test("the reconciler client from PyPI finds each customer's entity", async () => {
  const [python, service] = await Promise.all([pythonWith("reconciler", join(CLIENT, "requirements.txt")), serve()]);
  const nameOf = ({ first_name, surname }) => `${first_name} ${surname}`;
  const isWhole = (row) => row.first_name && row.surname && row.date_of_birth && row.postcode;
  const isAlone = (row) => CUSTOMERS.filter((other) => nameOf(other) === nameOf(row)).length === 1;
  // More than two of the client's batches.
  const known = CUSTOMERS.filter((row) => isWhole(row) && isAlone(row)).slice(0, 25);
  const lines = known.map((row) => `"${nameOf(row)}","${row.date_of_birth}","${row.postcode}"\n`);
  const here = workspace({ "new.csv": `name,born,postcode\n${lines.join("")}Xyzzy Qwfp,1888-01-02,00001\n` });

  const { stdout } = await runProcess(
    [python, join(CLIENT, "client.py"), `${service.url}/reconcile`, here.path("new.csv")],
    300,
  );
  const found = JSON.parse(stdout);
  const ids = await reading(service.file, (index) =>
    Promise.all(known.map(({ id }) => index.entityOf({ source: "crm", id }))),
  );
  expect(found.map(({ input_value, id, match, type }) => (match ? [input_value, id, type] : [input_value]))).toEqual([
    ...known.map((row, i) => [nameOf(row), String(ids[i]), "Entity"]),
    ["Xyzzy Qwfp"],
  ]);
});

test("no acknowledged write is lost to a kill", async () => {
  const rows = CUSTOMERS.map(({ id: _, ...row }) => row);
  const { acknowledged, lost } = await killWhileWriting(await copy(), "crm", rows, 5);
  expect(acknowledged).toBeGreaterThanOrEqual(5);
  expect(lost).toBe(0);
});

test("batches past the queue are refused, and the others are answered in full", async () => {
  const service = await serve();
  const body = { records: Array.from({ length: 1000 }, (_, i) => CUSTOMERS[i % CUSTOMERS.length]), limit: 1 };
  const answers = await Promise.all(Array.from({ length: 24 }, () => service.call("/lookup", { body })));
  expect(new Set(answers.map(({ status }) => status))).toEqual(new Set([200, 429]));
  for (const answer of answers.filter(({ status }) => status === 200)) {
    expect((await bodyOf(answer)).results).toHaveLength(1000);
  }
});

test("a write that another program keeps out gets a 503, and changes nothing", async () => {
  const service = await serve(["--write"]);
  const other = new Database(service.file);
  other.exec("BEGIN IMMEDIATE");
  const answer = await service.call("/records/crm/late", { method: "PUT", body: ADA });
  other.exec("ROLLBACK");
  other.close();
  expect(answer).toMatchObject({ status: 503, headers: { "retry-after": "1" } });
  expect(await reading(service.file, (index) => index.entityOf({ source: "crm", id: "late" }))).toBeUndefined();
});

test("where two sources name a field differently, either name serves", async () => {
  const here = workspace();
  here.ok("index", "add", "shops.db", sample("shop-a.csv"), sample("shop-b.csv"));
  const service = await startService(here.path("shops.db"));
  onTestFinished(async () => void (await service.stop()));
  const title = "Wehearo Ferus 32 inch Gray Display (FTS208)";
  const { results } = await bodyOf(service.call("/lookup", { body: { records: [{ title }, { name: title }] } }));
  expect(results.map(({ candidates }) => candidates[0].id)).toEqual(["b1", "b1"]);

  const id = String(results[0].candidates[0].entityId);
  const { q } = await bodyOf(service.call("/reconcile", form({ queries: { q: { query: title } } })));
  expect(q.result[0]).toMatchObject({ id, name: title });
  const extend = { ids: [id], properties: [{ id: "brand" }, { id: "manufacturer", settings: { values: "all" } }] };
  const brand = [{ str: "Wehearo" }];
  expect((await bodyOf(service.call("/reconcile", form({ extend })))).rows[id]).toEqual({ brand, manufacturer: brand });
});

test("it sees what another program adds, and stops on SIGINT", async () => {
  const service = await serve();
  workspace({ "crm.csv": `${Object.keys(CUSTOMERS[0])}\nnew,Ada,Quillfeather,,,,,,\n` }).ok(
    "index",
    "add",
    service.file,
    "crm.csv",
  );
  const { results } = await bodyOf(service.call("/lookup", { body: { records: [{ surname: "Quillfeather" }] } }));
  expect(results[0].candidates[0].id).toBe("new");
  expect(await service.stop("SIGINT")).toBe(0);
});
