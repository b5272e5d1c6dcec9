import { BLOCKING_STAGES } from "../../predict/block.ts";
import { storeRows } from "../../predict/count.ts";
import { WORD_STAGES } from "../../predict/number-words.ts";
import { PARSING_STAGES } from "../../predict/parse.ts";
import { scoreBatch, screenBatch, weighBatch } from "../../predict/score.ts";
import type { Stage } from "../../stage.ts";
import { CSV_STAGES } from "../../table/read/csv/parallel.ts";
import { writeSection } from "../../table/write/parallel.ts";
import { fitOneFold } from "../../train/fit.ts";
import { measureSparsely } from "../../train/kept-rows.ts";
import { measurePairs } from "../../train/rows.ts";

/** Every stage that a thread can be asked to run. */
export const STAGES: Stage<never, unknown>[] = [
  ...CSV_STAGES,
  ...PARSING_STAGES,
  ...WORD_STAGES,
  storeRows,
  ...BLOCKING_STAGES,
  screenBatch,
  scoreBatch,
  weighBatch,
  writeSection,
  measurePairs,
  measureSparsely,
  fitOneFold,
];
