/** Resolves every row afresh, by the batch pipeline, and stores what later changes will need. */

import { effortFor } from "../../block/effort.ts";
import { indexRecords } from "../../block/index-keys.ts";
import { DisjointSets } from "../../collections/disjoint-sets.ts";
import { groupBy, membersOf } from "../../collections/sorting.ts";
import { HOPELESS } from "../../features/rivals.ts";
import { type Outcome, predictDataset } from "../../predict/predict.ts";
import { identical } from "../../records/records.ts";
import { pace } from "../../run.ts";
import { findRivals, sourceSizes } from "../../score/score.ts";
import type { Runner } from "../../stage.ts";
import { ALONE, firstRow, type Partings, partingsOf } from "../../store/copies.ts";
import { fillCounts } from "../counts.ts";
import { fillBuckets } from "../file/buckets.ts";
import { refill } from "../file/format.ts";
import type { Cell } from "../file/sql.ts";
import { BY_A, BY_B, rowOfPair } from "../pairs.ts";
import { rowOfRecord } from "../records.ts";
import { entitiesOfRows, placesOf, type Tables } from "../rows.ts";
import { distinctOf, planOf, rivalClassifier } from "../sides.ts";
import type { Modelled, Snapshot } from "../state.ts";
import { truthOf } from "../verdicts.ts";
import { settleIds } from "./ids.ts";

export async function resolveWhole(
  index: Modelled,
  { dataset, rows }: Tables,
  updated: ReadonlySet<number>,
  runner: Runner,
) {
  // Verdicts speak of their own pairs alone, since later rows come with none.
  const truth = truthOf(index, rows, false);
  const oriented = {
    ...index.model,
    plan: planOf(index),
    distinct: distinctOf(index),
    rivals: rivalClassifier(index),
  };
  const outcome = await predictDataset(oriented, dataset, { truth }, runner);
  const before = entitiesOfRows(index, rows);
  const after = await settleIds(index, { rows, before, clusterOf: outcome.clusterOf, updated }, runner.run);
  const { recordOf } = outcome.prepared.copies;
  function* members(): Generator<Cell[]> {
    for (const place of placesOf(index.state, rows)) if (place >= 0) yield [rows[place], recordOf[place], after[place]];
  }
  await refill(index.db, async () => {
    await index.db.put("members", members(), pace(runner.run, "storing entities", rows.length));
    await storeRecords(index, outcome, partingsOf(dataset, truth), runner);
    await index.db.put("pairs", pairsToKeep(outcome), pace(runner.run, "storing pairs", outcome.logOdds.length));
    await fillCounts(index, outcome.prepared.records);
  });
  noteFigures(index, outcome);
}

async function storeRecords(index: Modelled, { prepared }: Outcome, partings: Partings, runner: Runner) {
  const { db, state, model } = index;
  const { records, plan, copies } = prepared;
  const effort = effortFor(records.counts.population, model.blocking);
  state.keyedAmong = records.counts.population;
  const { keys, postings } = await indexRecords({ records, plan, effort }, runner);
  const step = pace(runner.run, "storing keys", keys.length);
  state.buckets.postings = await fillBuckets(db, "postings", { keys, payloads: postings }, step);

  const byRecord = groupBy(keys.length, records.size, (i) => postings[i]);
  for (let i = 0, { items } = byRecord; i < items.length; i++) items[i] = keys[items[i]];
  function* rows(): Generator<Cell[]> {
    for (let record = 0; record < records.size; record++) {
      const shared = records.informative[record] === 1 && partings.get(firstRow(copies, record)) !== ALONE;
      yield rowOfRecord(records, record, { number: record, shared, keys: membersOf(byRecord, record) });
    }
  }
  await db.put("records", rows(), pace(runner.run, "storing records", records.size));
}

/** A hopeless pair counts only where others might bring its records together. */
function* pairsToKeep({ prepared: { records }, candidates, logOdds, probabilities }: Outcome): Generator<Cell[]> {
  const sets = new DisjointSets(records.size);
  for (let i = 0; i < logOdds.length; i++) {
    if (logOdds[i] > HOPELESS || probabilities[i] > 0) sets.union(candidates.a[i], candidates.b[i]);
  }
  for (let i = 0; i < logOdds.length; i++) {
    const [a, b] = [candidates.a[i], candidates.b[i]];
    if (sets.find(a) !== sets.find(b)) continue;
    const [sourceA, sourceB] = [records.sourceOf[a], records.sourceOf[b]];
    const scores = { identical: identical(records, a, b), logOdds: logOdds[i], probability: probabilities[i] };
    // A batch does not say which record chose a pair, so it lasts until both have sought again.
    yield rowOfPair({ a, b, sourceA, sourceB, chosen: BY_A | BY_B, ...scores });
  }
}

function noteFigures({ state }: Snapshot, { prepared: { records, reading }, candidates, logOdds }: Outcome): void {
  const sizes = sourceSizes(records);
  const partnered = findRivals(records, candidates, logOdds, sizes).rivals.partnered();
  for (const [i, source] of state.sources.entries()) {
    Object.assign(source, { records: sizes[i], partnered: partnered[i], reading: reading.sources[i] });
  }
  state.vocabularies = reading.vocabularies;
  state.last.record = records.size;
}
