import { CandidateFinder, similarityOf } from "../blocking/candidates.ts";
import { effortFor, type Needs, type Use } from "../blocking/effort.ts";
import { MemoryIndex, type SortedKeys } from "../blocking/key-index.ts";
import { meaningFinder, ORDERINGS, type Ordering, orderByMeaning, WINDOW } from "../blocking/meanings.ts";
import { CandidateList, type Candidates, mergeCandidates } from "../blocking/pairs.ts";
import { emptySketches, SKETCH_WIDTH, writeSketch } from "../blocking/sketch.ts";
import { warn } from "../run.ts";
import { type Runner, stage } from "../stage.ts";
import { type CountedRecords, type Embedding, touchWords } from "../store/counts.ts";
import { RECORDS_TOUCHED, touchTexts } from "../store/records.ts";
import { type BlockingJob, INDEXING_STAGES, indexForBatch } from "./index-keys.ts";
import { GROUPING_STAGES, groupByLearnedKeys } from "./key-groups.ts";

export { indexRecords } from "./index-keys.ts";

const makeSketches = stage("makeSketches", (job: { records: CountedRecords; sketches: Int32Array }) => (from, to) => {
  for (let record = from; record < to; record++) {
    if (record % RECORDS_TOUCHED === 0) touchWords(job.records, record, Math.min(to, record + RECORDS_TOUCHED));
    writeSketch(job.records, record, job.sketches, record * SKETCH_WIDTH);
  }
});

async function sketchesOf(records: CountedRecords, runner: Runner): Promise<Int32Array> {
  const sketches = emptySketches(records.size);
  await runner.map(makeSketches, { records, sketches }, { doing: "indexing", items: records.size, micros: 1 });
  return sketches;
}

interface SearchJob extends BlockingJob {
  sorted: SortedKeys;
  /** The records to find candidates for, if not all. */
  seekers?: Int32Array;
  sketches?: Int32Array;
}

const findNeighbours = stage("findNeighbours", (job: SearchJob) => {
  const finder = new CandidateFinder(job.records, job.plan, new MemoryIndex(job.sorted), job.effort, job);
  const list = new CandidateList();
  return (from, to) => {
    let cut = 0;
    for (let next = from; next < to; next++) {
      const record = job.seekers?.[next] ?? next;
      const found = finder.candidates(record);
      const { records, similarities } = found;
      for (let i = 0; i < records.length; i++) list.add(record, records.items[i], similarities.items[i]);
      if (found.cut) cut++;
    }
    return { pairs: list.take(), cut };
  };
});

/** Works out the similarities that the finder put off. */
const fillSimilarities = stage("fillSimilarities", (job: { records: CountedRecords; candidates: Candidates }) => {
  const { a, b, similarity } = job.candidates;
  const measure = similarityOf(job.records);
  const [pairs, firsts, seconds] = [0, 1, 2].map(() => new Int32Array(RECORDS_TOUCHED));
  return (from, to) => {
    for (let next = from; next < to; ) {
      let count = 0;
      for (; next < to && count < RECORDS_TOUCHED; next++) if (Number.isNaN(similarity[next])) pairs[count++] = next;
      for (let i = 0; i < count; i++) {
        firsts[i] = a[pairs[i]];
        seconds[i] = b[pairs[i]];
      }
      touchTexts(job.records, firsts, 0, count);
      touchTexts(job.records, seconds, 0, count);
      for (let i = 0; i < count; i++) similarity[pairs[i]] = measure(firsts[i], seconds[i]);
    }
  };
});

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
  makeSketches,
  findNeighbours,
  fillSimilarities,
  orderMeanings,
  findMeanings,
];

/** For each field with an encoder, each record's nearest by sentence vector. */
async function findByMeaning(records: CountedRecords, runner: Runner): Promise<Candidates[]> {
  const doing = "finding candidates by meaning";
  const found: Candidates[][] = [];
  for (const [field, embedding] of records.embeddings.entries()) {
    if (!embedding) continue;
    const job = { records, field, embedding };
    const orderings = await runner.map(orderMeanings, job, { doing, items: ORDERINGS, batch: 1, micros: records.size });
    const micros = Math.min(records.size, 2 * WINDOW * ORDERINGS) / 2;
    found.push(await runner.map(findMeanings, { ...job, orderings }, { doing, items: records.size, micros }));
  }
  return found.flat();
}

/** The candidates of every record, as one ordered list of pairs. Those "to score" may have NaN for a similarity. */
export async function findCandidates(
  { records, plan }: Omit<BlockingJob, "effort">,
  needs: Needs,
  runner: Runner,
  use: Use,
): Promise<Candidates> {
  const effort = effortFor(records.counts.population, needs, use);
  const job = { records, plan, effort };
  const grouped = effort.keys && (await groupByLearnedKeys(job, effort.keys, runner));
  const [sorted, seekers] = [grouped?.sorted ?? (await indexForBatch(job, runner)), grouped?.seekers];
  const sketches = effort.bySketch ? await sketchesOf(records, runner) : undefined;
  const micros = effort.shortlist + Math.min(effort.budget, records.size) / 100;
  const workload = { doing: "finding candidates", items: seekers?.length ?? records.size, micros };
  const batches = await runner.map(
    findNeighbours,
    { ...job, effort: grouped?.effort ?? effort, sorted, seekers, sketches },
    workload,
  );

  const cut = batches.reduce((sum, batch) => sum + batch.cut, 0);
  if (cut > 0) warn(runner.run, cutWarning(cut));
  const found = [
    ...(grouped?.pairs ?? []),
    ...batches.map(({ pairs }) => pairs),
    ...(await findByMeaning(records, runner)),
  ];
  const candidates = await mergeCandidates(found, records.size, runner.run);
  if (use === "to score") return candidates;
  const filling = { doing: "finding candidates", items: candidates.a.length, micros: effort.keys ? 1.5 : 0.1 };
  await runner.map(fillSimilarities, { records, candidates }, filling);
  return candidates;
}

export function cutWarning(records: number): string {
  return (
    `For ${records.toLocaleString("en")} of the records, blocking met too many look-alikes to compare them all, ` +
    "and took a share.\nIf matches are missed, add a column that tells them apart, or a narrower blocking key."
  );
}
