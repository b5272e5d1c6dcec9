import { describe, expect, it } from "vitest";
import * as library from "../src/index.ts";
import released from "./fixtures/surface.json" with { type: "json" };
import { workspace } from "./support/cli.ts";
import { CALLS, flagsIn, membersOf, pathsIn } from "./support/surface.ts";

const lost = (before, now) => before.filter((item) => !now.includes(item));

describe("all that was released is still there:", () => {
  it("the exports and their members", () => {
    expect(lost(released.exports, membersOf(library))).toEqual([]);
  });

  it.each(Object.entries(released.flags))("the flags in `selfsame %s`", (words, flags) => {
    expect(lost(flags, flagsIn(workspace().ok(...words.split(" ")).stdout))).toEqual([]);
  });

  it.each(Object.entries(released.calls))("the JSON keys and the columns of %s", (call, { json: paths, columns }) => {
    const { json, rows } = workspace();
    expect(lost(paths, pathsIn(json(...CALLS[call])))).toEqual([]);
    for (const [file, names] of Object.entries(columns)) {
      expect(Object.keys(rows(file)[0]).filter((name) => names.includes(name))).toEqual(names);
    }
  });
});
