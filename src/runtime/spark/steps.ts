import type { Channel, Notices } from "./messages.ts";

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
  /** It runs only if there is such a notice. */
  given?: keyof Notices;
}

const READING: Step[] = [
  { stage: "read", reads: ["input"], sends: ["blocks"] },
  { stage: "sample", reads: ["blocks"], sends: ["sample"] },
];

const SURVEY: Step = { stage: "survey", reads: ["sample"], sends: [], alone: true };

const LABELS: Step[] = [
  { stage: "spot", reads: ["blocks"], sends: ["named"] },
  { stage: "resolve", reads: ["named"], sends: [], alone: true },
];

/** From blocks of rows to the cluster of each row. */
const matching = (rules: boolean): Step[] => [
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
  {
    stage: "gather",
    reads: ["copies", "edges", "links", ...(rules ? ["records" as const] : [])],
    sends: ["members", "edges", "borrowed"],
  },
  { stage: "cluster", reads: ["members", "edges", "borrowed"], sends: ["placements", "matches"] },
  { stage: "number", reads: ["placements"], sends: ["ranks"] },
];

interface Wishes {
  labels: boolean;
  rules: boolean;
  merged: boolean;
  /** For `match`: how it tells which rows belong together, to sample large tables. */
  training?: "by column" | "by draft";
}

export function stepsFor({ labels, rules, merged, training }: Wishes): Step[] {
  const predicting = [SURVEY, ...(labels ? LABELS : []), ...matching(rules)];
  const grouped: Channel[] = training === "by draft" ? ["blocks", "ranks"] : ["blocks"];
  const sampling: Step[] = [
    ...(training === "by draft" ? predicting : []),
    { stage: "draw", reads: grouped, sends: [] },
    { stage: "collect", reads: grouped, sends: ["drawnRows"] },
    { stage: "learn", reads: ["drawnRows"], sends: [], alone: true },
  ];
  const learning: Step[] = [
    { stage: "draft", reads: ["sample"], sends: [], alone: true },
    ...sampling.map((step): Step => ({ ...step, given: "sampled" })),
  ];
  const writing: Step[] = merged
    ? [
        { stage: "list", reads: ["blocks", "ranks"], sends: ["clusters", "clusterRows"] },
        { stage: "merge", reads: ["clusterRows"], sends: ["merged"] },
      ]
    : [{ stage: "list", reads: ["blocks", "ranks"], sends: ["clusters"] }];
  const summarise: Step = { stage: "summarise", reads: [], sends: [], alone: true };
  return [...READING, ...(training ? learning : []), ...predicting, ...writing, summarise];
}
