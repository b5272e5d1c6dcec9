import { BLOCKING_STAGES } from "../../predict/block.ts";
import { countTrigrams } from "../../predict/count.ts";
import { parseValues } from "../../predict/parse.ts";
import { scoreBatch, screenBatch } from "../../predict/score.ts";
import type { Stage } from "../../stage.ts";
import { CSV_STAGES } from "../../table/read/csv/parallel.ts";
import { fitOneFold } from "../../train/fit.ts";
import { measureSparsely } from "../../train/rescore.ts";
import { measurePairs } from "../../train/rows.ts";

/** Every stage that a thread can be asked to run. */
export const STAGES: Stage<never, unknown>[] = [
  ...CSV_STAGES,
  parseValues,
  countTrigrams,
  ...BLOCKING_STAGES,
  screenBatch,
  scoreBatch,
  measurePairs,
  measureSparsely,

  fitOneFold,
];
