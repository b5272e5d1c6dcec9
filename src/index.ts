export type { Answer, IdPair } from "./app/labelling/answers.ts";
export { Labeller, type LabellerInput, type Question, type Refit } from "./app/labelling/labeller.ts";
export type { Audit } from "./audit/audit.ts";
export {
  type BaselineInput,
  type BaselineMatch,
  type BaselineResult,
  type BaselineSummary,
  baseline,
} from "./baseline/baseline.ts";
export { audit, auditSample, review } from "./check-result.ts";
export { type Comparison, compare, type MethodResult } from "./compare.ts";
export {
  type AddOptions,
  EntityIndex,
  type IndexOptions,
  type IndexSummary,
  type IndexUpdate,
} from "./entities/entity-index.ts";
export type { Change } from "./entities/feed.ts";
export type { Entity } from "./entities/read/entities.ts";
export type { Candidate } from "./entities/read/rank.ts";
export type { Verdict } from "./entities/verdicts.ts";
export { InputError } from "./errors.ts";
export type { Accuracy } from "./evaluate/accuracy.ts";
export type { CurvePoint } from "./evaluate/curve.ts";
export { type EvaluateInput, type Evaluation, evaluate } from "./evaluate/evaluate.ts";
export type { ExplainInput } from "./explain/explain.ts";
export type { Explanation } from "./explain/explanation.ts";
export type { Extensions } from "./extensions.ts";
export { type JoinInput, type JoinResult, join } from "./join-tables.ts";
export type { Labels, LabelsInput } from "./labels/labels.ts";
export {
  type Cluster,
  type Match,
  Matcher,
  type MatchInput,
  type MatchResult,
  match,
  type Prediction,
} from "./matcher.ts";
export type { TrainingSummary } from "./model/model.ts";
export { inferConfig, type Tables } from "./open.ts";
export type { PredictInput } from "./predict/predict.ts";
export { type ReadOptions, readLabels, readTable } from "./read-table.ts";
export type { Progress, RunOptions } from "./run.ts";
export type { Config, FieldConfig } from "./schema/config.ts";
export type { Table, TableInput } from "./table/table.ts";
export { cosine, type TfIdf, type TokenWeights, tfidf } from "./text/tfidf.ts";
export { type TokenizeOptions, tokenize } from "./text/tokenize.ts";
export type { TrainInput } from "./train/train.ts";
