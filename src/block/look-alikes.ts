import { BLOCKING } from "../parameters.ts";
import type { Runner } from "../stage.ts";
import { CandidateFinder } from "./candidates.ts";
import { effortFor } from "./effort.ts";
import { type BlockingJob, indexForQueries } from "./index-keys.ts";
import { MemoryIndex } from "./key-index.ts";

/** Finds the look-alikes of a few records among all, by their words, whatever keys a model has learned. */
export async function lookAlikeFinder(
  { records, plan }: Omit<BlockingJob, "effort">,
  queries: Int32Array,
  runner: Runner,
): Promise<CandidateFinder> {
  const needs = { entitySize: BLOCKING.assumedEntitySize, lookAlikes: 0 };
  // With an empty list of learned keys, records go by their words alone.
  const effort = { ...effortFor(records.size, needs, "to learn"), keys: [] };
  const index = new MemoryIndex(await indexForQueries({ records, plan, effort }, queries, runner));
  return new CandidateFinder(records, plan, index, effort);
}
