import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { joinsOfRows } from "../../src/cluster/joins.ts";
import { numberClusters, replay } from "../../src/cluster/replay.ts";
import { check, range } from "../support/property.ts";
import { graphs, groupsAfter, joinsOf, pairsOf, tablesOf } from "./support.ts";

describe("replaying joins up to any cut", () => {
  /** Checks a claim about the first joins of any graph, given the groups and matches that they plainly make. */
  const forAnyCut = (claim) =>
    check(
      fc.asyncProperty(graphs([0.25, 0.75, 1]), fc.nat(3), async ({ edges, size, rules }, dropped) => {
        const joins = await joinsOf(edges, size, { ...rules, least: 0.2 });
        const count = Math.max(0, joins.a.length - dropped);
        const [lefts, linking] = [rules.lefts, rules.cardinality !== undefined];
        const groups = groupsAfter(joins, count, size);
        const matches = groups.flatMap(pairsOf).filter(([a, b]) => !linking || (a < lefts && b >= lefts));
        claim({ joins, count, ...tablesOf(size, rules), linking, groups, matches });
      }),
    );

  it("puts every row in exactly one cluster, and counts the matches", () =>
    forAnyCut(({ joins, count, groups, matches, ...tables }) => {
      const { size } = tables;
      const numbered = numberClusters(joins, count, Int32Array.from(range(size)), tables);
      const members = (cluster) => range(size).filter((row) => numbered.clusterOf[row] === cluster);
      expect(range(numbered.clusterCount).map(members)).toEqual(groups);
      expect(numbered.matchCount).toBe(matches.length);
    }));

  it("gives each pair of a cluster once, and in linking only left with right", () =>
    forAnyCut(({ joins, count, matches, ...tables }) => {
      const found = [];
      for (const { firsts, seconds } of replay(joins, count, tables)) {
        for (const a of firsts) for (const b of seconds) found.push(tables.linking || a < b ? [a, b] : [b, a]);
      }
      expect(found.sort()).toEqual(matches.sort());
    }));
});

it("joins identical rows before any others", async () => {
  // Record 0 stands for the rows 4 and 1, record 1 for row 3, and record 2 for the rows 0, 2 and 5.
  const copies = { rows: [4, 1, 3, 0, 2, 5], rowStarts: [0, 2, 3, 6], recordOf: [2, 0, 2, 1, 0, 2] };
  const joins = joinsOfRows(await joinsOf([[0, 1, 0.75]], 3), copies);
  expect([...joins.levels]).toEqual([Infinity, Infinity, Infinity, 0.75]);
  expect(groupsAfter(joins, 3, 6)).toEqual([[0, 2, 5], [1, 4], [3]]);
  expect(groupsAfter(joins, 4, 6)).toEqual([
    [0, 2, 5],
    [1, 3, 4],
  ]);
});
