import { type Effort, effortFor } from "../blocking/effort.ts";
import { buildIndex, type Index } from "../blocking/groups.ts";
import { type Candidates, mergeCandidates } from "../blocking/pairs.ts";
import { joined } from "../memory.ts";
import { pace, warn } from "../run.ts";
import type { Engine } from "./engine.ts";
import { charsPerRecord, type Prepared } from "./prepare.ts";

const KEYS_PER_SHARD = 2_000_000;

async function indexOf({ corpus, plan }: Prepared, effort: Effort, engine: Engine): Promise<Index> {
  const stage = "indexing";
  const micros = charsPerRecord(corpus) / 40;
  const parts = await engine.map("makeKeys", { corpus, plan, effort }, { stage, items: corpus.size, micros });
  const keys = parts
    .splice(0)
    .map((part) => ({ ...part, ends: joined(Int32Array, [part.ends]), keys: joined(Int32Array, [part.keys]) }));
  const total = keys.reduce((sum, part) => sum + part.keys.length, 0);
  const shards = Math.ceil(total / KEYS_PER_SHARD);
  const workload = { stage, items: shards, batch: 1, micros: total / 10 / Math.max(1, shards) };
  return buildIndex(
    await engine.map("groupKeys", { keys, corpus, shards }, workload),
    corpus.size,
    pace(engine.run, stage, 1),
  );
}

/** Each record's best neighbours, through an inverted index. `entitySize` is how large entities were in training. */
export async function findCandidates(prepared: Prepared, entitySize: number, engine: Engine): Promise<Candidates> {
  const { corpus } = prepared;
  const effort = effortFor(corpus.population, entitySize);
  const index = await indexOf(prepared, effort, engine);
  const micros = effort.shortlist + Math.min(effort.budget, corpus.size) / 100;
  const workload = { stage: "finding candidates", items: corpus.size, micros };
  const parts = await engine.map("findNeighbours", { corpus, index, effort }, workload);
  const cut = parts.reduce((sum, part) => sum + part.cut, 0);
  if (cut > 0) warn(engine.run, cutWarning(cut));
  return mergeCandidates(
    parts.map((part) => part.pairs),
    corpus.size,
    engine.run,
  );
}

export function cutWarning(records: number): string {
  return (
    `For ${records.toLocaleString("en")} of the records, blocking met too many look-alikes to compare them all, ` +
    "and took a share.\nIf matches are missed, add a column that tells them apart, or a narrower blocking key."
  );
}
