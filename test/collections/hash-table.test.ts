import fc from "fast-check";
import { expect, it } from "vitest";
import { HashTable } from "../../src/collections/hash-table.ts";
import { check } from "../support/property.ts";

it("a hash table numbers things as a map does, however many share a hash", () => {
  const things = fc.array(fc.integer({ min: -300, max: 300 }), { maxLength: 500, size: "max" });
  const property = fc.property(things, fc.constantFrom(1, 7, 1000), (list, hashes) => {
    const [table, known] = [new HashTable(), [...new Set(list)]];
    const isSame = (thing) => (id) => known[id] === thing;
    const ids = list.map((thing) => table.add(thing % hashes, table.size, isSame(thing)));
    expect(ids).toEqual(list.map((thing) => known.indexOf(thing)));
    for (const thing of [...known, 301]) expect(table.find(thing % hashes, isSame(thing))).toBe(known.indexOf(thing));
  });
  check(property, 30);
});
