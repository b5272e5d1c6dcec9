import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { MUST, NEVER } from "../../src/cluster/linkage.ts";
import { CARDINALITIES } from "../../src/labels/cardinality.ts";
import { check, randomFrom, range, sum } from "../support/property.ts";
import { clustersOf, graphs, groupsAfter, joinsOf, pairsOf } from "./support.ts";

const clique = (records, probability) => pairsOf(records).map((pair) => [...pair, probability]);

/** Average linkage that looks at every two groups afresh for each join. */
function plainClusters(edges, size, { least, lefts = size, cardinality }) {
  const leftCount = (group) => group.filter((record) => record < lefts).length;
  const levelOf = (x, y) => {
    const all = [...x, ...y];
    if (cardinality?.startsWith("one") && leftCount(all) > 1) return 0;
    if (cardinality?.endsWith("one") && all.length - leftCount(all) > 1) return 0;
    const seen = edges.filter(([a, b]) => (x.includes(a) && y.includes(b)) || (x.includes(b) && y.includes(a)));
    const possible = x.flatMap((a) => y.filter((b) => !cardinality || a < lefts !== b < lefts)).length;
    const unseen = Math.min(possible - seen.length, 3 * Math.min(x.length, y.length));
    return sum(seen.map((edge) => edge[2])) / (seen.length + unseen / 2) || 0;
  };
  let groups = range(size).map((record) => [record]);
  for (;;) {
    const [best] = pairsOf(groups).sort((x, y) => levelOf(...y) - levelOf(...x));
    if (!best || levelOf(...best) < least) return groups.sort((x, y) => x[0] - y[0]);
    groups = [...groups.filter((group) => !best.includes(group)), best.flat().sort((a, b) => a - b)];
  }
}

describe("average linkage", () => {
  it("joins from the surest down, at the mean probability between two groups", async () => {
    const joins = await joinsOf(
      [
        [0, 1, 0.5],
        [0, 2, 0.75],
        [1, 2, 0.875],
        [3, 4, 0.75],
        [4, 5, 0.25],
      ],
      6,
    );
    expect([...joins.levels]).toEqual([0.875, 0.75, 0.625]);
    expect([...joins.a]).toEqual([1, 3, 0]);
    expect([...joins.b]).toEqual([2, 4, 1]);
  });

  it("counts a pair that was never scored as half a non-match", async () => {
    const { levels } = await joinsOf(
      [
        [0, 1, 1],
        [1, 2, 0.9375],
      ],
      3,
    );
    expect([...levels]).toEqual([1, 0.9375 / 1.5]);
  });

  it("does not let one likely link merge two groups", async () => {
    const edges = [...clique([0, 1, 2], 0.99), ...clique([3, 4, 5], 0.99), [2, 3, 0.98]];
    expect(await clustersOf(edges, 6)).toEqual([
      [0, 1, 2],
      [3, 4, 5],
    ]);
  });

  it("joins a large entity whose records each know only some of the others", async () => {
    const edges = pairsOf(range(40)).flatMap(([a, b]) => ((a + b) % 3 === 0 || b - a < 3 ? [[a, b, 0.99]] : []));
    expect(await clustersOf(edges, 40)).toEqual([range(40)]);
  });

  it.each([undefined, ...CARDINALITIES])("gives a plain version's clusters for cardinality %s", async (cardinality) => {
    const property = fc.asyncProperty(fc.nat(1000), fc.constantFrom(0.1, 0.3, 0.6), async (seed, least) => {
      const random = randomFrom(seed);
      const rules = { least, cardinality, lefts: cardinality ? 5 : 11 };
      const edges = pairsOf(range(11))
        .filter(([a, b]) => (!cardinality || (a < 5 && b >= 5)) && random() < 0.4)
        .map((pair) => [...pair, Math.fround(random() ** 0.5)]);
      expect(await clustersOf(edges, 11, rules)).toEqual(plainClusters(edges, 11, rules));
    });
    await check(property, 30);
  });

  it("ends on any graph, with levels that fall and joins that each name two groups by their lowest records", async () => {
    const property = fc.asyncProperty(graphs([0, 0.25, 0.5, 0.5, 1, MUST, NEVER]), async ({ edges, size, rules }) => {
      const joins = await joinsOf(edges, size, { ...rules, least: 0 });
      expect([...joins.levels]).toEqual([...joins.levels.toSorted().reverse()]);
      for (const join of range(joins.a.length)) {
        const lowest = groupsAfter(joins, join, size).map((group) => group[0]);
        expect(lowest.filter((record) => record === joins.a[join] || record === joins.b[join])).toHaveLength(2);
      }
    });
    await check(property);
  });

  it("gives the same joins when cut at a level as when stopped there", async () => {
    const property = fc.asyncProperty(graphs([0.25, 0.5, 0.75, 1]), async ({ edges, size, rules }) => {
      const joins = await joinsOf(edges, size, { ...rules, least: 0.1 });
      const cut = groupsAfter(joins, joins.levels.filter((level) => level >= 0.5).length, size);
      expect(await clustersOf(edges, size, rules)).toEqual(cut);
    });
    await check(property, 200);
  });

  it("breaks a tie the same way whatever weak pairs lie around it", async () => {
    const rules = { cardinality: "many-to-one", lefts: 4, least: 0.1 };
    const tied = [
      [1, 5, 1],
      [3, 4, 0.75],
      [3, 5, 0.75],
    ];
    const firstJoins = async (...weak) => groupsAfter(await joinsOf([...tied, ...weak], 7, rules), 2, 7);
    expect(await firstJoins([1, 4, 0.125], [1, 6, 0.125])).toEqual(await firstJoins([1, 4, 0.125], [0, 5, 0.125]));
  });
});

