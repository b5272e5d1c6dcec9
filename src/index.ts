export {
  type BaselineInput,
  type BaselineMatch,
  type BaselineResult,
  type BaselineSummary,
  baseline,
} from "./baseline.ts";
export { InputError } from "./errors.ts";
export type { Accuracy } from "./evaluate/accuracy.ts";
export type { CurvePoint } from "./evaluate/curve.ts";
export { type EvaluateInput, type Evaluation, evaluate } from "./evaluate/evaluate.ts";
export type { Config, FieldConfig } from "./fields/config.ts";
export type { Extensions } from "./fields/extensions.ts";
export { inferConfig, type Tables } from "./open.ts";
export type { Progress, RunOptions } from "./run.ts";
export { type Labels, type LabelsInput, readLabels } from "./table/labels.ts";
export { type ReadOptions, readTable } from "./table/read.ts";
export type { Table, TableInput } from "./table/table.ts";
export { cosine, type TfIdf, type TokenWeights, tfidf } from "./text/tfidf.ts";
export { type TokenizeOptions, tokenize } from "./text/tokenize.ts";
