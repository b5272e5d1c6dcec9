import { expect, it } from "vitest";
import { listFeatures } from "../../src/features/features.ts";
import { PRIOR, priorFor } from "../../src/model/prior.ts";
import { findCandidates } from "../../src/predict/block.ts";
import { scoreCandidates } from "../../src/predict/score.ts";
import { KeptRows } from "../../src/train/kept-rows.ts";
import { measureRows } from "../../src/train/rows.ts";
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
    const byPrior = await scoreCandidates(prepared, pairs, [prior], runner);
    const kept = await KeptRows.of(prepared, pairs, byPrior, runner, most);

    const raised = await kept.score({ heldOut: [{ ...prior, bias: prior.bias + 1 }] }, runner);
    expect([...raised]).toEqual(Array.from(byPrior, (value) => expect.closeTo(value > -8 ? value + 1 : value, 3)));
    expect(new Set(byPrior.map((value) => Number(value > -8))).size).toBe(2);
    const afresh = await measureRows({ records, plan, pairs, features: listFeatures(plan) }, runner);
    const rows = await kept.rowsOf(pairs, runner);
    for (const list of ["values", "termCounts", "terms"]) expect(rows[list].join()).toBe(afresh[list].join());
  });
});
