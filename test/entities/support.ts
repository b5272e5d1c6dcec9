import Database from "libsql";
import { expect, onTestFinished } from "vitest";
import { EntityIndex, readTable } from "../../src/index.ts";
import { customers, deduper, quiet, withoutEntity } from "../matcher/support.ts";
import { workspace } from "../support/cli.ts";
import { file, refusal } from "../table/files.ts";

export const people = withoutEntity(customers);

/** Made up, and like nobody in the samples. */
export const ADA = {
  id: "ada",
  first_name: "Adalind",
  surname: "Quexworth",
  date_of_birth: "1961-02-17",
  street: "7 Vexillum Row",
  town: "Umbleby",
  postcode: "90817",
  email: "adalind.quexworth@mail.example",
  phone: "0411 870 2265",
};

export const BRUNO = {
  id: "bruno",
  first_name: "Brunolf",
  surname: "Yazzleton",
  date_of_birth: "1994-11-03",
  street: "212 Oxgang Wynd",
  town: "Kilpeck",
  postcode: "31544",
  email: "byazzleton@home.example",
  phone: "0733 519 6048",
};

export const key = (id, source = "records") => ({ source, id });

/** An index that is closed with the test. */
export async function opened(path = ":memory:", options = {}) {
  const index = await EntityIndex.open(path, options);
  onTestFinished(() => index.close());
  return index;
}

export async function filled(rows = people, path = ":memory:") {
  const index = await opened(path, { matcher: await deduper() });
  await index.add(rows, {}, quiet);
  return index;
}

export const feedOf = (index, since = 0) => index.changes({ since, limit: 1e9 });

/** Applies changes to a map from "source id" to entity, as the manual says to. */
export function replay(changes, entityOf = new Map()) {
  for (const { change, entityId, source, id } of changes) {
    if (change === "remove") for (const [name, entity] of entityOf) if (entity === entityId) entityOf.delete(name);
    if (id) entityOf.set(`${source} ${id}`, entityId);
  }
  return entityOf;
}

/** The sets of names that share an entity, in an order of their own. */
export function groupsOf(entityOf) {
  const groups = new Map();
  for (const [name, entity] of entityOf) groups.set(entity, [...(groups.get(entity) ?? []), name]);
  return [...groups.values()].map((names) => names.sort().join()).sort();
}

export const csvOf = (rows) => [Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => `${cells}\n`).join("");

/** Runs SQL on a file, past the product. */
export function sqlOn(path, sql) {
  const db = new Database(path);
  try {
    return /^(SELECT|PRAGMA \w+$)/.test(sql) ? db.prepare(sql).raw().all() : db.exec(sql);
  } finally {
    db.close();
  }
}

/** A folder with `model.json`, and `crm.csv` with all but the last hundred of the people, who are in `new.csv`. */
export async function withModel() {
  const space = workspace({ "crm.csv": csvOf(people.slice(0, -100)), "new.csv": csvOf(people.slice(-100)) });
  await (await deduper()).save(space.path("model.json"));
  return space;
}

/** Few, so that an index of them is made at once. Their ids are the numbers from 1, which anything could have. */
export const NUMBERED = people.slice(0, 12).map((row, i) => ({ ...row, id: `${i + 1}` }));
/** Other people under the same ids. */
export const STRANGERS = people.slice(20, 32).map((row, i) => ({ ...row, id: `${i + 1}` }));

/** Every record of an index, by "source id". */
export async function recordsIn(index) {
  const records = {};
  for (const entity of new Set(replay(await feedOf(index)).values())) {
    for (const { source, id, record } of (await index.entity(entity)).records) records[`${source} ${id}`] = record;
  }
  return records;
}

/** A table as `readTable` gives it, from rows or from the text of a file. */
export function tableOf(content, name = "table.csv") {
  return readTable(file(typeof content === "string" ? content : csvOf(content), name), quiet);
}

/** An index in memory, of these sources. */
export async function indexOf(sources) {
  const index = await opened(":memory:", { matcher: await deduper() });
  for (const [source, rows] of Object.entries(sources)) await index.add(rows, { source }, quiet);
  return index;
}

/** Expects a refusal that leaves the index as it was. */
export async function expectRefusal(index, call, message) {
  const state = async () => [
    await recordsIn(index),
    await index.summary(),
    await index.describe(),
    await index.verdicts(),
  ];
  const before = await state();
  await expect(call()).rejects.toMatchObject(refusal(message));
  expect(await state()).toEqual(before);
}

export const renamed = (rows, from, to) =>
  rows.map((row) => Object.fromEntries(Object.entries(row).map(([name, cell]) => [name === from ? to : name, cell])));
