/** Large tables are learned from through a sample, unless labels cover much of them. */

import { lookAlikeFinder } from "../block/look-alikes.ts";
import { pickPairs } from "../block/pairs.ts";
import { chance } from "../collections/hash.ts";
import { joined } from "../collections/memory.ts";
import { countBelow, descending, where } from "../collections/sorting.ts";
import { type RowLabels, subsetLabels } from "../labels/row-labels.ts";
import { FEW_LABELS } from "../parameters.ts";
import { pace } from "../run.ts";
import { sourceSizes } from "../score/score.ts";
import type { Runner } from "../stage.ts";
import type { Prepared } from "../store/prepare.ts";
import type { Dataset } from "../table/dataset.ts";
import type { Blocked, Sample } from "./blocked.ts";

const labelledRows = (truth?: RowLabels) => new Set([...(truth?.pairs?.a ?? []), ...(truth?.pairs?.b ?? [])]);

export function needsSample({ size }: Dataset, truth?: RowLabels): boolean {
  const areFew = !truth || (!truth.complete && (truth.pairs?.a.length ?? Infinity) <= FEW_LABELS.sampledRecords);
  return areFew && size > FEW_LABELS.learnedWhole;
}

/**
 * Draws some records of each source, each with the records that resemble it anywhere. A plain sample would seldom hold
 * two records of one entity. The labelled rows are always in it.
 */
export async function drawSample(whole: Prepared, truth: RowLabels | undefined, runner: Runner): Promise<Sample> {
  const { size, sourceOf, within } = whole.records;
  const { recordOf, rows, rowStarts } = whole.copies;
  const [sizes, quota] = [sourceSizes(whole.records), FEW_LABELS.sampledRecords / within.length];
  const draw = (record: number) => chance(record, 13) * sizes[sourceOf[record]];
  const drawn = where(size, (record) => draw(record) < quota);
  const labelled = labelledRows(truth);
  const asked = Int32Array.from(labelled, (row) => recordOf[row]);
  const finder = await lookAlikeFinder(
    whole,
    joined(Int32Array, [Int32Array.from(new Set([...drawn, ...asked]))]),
    runner,
  );
  const groupOf = (record: number) => {
    const found = finder.candidates(record, [...within.keys()]);
    const similarities = Array.from(found, (other) => finder.similarity(record, other));
    const similar = found.filter((_, i) => similarities[i] >= FEW_LABELS.similar);
    return { similar, members: [record, found[similarities.indexOf(Math.max(...similarities))] ?? record, ...similar] };
  };

  const taken = new Uint8Array(size);
  const step = pace(runner.run, "sampling", drawn.length);
  for (const [done, record] of drawn.entries()) {
    const { similar, members } = groupOf(record);
    // A group is taken only by its first member, or large groups would be taken too often.
    if (similar.every((other) => draw(other) > draw(record))) for (const each of members) taken[each] = 1;
    if (done % 256 === 0) await step(done);
  }
  for (const record of asked.filter((each) => !taken[each]))
    for (const each of groupOf(record).members) taken[each] = 1;

  // Of a record's identical rows, two tell as much as all.
  const isKept = (row: number, first: number) => row === rows[first] || row === rows[first + 1] || labelled.has(row);
  const kept = where(recordOf.length, (row) => taken[recordOf[row]] === 1 && isKept(row, rowStarts[recordOf[row]]));
  const weightOf = (record: number) => (draw(record) < quota ? Math.max(1, sizes[sourceOf[record]] / quota) : 0);
  return { whole, rows: kept, weights: Float32Array.from(kept, (row) => weightOf(recordOf[row])) };
}

/** What a row of the tables is among those that are learned from, or -1. */
export function rowIn({ sample }: Blocked, row: number): number {
  if (!sample) return row;
  const at = countBelow(sample.rows, row);
  return sample.rows[at] === row ? at : -1;
}

export const recordIn = (blocked: Blocked, row: number): number =>
  blocked.prepared.copies.recordOf[rowIn(blocked, row)] ?? -1;

/** The labels of the tables, in terms of the rows that are learned from. */
export function labelsIn({ sample }: Pick<Blocked, "sample">, truth?: RowLabels): RowLabels | undefined {
  return truth && sample ? subsetLabels(truth, sample.rows) : truth;
}

/** The sample with fewer of its strangers. */
export function withClosest(blocked: Blocked): Blocked {
  const { a, b, similarity } = blocked.candidates;
  const [counts, isKept] = [new Int32Array(blocked.prepared.records.size), new Uint8Array(a.length)];
  for (const pair of descending(similarity)) {
    if (
      Math.min(counts[a[pair]]++, counts[b[pair]]++) < FEW_LABELS.sampleNeighbours ||
      similarity[pair] >= FEW_LABELS.similar
    )
      isKept[pair] = 1;
  }
  const kept = where(a.length, (pair) => isKept[pair] === 1);
  const candidates = { ...pickPairs({ a, b }, kept), similarity: Float32Array.from(kept, (pair) => similarity[pair]) };
  return { ...blocked, candidates };
}
