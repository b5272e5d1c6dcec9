/** The pipeline of a join between reading and writing. Each row is looked up in the reference, as in an index of it. */
import { findInReference, withSimilarity } from "../block/block.ts";
import { type Candidates, findPair, mergePairs, type Pairs, pairsOf } from "../block/pairs.ts";
import type { Joins } from "../cluster/joins.ts";
import { labelledPairs, ruleOut } from "../cluster/obey.ts";
import type { LabelledPair } from "../cluster/ruled-pairs.ts";
import { equalFields, partingRule, rulesOf } from "../cluster/rules.ts";
import { scoreOf } from "../cluster/scores.ts";
import { descending, groupBy } from "../collections/sorting.ts";
import { distinctSources } from "../labels/cardinality.ts";
import { warnOfConflicts } from "../labels/conflicts.ts";
import { type RowLabels, resolveLabels, truePairCount } from "../labels/row-labels.ts";
import { type Model, weighsEncoders } from "../model/model.ts";
import { sidesOf } from "../model/sides.ts";
import { CLUSTERING } from "../parameters.ts";
import { checkCardinality, checkThreshold, warnOfUnparsed } from "../predict/checks.ts";
import { cutJoins } from "../predict/clusters.ts";
import { type Outcome, openFor, type PredictInput, type PredictSettings } from "../predict/predict.ts";
import { warnOfRuledOut, wasTrainedOn } from "../predict/whole-labels.ts";
import { withQuery } from "../records/counts.ts";
import { identical } from "../records/records.ts";
import type { RunOptions } from "../run.ts";
import { checkExtensions } from "../schema/extensions.ts";
import { type Contender, isOneMore, queryWeigher } from "../score/query.ts";
import { scorePairs } from "../score/score.ts";
import type { Runner } from "../stage.ts";
import { partingsOf } from "../store/copies.ts";
import { embed } from "../store/embed.ts";
import { type Prepared, prepare } from "../store/prepare.ts";
import type { Dataset } from "../table/dataset.ts";
import { type Choices, type Choosing, choose, NO_ROW, type Option } from "./choose.ts";

/** The table is a join's first source, and this its second. */
export const REFERENCE = 1;

/** A join with all that went into it. As an `Outcome`, a cluster is a reference row with the rows that took it. */
export interface Joined extends Outcome {
  choices: Choices;
}

/** Scored candidates of a join. */
export interface Lookups {
  prepared: Prepared;
  candidates: Candidates;
  logOdds: Float32Array;
}

/** By row of the table, the reference's row that labels give it: the first by id, if they give several. */
function givenRows({ dataset, copies }: Prepared, { pairs, entityOf }: RowLabels): Map<number, number> {
  const rows = dataset.starts[REFERENCE];
  const placeOf = new Int32Array(copies.rows.length);
  for (const [place, row] of copies.rows.entries()) placeOf[row] = place;
  const given = new Map<number, number>();
  const give = (key: number, other: number) =>
    placeOf[other] <= placeOf[given.get(key) ?? other] && given.set(key, other);
  if (pairs) {
    for (const [i, match] of pairs.match.entries()) if (match) give(pairs.a[i], pairs.b[i]);
    return given;
  }
  for (let row = rows; row < dataset.size; row++) give(entityOf[row], row);
  return new Map(
    Array.from(entityOf.subarray(0, rows).entries()).flatMap(([row, entity]) => {
      const other = given.get(entity);
      return other === undefined ? [] : [[row, other]];
    }),
  );
}

/** Gives the function from a record of the table to its candidates, without those that labels forbid. */
export function optionReader({ prepared, candidates, logOdds }: Lookups, labelled: readonly LabelledPair[]) {
  const { records, plan } = prepared;
  const rules = rulesOf(plan);
  const { starts } = groupBy(candidates.a.length, records.size, (pair) => candidates.a[pair]);
  const labels = new Map(labelled.map(({ a, b, match }) => [findPair(candidates, a, b), match]));
  const isRuledIn = (a: number, b: number) =>
    (identical(records, a, b) || !!equalFields(records, rules, a, b)) &&
    partingRule(records, rules, a, b) === undefined;
  return (own: number): Option[] => {
    const options: Option[] = [];
    for (let pair = starts[own]; pair < starts[own + 1]; pair++) {
      const [record, label] = [candidates.b[pair], labels.get(pair)];
      if (label === false) continue;
      const isSure = label ?? isRuledIn(own, record);
      options.push({ pair, record, logOdds: logOdds[pair], similarity: candidates.similarity[pair], isSure, level: 0 });
    }
    return options;
  };
}

