import { BLOCKING_STAGES } from "../../block/block.ts";
import { CSV_STAGES } from "../../read/csv/parallel.ts";
import { scoreBatch, weighBatch } from "../../score/score.ts";
import type { Stage } from "../../stage.ts";
import { storeRows } from "../../store/count.ts";
import { WORD_STAGES } from "../../store/number-words.ts";
import { PARSING_STAGES } from "../../store/parse.ts";
import { fitOneFold } from "../../train/fit.ts";
import { measurePairs } from "../../train/rows.ts";
import { writeSection } from "../../write/parallel.ts";

/** Every stage that a thread can be asked to run. */
export const STAGES: Stage<never, unknown>[] = [
  ...CSV_STAGES,
  ...PARSING_STAGES,
  ...WORD_STAGES,
  storeRows,
  ...BLOCKING_STAGES,
  scoreBatch,
  weighBatch,
  writeSection,
  measurePairs,
  fitOneFold,
];
