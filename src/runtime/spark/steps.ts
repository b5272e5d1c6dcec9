import type { Channel } from "./messages.ts";

/** One run of a stage over the partitions. The driver follows a list of these, and knows nothing else of the pipeline. */
export interface Step {
  /** A function of stages/. */
  stage: string;
  /** Each channel is read from the latest step that sends it. */
  reads: Channel[];
  sends: Channel[];
  /** Only the first partition runs. */
  alone?: boolean;
  /** It runs again for as long as some task announces that it is unfinished. */
  repeats?: boolean;
}

export const STEPS: Step[] = [
  { stage: "read", reads: ["input"], sends: ["blocks"] },
  { stage: "sample", reads: ["blocks"], sends: ["sample"] },
  { stage: "survey", reads: ["sample"], sends: [], alone: true },
  { stage: "parse", reads: ["blocks"], sends: ["parsed", "ids"] },
  { stage: "store", reads: ["parsed", "ids"], sends: ["records", "copies", "terms", "grams"] },
  { stage: "count", reads: ["terms", "grams"], sends: ["totals"] },
  { stage: "key", reads: ["records", "totals"], sends: ["records", "keys", "exactKeys", "lookups"] },
  { stage: "group", reads: ["keys", "exactKeys", "lookups"], sends: ["groups"] },
  { stage: "borrow", reads: ["records", "groups"], sends: ["needs"] },
  { stage: "lend", reads: ["records", "needs"], sends: ["borrowed"] },
  { stage: "score", reads: ["borrowed", "groups"], sends: ["scores"] },
  { stage: "rank", reads: ["scores"], sends: ["pairs", "rivals"] },
  { stage: "weigh", reads: ["pairs", "rivals"], sends: ["edges", "links"] },
  { stage: "connect", reads: ["links"], sends: ["links"], repeats: true },
  { stage: "gather", reads: ["copies", "edges", "links"], sends: ["members", "edges"] },
  { stage: "cluster", reads: ["members", "edges"], sends: ["placements", "matches"] },
  { stage: "number", reads: ["placements"], sends: ["ranks"] },
  { stage: "list", reads: ["blocks", "ranks"], sends: ["clusters"] },
  { stage: "summarise", reads: [], sends: [], alone: true },
];
