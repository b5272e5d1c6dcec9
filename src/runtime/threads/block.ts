import { type Effort, effortFor, type Needs } from "../../blocking/effort.ts";
import { buildIndex, type Index } from "../../blocking/groups.ts";
import { ORDERINGS, WINDOW } from "../../blocking/meanings.ts";
import { type Candidates, mergeCandidates } from "../../blocking/pairs.ts";
import { pace, warn } from "../../run.ts";
import type { Engine } from "./engine.ts";
import { charsPerRecord, type Prepared } from "./prepare.ts";

/** So that a shard's keys can be sorted within the processor's cache. */
const RECORDS_PER_SHARD = 4000;
const MOST_SHARDS = 4096;

async function indexOf({ corpus, plan }: Prepared, effort: Effort, engine: Engine): Promise<Index> {
  const stage = "indexing";
  const shards = Math.min(MOST_SHARDS, Math.ceil(corpus.size / RECORDS_PER_SHARD));
  const making = { stage, items: corpus.size, micros: charsPerRecord(corpus) / 50 };
  const keys = await engine.map("makeKeys", { corpus, plan, effort, shards }, making);
  const total = keys.reduce((sum, part) => sum + part.keys.length, 0);
  const grouping = { stage, items: shards, batch: 1, micros: total / 30 / Math.max(1, shards) };
  const groups = await engine.map("groupKeys", { keys, corpus }, grouping);
  return buildIndex(groups, corpus.size, pace(engine.run, stage, 1));
}

/** For each field with an encoder, each record's nearest by sentence vector. */
async function findByMeaning({ corpus }: Prepared, effort: Effort, engine: Engine): Promise<Candidates[]> {
  const stage = "finding candidates by meaning";
  const found: Candidates[][] = [];
  for (const [field, embedding] of corpus.embeddings.entries()) {
    if (!embedding) continue;
    const ordering = { stage, items: ORDERINGS, batch: 1, micros: corpus.size };
    const orderings = await engine.map("orderByMeaning", { corpus, field, embedding }, ordering);
    const micros = Math.min(corpus.size, 2 * WINDOW * ORDERINGS) / 2;
    const finding = { stage, items: corpus.size, micros };
    found.push(await engine.map("findByMeaning", { corpus, embedding, orderings, effort }, finding));
  }
  return found.flat();
}

/** Each record's best neighbours, through an inverted index. */
export async function findCandidates(prepared: Prepared, needs: Needs, engine: Engine): Promise<Candidates> {
  const { corpus } = prepared;
  const effort = effortFor(corpus.population, needs);
  const index = await indexOf(prepared, effort, engine);
  const micros = effort.shortlist + Math.min(effort.budget, corpus.size) / 100;
  const workload = { stage: "finding candidates", items: corpus.size, micros };
  const parts = await engine.map("findNeighbours", { corpus, index, effort }, workload);
  const cut = parts.reduce((sum, part) => sum + part.cut, 0);
  if (cut > 0) warn(engine.run, cutWarning(cut));
  const found = [...parts.map((part) => part.pairs), ...(await findByMeaning(prepared, effort, engine))];
  return mergeCandidates(found, corpus.size, engine.run);
}

export function cutWarning(records: number): string {
  return (
    `For ${records.toLocaleString("en")} of the records, blocking met too many look-alikes to compare them all, ` +
    "and took a share.\nIf matches are missed, add a column that tells them apart, or a narrower blocking key."
  );
}
