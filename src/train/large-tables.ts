/** What lets a model be learned from, and used on, large tables. */
import { CandidateFinder, type Neighbours } from "../blocking/candidates.ts";
import { effortFor, type Needs } from "../blocking/effort.ts";
import { MemoryIndex } from "../blocking/key-index.ts";
import { DisjointSets } from "../collections/disjoint-sets.ts";
import { chance } from "../collections/hash.ts";
import { joined } from "../collections/memory.ts";
import { descending, where } from "../collections/sorting.ts";
import { glanceFeatures } from "../features/screen.ts";
import type { PairClassifier } from "../model/scorer.ts";
import { indexForSeekers } from "../predict/index-keys.ts";
import type { Prepared } from "../predict/prepare.ts";
import { sourceSizes } from "../predict/score.ts";
import { pace } from "../run.ts";
import type { Runner } from "../stage.ts";
import type { Blocked, Learned } from "./blocked.ts";
import { learnKeys } from "./blocking-keys.ts";
import { fitQuickly, fitScreen } from "./fit-screen.ts";
import { lookAlikes } from "./recall.ts";
import { entitySize, type RecordLabels } from "./record-labels.ts";
import { settlingBounds } from "./settling.ts";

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
    keySets: keySets.length > 0 ? keySets : undefined,
  };
}

/** So many records are drawn. With their neighbours they make a sample from which a model learns all that it can. */
const SAMPLED_RECORDS = 8000;
/** Besides its closest, a record brings those that are this similar: its duplicates and its own kind, not strangers. */
const SIMILAR = 0.4;
/** Room for an entity of the usual size, and for some look-alikes. */
const SAMPLE_NEEDS = { entitySize: 8, lookAlikes: 0 };

function closestIn({ records, similarities }: Neighbours): Int32Array {
  const best = similarities.view().indexOf(Math.max(...similarities.view()));
  return records.view().subarray(Math.max(0, best), best + 1);
}

/**
 * The rows of some records of each source, each with the records that resemble it anywhere. A plain sample would
 * seldom hold two records of one entity.
 */
export async function sampleRows({ records, plan, copies }: Prepared, runner: Runner): Promise<Int32Array> {
  const { size, sourceOf, within } = records;
  const sizes = sourceSizes(records);
  const draw = (record: number) => chance(record, 13) * sizes[sourceOf[record]];
  const drawn = joined(Int32Array, [where(size, (record) => draw(record) < SAMPLED_RECORDS / within.length)]);
  // With an empty list of learned keys, records go by their words alone.
  const effort = { ...effortFor(size, SAMPLE_NEEDS, "to learn"), keys: [] };
  const index = new MemoryIndex(await indexForSeekers({ records, plan, effort }, drawn, runner));
  const finder = new CandidateFinder(records, plan, index, effort);

  const taken = new Uint8Array(size);
  const step = pace(runner.run, "sampling", drawn.length);
  for (const [done, record] of drawn.entries()) {
    const found = finder.candidates(record, [...within.keys()]);
    const similar = found.records.view().filter((_, i) => found.similarities.items[i] >= SIMILAR);
    // A group is taken only by its first member, or large groups would be taken too often.
    if (similar.every((other) => draw(other) > draw(record))) {
      for (const each of [record, ...similar, ...closestIn(found)]) taken[each] = 1;
    }
    if (done % 256 === 0) await step(done);
  }
  // Of a record's identical rows, two tell as much as all.
  const { recordOf, rows, rowStarts } = copies;
  const isKept = (row: number, first: number) => row === rows[first] || row === rows[first + 1];
  return where(recordOf.length, (row) => taken[recordOf[row]] === 1 && isKept(row, rowStarts[recordOf[row]]));
}

/** The sample's pairs are scored several times over, so each record keeps only this many of the less similar. */
const SAMPLE_NEIGHBOURS = 6;

/** The sample with fewer of its strangers. */
export function withClosest(blocked: Blocked): Blocked {
  const { a, b, similarity } = blocked.candidates;
  const [counts, isKept] = [new Int32Array(blocked.prepared.records.size), new Uint8Array(a.length)];
  for (const pair of descending(similarity)) {
    if (Math.min(counts[a[pair]]++, counts[b[pair]]++) < SAMPLE_NEIGHBOURS || similarity[pair] >= SIMILAR)
      isKept[pair] = 1;
  }
  const kept = <T extends Int32Array | Float32Array>(list: T) => [list.filter((_, pair) => isKept[pair]) as T];
  const [first, second] = [joined(Int32Array, kept(a)), joined(Int32Array, kept(b))];
  return { ...blocked, candidates: { a: first, b: second, similarity: joined(Float32Array, kept(similarity)) } };
}

/**
 * The pair classifier, whose screen has been given its bounds for large tables. Where pairs are many, or `needs` has
 * learned keys, a glance goes before it.
 */
export async function withSettling(
  blocked: Blocked,
  { pair, screened, probabilities }: Learned,
  needs: Needs,
  runner: Runner,
  known?: RecordLabels,
): Promise<PairClassifier> {
  if (!pair.screen || !screened) return pair;
  const { a, b, similarity } = blocked.candidates;
  const isTaken = (i: number) => probabilities[i] >= 0.5;
  const labels = new Int8Array(a.length).map((_, i) => Number(known?.labelOf(a[i], b[i]) ?? isTaken(i)));
  const offered = glanceFeatures(blocked.prepared.plan);
  const quick =
    needs.keySets || pair.screen.tokens ? await fitQuickly(blocked, labels, { offered }, runner) : undefined;
  const glanced = quick && new Float32Array(quick.exact);
  const { glance, ...bounds } = settlingBounds({ screened, glanced, similarity }, isTaken, (i) => labels[i] === 1);
  const settling = { ...bounds, glance: quick && glance && { ...quick.screen, ...glance } };
  return { ...pair, screen: { ...pair.screen, settling } };
}

/** A screen only has to agree with the model, and its cut is the lower for every match that it lacks. */
const FEWEST_TO_IMITATE = 300;

/** For a model that had no labels to go by: a screen that imitates it, and the size of the entities that it finds. */
export async function imitate(blocked: Blocked, learned: Learned, needs: Needs, runner: Runner) {
  const { a, b } = blocked.candidates;
  const { size } = blocked.prepared.records;
  const labels = Int8Array.from(learned.probabilities, (probability) => Number(probability >= 0.5));
  const entities = new DisjointSets(size);
  for (let pair = 0; pair < a.length; pair++) if (labels[pair]) entities.union(a[pair], b[pair]);
  const entityOf = new Int32Array(size).map((_, record) => entities.find(record));
  const { screen, logOdds: screened } = await fitScreen(blocked, { labels, entityOf }, runner, FEWEST_TO_IMITATE);
  return {
    pair: await withSettling(blocked, { ...learned, pair: { ...learned.pair, screen }, screened }, needs, runner),
    entitySize: entitySize(entityOf),
  };
}