/** The matches, and below them each other row's near miss, from the surest down. Ties go by the order of the records. */
export function joinsOf(choices: Choices, { rows }: Prepared["copies"], isEnough: (level: number) => boolean): Joins {
  const { taken, levels, runnersUp, runnerUpLevels } = choices;
  const isNear = (row: number) => runnerUpLevels[row] >= CLUSTERING.leastLevel && !isEnough(runnerUpLevels[row]);
  const own = rows.subarray(0, taken.length).filter((row) => taken[row] !== NO_ROW || isNear(row));
  const levelOf = (row: number) => (taken[row] === NO_ROW ? runnerUpLevels : levels)[row];
  const a = descending(Float32Array.from(own, levelOf)).map((at) => own[at]);
  return {
    a,
    b: a.map((row) => (taken[row] === NO_ROW ? runnersUp : taken)[row]),
    levels: Float32Array.from(a, levelOf),
  };
}

/** Weighs a row's candidates as `lookup` does. Those of a reference with duplicates are no rivals to each other. */
function weigherFor(model: Model, { sources }: Dataset, isDistinct: boolean): Choosing["weigh"] {
  const { name, sheet } = sources[REFERENCE];
  const [side] = sidesOf(model, [{ name, columns: sheet.columns, within: false }]);
  const overlap = isOneMore(model.rivals, false) ? 0 : undefined;
  const weigh = queryWeigher(model, { side: Number(side === 1), overlap });
  return isDistinct ? weigh : (found: readonly Contender[]) => found.flatMap((one) => weigh([one]));
}

function decide(model: Model, lookups: Lookups, obeyed: LabelledPair[], settings: PredictSettings, run: RunOptions) {
  const { prepared, candidates } = lookups;
  const { dataset, copies, records } = prepared;
  const { threshold = model.summary.threshold, truth, cardinality = "many-to-one" } = settings;
  const distinct = distinctSources(cardinality);
  const isEnough = (level: number) => level > 0 && scoreOf(model.calibration, level) >= threshold;
  const choosing: Choosing = {
    ...{ rows: dataset.starts[REFERENCE], copies, isEnough, isExclusive: distinct[0] },
    optionsOf: optionReader(lookups, obeyed),
    weigh: weigherFor(model, dataset, distinct[REFERENCE]),
    given: truth ? givenRows(prepared, truth) : new Map(),
  };
  const probabilities = new Float32Array(candidates.a.length);
  const cut = (choices: Choices) => ({
    choices,
    ...cutJoins(model, joinsOf(choices, copies, isEnough), dataset, copies, threshold),
  });
  const choices = choose(choosing, (options) => {
    for (const { pair, level } of options) probabilities[pair] = level;
  });
  const own = { distinct, probabilities, ...cut(choices) };
  if (!truth) return own;

  const areCopies = (a: number, b: number) => identical(records, copies.recordOf[a], copies.recordOf[b]);
  warnOfConflicts(dataset, truth, distinct, areCopies, run);
  if (!truth.complete || !wasTrainedOn(model, dataset.size, truePairCount(dataset, truth))) return own;
  warnOfRuledOut(dataset, truth, own, run);
  return { ...own, ...cut(choose({ ...choosing, isEnough: () => false })), whole: truth };
}

/** Stores the tables with the counts of the reference alone, and finds each row's candidates. */
async function search(model: Model, dataset: Dataset, truth: RowLabels | undefined, runner: Runner) {
  const prepared = await prepare(dataset, model.plan, runner, partingsOf(dataset, truth), REFERENCE);
  warnOfUnparsed(prepared, runner.run);
  if (weighsEncoders(model)) await embed(prepared, runner.run, model.encoders);
  const found = await findInReference(prepared, model.blocking, runner);
  return { prepared: { ...prepared, records: withQuery(prepared.records) }, found };
}

/** Joins with a model of any kind. Training hands it what it has `made` already. */
export async function joinDataset(
  model: Model,
  dataset: Dataset,
  settings: PredictSettings,
  runner: Runner,
  made?: { prepared: Prepared; found: Pairs },
): Promise<Joined> {
  const { truth } = settings;
  checkThreshold(settings.threshold);
  checkCardinality(settings.cardinality, dataset);
  const { prepared, found } = made ?? (await search(model, dataset, truth, runner));
  const { records } = prepared;
  const [rules, obeyed] = [rulesOf(model.plan), truth ? labelledPairs(prepared, truth) : []];
  const across = obeyed.filter(({ a, b }) => records.sourceOf[a] !== records.sourceOf[b]);
  const pairs = truth ? await mergePairs([found, pairsOf(across)], records.size, runner.run) : found;
  const candidates = await withSimilarity(prepared, pairs, runner);
  const logOdds = await scorePairs(prepared, candidates, { classifiers: [model.pair] }, runner);
  ruleOut(records, rules, candidates, logOdds);
  const lookups = { prepared, candidates, logOdds };
  return { model, dataset, rules, obeyed, ...lookups, ...decide(model, lookups, across, settings, runner.run) };
}

/** As `predict`, for a table and its reference. */
export async function joinWith(model: Model, input: PredictInput, runner: Runner): Promise<Joined> {
  checkExtensions(model.plan, runner.extensions);
  const dataset = openFor(model, input);
  const truth = input.labels && resolveLabels(dataset, { labels: input.labels }, runner.run);
  return joinDataset(model, dataset, { ...input, truth }, runner);
}
