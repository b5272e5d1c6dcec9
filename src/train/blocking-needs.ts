import type { Needs } from "../block/effort.ts";
import type { Blocked, Learned } from "./blocked.ts";
import { learnKeys } from "./blocking-keys.ts";
import { leastSimilarity, lookAlikes } from "./recall.ts";
import type { RecordLabels } from "./record-labels.ts";
import { JOIN_NEEDS } from "./reference.ts";

/** What the training tables show that blocking needs. The keys cover the matches that were found, but for false ones. */
export function blockingNeeds(blocked: Blocked, learned: Learned, known?: RecordLabels, withKeys = true): Needs {
  if (blocked.found) return JOIN_NEEDS;
  const { logOdds, probabilities, entitySize: found = 0 } = learned;
  const { prepared, candidates } = blocked;
  const { a, b } = candidates;
  const isMatch = (pair: number) => probabilities[pair] >= 0.5 && known?.labelOf(a[pair], b[pair]) !== false;
  const keySets = withKeys ? learnKeys(prepared, { a, b, logOdds }, isMatch, blocked.sample?.whole.records.size) : [];
  // Entities that outgrew the room made for them were probably found in parts, which more candidates will join.
  const roomy = found > blocked.entitySize ? 2 * found : blocked.entitySize;
  return {
    // Room that is never needed would cost tables as large as a sampled one much time.
    entitySize: blocked.sample ? found : roomy,
    lookAlikes: lookAlikes(candidates, probabilities, prepared.records.size),
    leastSimilarity: withKeys ? leastSimilarity(prepared.records, candidates, isMatch) : undefined,
    keySets: keySets.length > 0 ? keySets : undefined,
  };
}