describe("labels", () => {
  it("join a match whatever the other pairs say", async () => {
    const edges = [
      [0, 1, MUST],
      [1, 2, MUST],
      [0, 2, 0],
    ];
    expect(await clustersOf(edges, 3)).toEqual([[0, 1, 2]]);
  });

  it("keep a non-match apart, and give a record between the two to the likelier", async () => {
    const edges = [
      [0, 1, 0.98],
      [1, 2, 0.99],
      [0, 2, NEVER],
    ];
    expect(await clustersOf(edges, 3, { least: 0.01 })).toEqual([[0], [1, 2]]);
  });

  it("outrank the cardinality", async () => {
    const edges = [
      [0, 1, MUST],
      [0, 2, MUST],
      [0, 3, 0.99],
    ];
    expect(await clustersOf(edges, 4, { cardinality: "one-to-one", lefts: 1 })).toEqual([[0, 1, 2], [3]]);
  });

  it("are all obeyed where they agree, and non-matches always", async () => {
    const property = fc.asyncProperty(graphs([0.25, 0.75, 1, 1, MUST, NEVER]), async ({ edges, size, rules }) => {
      const clusters = await clustersOf(edges, size, rules);
      const labelled = (label) => edges.filter((edge) => edge[2] === label);
      const together = (groups) => (edge) => groups.some((group) => group.includes(edge[0]) && group.includes(edge[1]));
      const musts = labelled(MUST);
      const forced = groupsAfter({ a: musts.map(([a]) => a), b: musts.map(([, b]) => b) }, musts.length, size);
      expect(labelled(NEVER).filter(together(clusters))).toEqual([]);
      if (!labelled(NEVER).some(together(forced))) expect(musts.filter(together(clusters))).toEqual(musts);
    });
    await check(property, 200);
  });
});

describe("cardinality", () => {
  // Two left records resemble the right record 3, and the left record 2 resembles two right ones.
  const edges = [
    [0, 3, 0.9],
    [1, 3, 0.8],
    [2, 4, 0.7],
    [2, 5, 0.95],
  ];

  it.each([
    ["one-to-one", [[0, 3], [1], [2, 5], [4]]],
    ["many-to-one", [[0, 1, 3], [2, 5], [4]]],
    ["one-to-many", [[0, 3], [1], [2, 4, 5]]],
    [
      "many-to-many",
      [
        [0, 1, 3],
        [2, 4, 5],
      ],
    ],
  ])("%s gives the clusters %j", async (cardinality, clusters) => {
    expect(await clustersOf(edges, 6, { cardinality, lefts: 3 })).toEqual(clusters);
  });

  it("gives a record its second choice when its first is taken", async () => {
    const rivals = [
      [0, 2, 0.9],
      [1, 2, 0.8],
      [1, 3, 0.6],
    ];
    expect(await clustersOf(rivals, 4, { cardinality: "one-to-one", lefts: 2 })).toEqual([
      [0, 2],
      [1, 3],
    ]);
  });
});
