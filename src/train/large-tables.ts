/** What lets a model be learned from, and used on, large tables. */

import { CandidateFinder } from "../block/candidates.ts";
import { effortFor, type Needs } from "../block/effort.ts";
import { indexForQueries } from "../block/index-keys.ts";
import { MemoryIndex } from "../block/key-index.ts";
import { pickPairs } from "../block/pairs.ts";
import { chance } from "../collections/hash.ts";
import { joined } from "../collections/memory.ts";
import { descending, where } from "../collections/sorting.ts";
import { BLOCKING, FEW_LABELS } from "../parameters.ts";
import { pace } from "../run.ts";
import { sourceSizes } from "../score/score.ts";
import type { Runner } from "../stage.ts";
import type { Prepared } from "../store/prepare.ts";
import type { Blocked, Learned } from "./blocked.ts";
import { learnKeys } from "./blocking-keys.ts";
import { leastSimilarity, lookAlikes } from "./recall.ts";
import type { RecordLabels } from "./record-labels.ts";

/** What the training tables show that blocking needs. The keys cover the matches that were found, but for false ones. */
export function blockingNeeds(blocked: Blocked, learned: Learned, known?: RecordLabels, withKeys = true): Needs {
  const { logOdds, probabilities, entitySize: found = 0 } = learned;
  const { prepared, candidates } = blocked;
  const { a, b } = candidates;
  const isMatch = (pair: number) => probabilities[pair] >= 0.5 && known?.labelOf(a[pair], b[pair]) !== false;
  const keySets = withKeys ? learnKeys(prepared, { a, b, logOdds }, isMatch, blocked.drawnFrom) : [];
  return {
    // Entities that outgrew the room made for them were probably found in parts, which more candidates will join.
    entitySize: found > blocked.entitySize ? 2 * found : blocked.entitySize,
    lookAlikes: lookAlikes(candidates, probabilities, prepared.records.size),
    leastSimilarity: withKeys ? leastSimilarity(prepared.records, candidates, isMatch) : undefined,
    keySets: keySets.length > 0 ? keySets : undefined,
  };
}

/**
 * The rows of some records of each source, each with the records that resemble it anywhere. A plain sample would
 * seldom hold two records of one entity.
 */
export async function sampleRows({ records, plan, copies }: Prepared, runner: Runner): Promise<Int32Array> {
  const { size, sourceOf, within } = records;
  const sizes = sourceSizes(records);
  const draw = (record: number) => chance(record, 13) * sizes[sourceOf[record]];
  const drawn = joined(Int32Array, [where(size, (record) => draw(record) < FEW_LABELS.sampledRecords / within.length)]);
  // With an empty list of learned keys, records go by their words alone.
  const effort = {
    ...effortFor(size, { entitySize: BLOCKING.assumedEntitySize, lookAlikes: 0 }, "to learn"),
    keys: [],
  };
  const index = new MemoryIndex(await indexForQueries({ records, plan, effort }, drawn, runner));
  const finder = new CandidateFinder(records, plan, index, effort);

  const taken = new Uint8Array(size);
  const step = pace(runner.run, "sampling", drawn.length);
  for (const [done, record] of drawn.entries()) {
    const found = finder.candidates(record, [...within.keys()]);
    const similarities = Array.from(found, (other) => finder.similarity(record, other));
    const similar = found.filter((_, i) => similarities[i] >= FEW_LABELS.similar);
    const closest = found[similarities.indexOf(Math.max(...similarities))] ?? record;
    // A group is taken only by its first member, or large groups would be taken too often.
    if (similar.every((other) => draw(other) > draw(record)))
      for (const each of [record, closest, ...similar]) taken[each] = 1;
    if (done % 256 === 0) await step(done);
  }
  // Of a record's identical rows, two tell as much as all.
  const { recordOf, rows, rowStarts } = copies;
  const isKept = (row: number, first: number) => row === rows[first] || row === rows[first + 1];
  return where(recordOf.length, (row) => taken[recordOf[row]] === 1 && isKept(row, rowStarts[recordOf[row]]));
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
