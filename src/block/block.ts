import { joined, shared } from "../collections/memory.ts";
import { where } from "../collections/sorting.ts";
import { BLOCKING } from "../parameters.ts";
import type { CountedRecords, Embedding } from "../records/counts.ts";
import { prefetchRun, WORDS } from "../records/prefetch.ts";
import { warn } from "../run.ts";
import { type Runner, stage } from "../stage.ts";
import { CandidateFinder, similarityOf } from "./candidates.ts";
import { effortFor, lookupEffort, type Needs, type Use } from "./effort.ts";
import { type BlockingJob, INDEXING_STAGES, indexForBatch, indexRecords } from "./index-keys.ts";
import { GROUPING_STAGES, groupByLearnedKeys } from "./key-groups.ts";
import { MemoryIndex, type SortedKeys } from "./key-index.ts";
import { meaningFinder, type Ordering, orderByMeaning } from "./meanings.ts";
import { type Candidates, mergePairs, PairList, type Pairs } from "./pairs.ts";
import { byRarestWord, emptySketches } from "./sketch.ts";

interface SearchJob extends BlockingJob {
  sorted: SortedKeys;
  /** The records to find candidates for, if not all in their own order. */
  queries?: Int32Array;
}

const findNeighbours = stage("findNeighbours", (job: SearchJob) => {
  const finder = new CandidateFinder(job.records, job.plan, new MemoryIndex(job.sorted), job.effort, job.sketches);
  const list = new PairList();
  return (from, to) => {
    let cut = 0;
    for (let next = from; next < to; next++) {
      const record = job.queries?.[next] ?? next;
      prefetchRun(job.records, WORDS, next, to, job.queries);
      for (const other of finder.candidates(record)) list.add(record, other);
      if (finder.cut) cut++;
    }
    return { pairs: list.take(), cut };
  };
});

const fillSimilarities = stage("fillSimilarities", (job: { records: CountedRecords } & Candidates) => {
  const { records, a, b, similarity } = job;
  const measure = similarityOf(records);
  return (from, to) => {
    for (let pair = from; pair < to; pair++) similarity[pair] = measure(a[pair], b[pair]);
  };
});

export async function withSimilarity({ records }: { records: CountedRecords }, pairs: Pairs, runner: Runner) {
  const candidates: Candidates = { ...pairs, similarity: shared(Float32Array, pairs.a.length) };
  const workload = { doing: "finding candidates", items: pairs.a.length, micros: 1.5 };
  await runner.map(fillSimilarities, { records, ...candidates }, workload);
  return candidates;
}

interface MeaningJob {
  records: CountedRecords;
  field: number;
  embedding: Embedding;
}

const orderMeanings = stage(
  "orderMeanings",
  (job: MeaningJob) => (seed) => orderByMeaning(job.records, job.field, job.embedding, seed),
);

const findMeanings = stage("findMeanings", (job: MeaningJob & { orderings: Ordering[] }) =>
  meaningFinder(job.records, job.embedding, job.orderings),
);

export const BLOCKING_STAGES = [
  ...INDEXING_STAGES,
  ...GROUPING_STAGES,
  findNeighbours,
  fillSimilarities,
  orderMeanings,
  findMeanings,
];

/** For each field with an encoder, each record's nearest by sentence vector. */
async function findByMeaning(records: CountedRecords, runner: Runner): Promise<Pairs[]> {
  const doing = "finding candidates by meaning";
  const found: Pairs[][] = [];
  for (const [field, embedding] of records.embeddings.entries()) {
    if (!embedding) continue;
    const job = { records, field, embedding };
    const orderings = await runner.map(orderMeanings, job, {
      doing,
      items: BLOCKING.orderings,
      batch: 1,
      micros: records.size,
    });
    const micros = Math.min(records.size, 2 * BLOCKING.window * BLOCKING.orderings) / 2;
    found.push(await runner.map(findMeanings, { ...job, orderings }, { doing, items: records.size, micros }));
  }
  return found.flat();
}

async function search(job: SearchJob, runner: Runner): Promise<Pairs[]> {
  const { effort, records, queries } = job;
  const micros = effort.shortlist + Math.min(effort.budget, records.size) / 100;
  const workload = { doing: "finding candidates", items: queries?.length ?? records.size, micros };
  const batches = await runner.map(findNeighbours, job, workload);
  const cut = batches.reduce((sum, batch) => sum + batch.cut, 0);
  if (cut > 0) warn(runner.run, cutWarning(cut));
  return batches.map(({ pairs }) => pairs);
}

/** The candidates of every record, as one ordered list of pairs. */
export async function findCandidates(
  { records, plan }: Omit<BlockingJob, "effort">,
  needs: Needs,
  runner: Runner,
  use: Use,
): Promise<Pairs> {
  const effort = effortFor(records.counts.population, needs, use);
  const job = { records, plan, effort, sketches: effort.bySketch ? emptySketches(records.size) : undefined };
  const grouped = effort.keys && (await groupByLearnedKeys(job, effort.keys, runner));
  const sorted = grouped?.sorted ?? (await indexForBatch(job, runner));
  const queries = grouped?.queries ?? (job.sketches && byRarestWord(job.sketches));
  const found = [
    ...(grouped?.pairs ?? []),
    ...(await search({ ...job, effort: grouped?.effort ?? effort, sorted, queries }, runner)),
    ...(await findByMeaning(records, runner)),
  ];
  return mergePairs(found, records.size, runner.run);
}

/** The candidates of the first source's records in the second, as a lookup in an index of the second would find them. */
export async function findInReference(
  { records, plan }: Omit<BlockingJob, "effort">,
  blocking: Needs,
  runner: Runner,
): Promise<Pairs> {
  const { population } = records.counts;
  const [queries, reference] = [0, 1].map((source) =>
    joined(Int32Array, [where(records.size, (record) => records.sourceOf[record] === source)]),
  );
  const sorted = await indexRecords({ records, plan, effort: effortFor(population, blocking) }, runner, reference);
  const effort = lookupEffort({ plan, blocking }, population);
  const found = await search({ records, plan, effort, sorted, queries }, runner);
  return mergePairs([...found, ...(await findByMeaning(records, runner))], records.size, runner.run);
}

export function cutWarning(records: number): string {
  return (
    `For ${records.toLocaleString("en")} of the records, blocking met too many look-alikes to compare them all, ` +
    "and took a share.\nIf matches are missed, add a column that tells them apart, or a narrower blocking key."
  );
}
