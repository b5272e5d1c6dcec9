import { shared } from "../../collections/memory.ts";
import { pace, type RunOptions } from "../../run.ts";
import type { Network } from "./network.ts";
import type { Pool } from "./pooling.ts";
import type { Tokenize } from "./tokenizer.ts";

/** A batch holds up the event loop while it runs, and larger ones are no faster. */
const BATCH_TOKENS = 256;

/** The three steps from a text to its vector. */
export interface Steps {
  tokenize: Tokenize;
  network: Network;
  pool: Pool;
}

/** One distinct text: its tokens, and everywhere it stands in the input. */
interface Job {
  tokens: number[];
  places: number[];
}

/** The texts' unit vectors end to end, in shared memory. */
export async function encode(steps: Steps, texts: readonly string[], run: RunOptions): Promise<Float32Array> {
  const { dimensions } = steps.network;
  const jobs = await distinctJobs(steps.tokenize, texts, run);
  const vectors = shared(Float32Array, texts.length * dimensions);
  // Progress counts tokens, since they and not texts decide the time left.
  const total = jobs.reduce((sum, job) => sum + job.tokens.length, 0);
  const step = pace(run, "encoding tokens", total);
  let done = 0;
  for (const batch of batches(jobs)) {
    const tokenVectors = await steps.network.run(batch.map((job) => job.tokens));
    const size = tokenVectors.length / batch.length;
    batch.forEach((job, i) => {
      const vector = steps.pool(tokenVectors.subarray(i * size, (i + 1) * size), dimensions);
      for (const place of job.places) vectors.set(vector, place * dimensions);
      done += job.tokens.length;
    });
    await step(done);
  }
  return vectors;
}

async function distinctJobs(tokenize: Tokenize, texts: readonly string[], run: RunOptions): Promise<Job[]> {
  const step = pace(run, "tokenising texts", texts.length);
  const jobs = new Map<string, Job>();
  for (const [place, text] of texts.entries()) {
    const job = jobs.get(text);
    if (job) job.places.push(place);
    else jobs.set(text, { tokens: tokenize(text), places: [place] });
    await step(place + 1);
  }
  return [...jobs.values()];
}

/** Only texts of equal length share a batch. Padding would waste work, and let one text change another's last bits. */
function* batches(jobs: Job[]): Generator<Job[]> {
  let batch: Job[] = [];
  for (const job of jobs.toSorted((a, b) => a.tokens.length - b.tokens.length)) {
    const { length } = job.tokens;
    if (batch.length > 0 && (batch[0].tokens.length !== length || (batch.length + 1) * length > BATCH_TOKENS)) {
      yield batch;
      batch = [];
    }
    // Without special tokens, an empty text has nothing to run on, and keeps a zero vector.
    if (length > 0) batch.push(job);
  }
  if (batch.length > 0) yield batch;
}
