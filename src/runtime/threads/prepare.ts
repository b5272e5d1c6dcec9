import type { Plan } from "../../schema/plan.ts";
import { decideReading, type Reading } from "../../schema/reading.ts";
import { type Copies, distinctRecords } from "../../store/copies.ts";
import { type Corpus, emptyCorpus, writeGramRarities } from "../../store/counts.ts";
import type { encodeRows, Records } from "../../store/records.ts";
import { type Dataset, idReader } from "../../table/dataset.ts";
import type { Engine } from "./engine.ts";

/** Tables made ready for blocking and scoring. */
export interface Prepared {
  dataset: Dataset;
  plan: Plan;
  reading: Reading;
  corpus: Corpus;
  copies: Copies;
  /** By field, how many rows had a value that did not fit its type. */
  unparsed: number[];
}

const WORTH_RESTING = 300_000;

/** Normalises the rows, folds identical ones but for those to keep `apart`, and counts how rare everything is. */
export async function prepare(dataset: Dataset, plan: Plan, engine: Engine, apart?: Set<number>): Promise<Prepared> {
  const reading = decideReading(plan, dataset, engine.run);
  const { records, leftSize, copies, unparsed } = await encode(dataset, plan, reading, engine, apart);
  // The threads still hold the batches, which are as large as the records.
  if (records.size > WORTH_RESTING) await engine.rest();
  const corpus = emptyCorpus(records, dataset.linking, leftSize);

  const stage = "counting words";
  const shards = Math.min(engine.threads, Math.ceil(records.words.length / 500_000));
  const micros = records.words.length / 5 / Math.max(1, shards);
  await engine.map("weighTerms", { corpus, shards }, { stage, items: shards, batch: 1, micros });
  const perRecord = charsPerRecord(records) / 100;
  const batch = Math.ceil(Math.max(records.size / 16, 20_000 / perRecord));
  writeGramRarities(
    corpus,
    await engine.map("countGrams", { corpus }, { stage, items: records.size, batch, micros: perRecord }),
  );
  return { dataset, plan, reading, corpus, copies, unparsed };
}

/** What most kernels' time is proportional to. */
export function charsPerRecord({ textStarts, size, fieldCount }: Records): number {
  return 1 + textStarts[size * fieldCount] / Math.max(1, size);
}

async function encode(dataset: Dataset, plan: Plan, reading: Reading, engine: Engine, apart?: Set<number>) {
  const parts: ReturnType<typeof encodeRows>[] = [];
  for (const [side, { sheet }] of dataset.sides.entries()) {
    const bytes = sheet.columns.reduce((sum, column) => sum + column.bytes.length, 0);
    const micros = plan.fields.length / 2 + bytes / Math.max(1, sheet.size) / 20;
    const workload = { stage: `normalising ${sheet.name}`, items: sheet.size, micros, callsExtensions: true };
    for (const part of await engine.map("encode", { plan, reading, sheet, side: side ? 1 : 0 }, workload))
      parts.push(part);
  }
  const unparsed = plan.fields.map((_, field) => parts.reduce((sum, part) => sum + part.unparsed[field], 0));
  const batches = parts.map((part) => part.records);
  const input = { batches, leftRows: dataset.leftSize, idOf: idReader(dataset), apart };
  const micros = dataset.size / Math.max(1, batches.length);
  const workload = { stage: "ordering records", items: batches.length, batch: 1, micros };
  const distinct = await distinctRecords(input, engine.run, (job) => engine.map("placeRecords", job, workload));
  return { ...distinct, unparsed };
}
