import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Matcher } from "../../src/index.ts";
import { findColumn } from "../../src/table/sheet.ts";
import { toSheet } from "../../src/table/table.ts";
import { parseCsv } from "../support/cli.ts";
import { read } from "./files.ts";

const found = (names, name) => findColumn(toSheet([Object.fromEntries(names.map((n) => [n, 1]))], "t"), name)?.name;

test.each(["Date Of Birth", "dateOfBirth", "DATE-OF-BIRTH", "dateofbirth"])("date_of_birth is found as %s", (name) => {
  expect(found(["id", name], "date_of_birth")).toBe(name);
});

test("an exact name wins, and a name that is different or ambiguous is not guessed", () => {
  expect(found(["firstName", "first_name"], "first_name")).toBe("first_name");
  expect(found(["firstName", "first name"], "first_name")).toBeUndefined();
  expect(found(["q12"], "q1_2")).toBeUndefined();
  expect(found(["price %"], "price $")).toBeUndefined();
});

test("a stored model gives its matches on a table whose header is spelled another way", async () => {
  const fixture = (name) => join(import.meta.dirname, "../fixtures/format-1", name);
  const rows = parseCsv(readFileSync(fixture("people.csv"), "utf8"));
  const camel = (name) => name.replace(/_(.)/g, (_, letter) => letter.toUpperCase());
  const renamed = rows.map((row) => Object.fromEntries(Object.entries(row).map(([name, cell]) => [camel(name), cell])));
  expect(Object.keys(renamed[0])).not.toEqual(Object.keys(rows[0]));
  const matcher = await Matcher.load(fixture("people.model.json"));
  const matches = async (left) => (await matcher.predict({ left }, { onWarning() {} })).matches;
  expect(await matches(renamed)).toEqual(await matches(rows));
});

test.each(["Kit 2¹|Kit 3¹|Pro¹", "the owner¹s guide|café"])("the marks in %s are not Polish letters", async (names) => {
  const { rows } = await read(Buffer.from(`name\n${names.replaceAll("|", "\n")}\n`, "latin1"));
  expect(rows.map(({ name }) => name).join("|")).toBe(names);
});
