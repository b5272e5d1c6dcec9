import { expect, it } from "vitest";
import { findCandidates } from "../../src/block/block.ts";
import { listFeatures } from "../../src/features/features.ts";
import { FeatureMaker } from "../../src/features/maker.ts";
import { PRIOR, priorFor } from "../../src/model/prior.ts";
import { scorePairs } from "../../src/score/score.ts";
import { FeatureCache } from "../../src/train/rows.ts";
import { customers } from "../matcher/support.ts";
import { PAIRS_ONLY, preparedOf, running } from "../support/records.ts";

it.each([
  ["are kept", undefined],
  ["are too many to keep", 0],
])("rows that %s give the scores and the features that measuring afresh does", async (_, most) => {
  const prepared = await preparedOf({}, customers.slice(0, 150));
  const { records, plan } = prepared;
  await running(async (runner) => {
    const pairs = await findCandidates(prepared, PAIRS_ONLY, runner, "to learn");
    const prior = priorFor(PRIOR, plan, records.size);
    const features = listFeatures(plan);
    const cache = new FeatureCache(prepared, features, most);
    const afresh = await scorePairs(prepared, pairs, { classifiers: [prior] }, runner);
    for (const bias of [0, 1]) {
      const scores = await cache.score(pairs, { classifiers: [{ ...prior, bias: prior.bias + bias }] }, runner);
      expect([...scores]).toEqual(Array.from(afresh, (value) => expect.closeTo(value + bias, 3)));
    }
    const maker = new FeatureMaker(records, plan, features);
    const { values, terms } = await cache.rowsOf(pairs, runner);
    for (const [i, a] of pairs.a.entries()) {
      const own = Float32Array.from(maker.compare(a, pairs.b[i]));
      expect(values.subarray(i * own.length, (i + 1) * own.length).join()).toBe(own.join());
      expect(terms[i].join()).toBe(maker.terms.subarray(0, maker.termCount).join());
    }
  });
});
