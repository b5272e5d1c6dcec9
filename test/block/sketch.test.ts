import { expect, it } from "vitest";
import { findCandidates } from "../../src/block/block.ts";
import { findPair } from "../../src/block/pairs.ts";
import { SKETCH_WIDTH, SketchCosine, writeSketch } from "../../src/block/sketch.ts";
import { withCounts } from "../../src/records/counts.ts";
import { times, word } from "../schema/support.ts";
import { randomFrom, range } from "../support/property.ts";
import { PAIRS_ONLY, preparedOf, running, typed } from "../support/records.ts";

it("two sketches have the cosine of their records' fifteen rarest words that others have too, made at once or as they are met", async () => {
  const random = randomFrom(1);
  const words = (most) => times(Math.floor(random() * most), () => word(Math.floor(random() ** 2 * 150)));
  const texts = times(120, () => [words(20), words(6)]);
  const rows = texts.map(([x, y]) => ({ x: x.join(" "), y: y.join(" ") }));
  const { records, copies } = await preparedOf(typed({ x: "text", y: "text" }), rows);

  const distinct = texts.map((fields) => [...new Set(fields.flat())]);
  const count = (text) => distinct.filter((own) => own.includes(text)).length;
  const rarity = (text) => Math.round(12 * Math.log(records.size / count(text)));
  const rarest = distinct.map((own) =>
    own
      .filter((text) => count(text) > 1)
      .toSorted((x, y) => rarity(y) - rarity(x))
      .slice(0, 15),
  );
  const squares = (list) => list.reduce((sum, text) => sum + rarity(text) ** 2, 0);
  const expected = (a, b) =>
    squares(rarest[a].filter((text) => rarest[b].includes(text))) /
      Math.sqrt(squares(rarest[a]) * squares(rarest[b])) || 0;

  const all = new Int32Array(records.size * SKETCH_WIDTH);
  for (const record of range(records.size)) writeSketch(records, record, all, record * SKETCH_WIDTH);
  for (const cosine of [new SketchCosine(records), new SketchCosine(records, all)]) {
    for (const a of range(25)) {
      cosine.load(copies.recordOf[a]);
      for (const b of range(25)) expect(cosine.to(copies.recordOf[b])).toBeCloseTo(expected(a, b), 6);
    }
  }
});

it("in a large table, a short record still finds a duplicate with which it shares no word", async () => {
  const rows = [...times(200, word), "katherine johansson", "katharine johanson"].map((x) => ({ x }));
  const { records, plan, copies } = await preparedOf(typed({ x: "text" }), rows);
  const amongMany = withCounts(records, { ...records.counts, population: 100_000 });
  const found = await running((runner) => findCandidates({ records: amongMany, plan }, PAIRS_ONLY, runner, "to score"));
  expect(findPair(found, copies.recordOf[200], copies.recordOf[201])).toBeGreaterThanOrEqual(0);
});
