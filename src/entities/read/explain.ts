import { equalFields, partingRule, rulesOf } from "../../cluster/rules.ts";
import { logOddsOf, scoreOf } from "../../cluster/scores.ts";
import type { Explanation } from "../../explain/explanation.ts";
import { compareValues } from "../../explain/findings.ts";
import { featureSteps, type Step, sumOf } from "../../explain/steps.ts";
import { fieldOrder, fieldValue } from "../../explain/values.ts";
import { cellText, identical } from "../../records/records.ts";
import { edgeProbability, rivalWeigher } from "../../score/rivals.ts";
import { recordName } from "../../table/id-pairs.ts";
import { type Pair, pairKey, pairsOf, rivalsAmong } from "../pairs.ts";
import { PartialStore } from "../partial-store.ts";
import { overlaps } from "../resolve/rescore.ts";
import { indexedRecord, rowsNumbered, tablesOf } from "../rows.ts";
import { planOf, rivalClassifier } from "../sides.ts";
import type { Modelled } from "../state.ts";
import { verdictsOf } from "../verdicts.ts";

/** Why two records of an index are together or apart, by its counts of today. `match` says which they are. */
export interface PairExplanation
  extends Pick<
    Explanation,
    "fields" | "findings" | "summary" | "steps" | "decisionValue" | "pairScore" | "threshold" | "match" | "reason"
  > {
  /** What settled it. With "no-candidate" the index keeps no score for them, so only other records can join them. */
  status: "labelled" | "ruled" | "identical" | "scored" | "no-candidate";
}

function reasonOf({ status, match, pairScore, threshold }: Omit<PairExplanation, "reason">): string {
  if (status === "labelled") return `A verdict says that they ${match ? "match" : "do not match"}.`;
  if (status === "identical" && match) return "The two records are identical, once normalised.";
  if (status === "ruled") return `A rule of the config ${match ? "joins them" : "keeps them apart"}.`;
  if (status === "no-candidate")
    return `They were never compared, and would score ${pairScore}.${match ? " Other records join them." : ""}`;
  const scores = `They score ${pairScore}, which ${pairScore >= threshold ? "reaches" : "is below"} the threshold of ${threshold}.`;
  if (match === pairScore >= threshold) return scores;
  return match
    ? `${scores} Other records join them, or they scored higher when they were added.`
    : `${scores} Other records of their two entities, or verdicts on those, keep them apart.`;
}

function levelAmong(index: Modelled, pair: Pair, others: Pair[]): number {
  const { rivals, placeOf } = rivalsAmong([pair, ...others], index.state.sources.length);
  const weigh = rivalWeigher(rivalClassifier(index), rivals, overlaps(index.state));
  return edgeProbability(pair.logOdds, weigh(placeOf(pair.a), placeOf(pair.b), pair.logOdds), pair.identical);
}

export function explainPair(index: Modelled, pairOfRows: [number, number]): PairExplanation {
  const { db, state, model, extensions } = index;
  const { calibration } = model;
  const plan = planOf(index);
  const rows = pairOfRows.map((row) => rowsNumbered(db, [row])[0]);
  const members = rows.map(([row]) => db.get<number[]>("SELECT record, entity FROM members WHERE row = ?", row) ?? []);
  const numbers = members.map(([record]) => record);
  const partial = new PartialStore(index);
  partial.load(numbers);
  const { records } = partial.primitives();
  const [first, second] = numbers.map((number) => partial.recordOf(number));
  const { decisionValue, steps, noticed } = featureSteps({ records, plan }, model.pair, extensions)(first, second);

  const [a, b] = numbers.toSorted((x, y) => x - y);
  const [sourceA, sourceB] = [a, b].map((number) => records.sourceOf[partial.recordOf(number)]);
  const scores = { identical: identical(records, first, second), logOdds: Math.fround(decisionValue), probability: 0 };
  const pair = { a, b, sourceA, sourceB, chosen: 0, ...scores };
  const stored = pairsOf(db, numbers);
  const others = stored.filter((other) => pairKey(other) !== pairKey(pair));
  const level = levelAmong(index, pair, others);
  const reach = (kind: Step["kind"], level: number) => {
    const total = calibration.slope * logOddsOf(level) + calibration.intercept;
    steps.push({ kind, name: kind, logOdds: total - sumOf(steps), parts: [] });
  };
  if (level > 0 && !pair.identical) {
    reach("calibration", levelAmong(index, pair, []));
    reach("rivals", level);
  }

  function statusOf(): PairExplanation["status"] {
    const rules = rulesOf(plan);
    if (verdictsOf(db, [rows[0][0]]).some(([x, y]) => x + y === rows[0][0] + rows[1][0])) return "labelled";
    if (pair.identical) return "identical";
    if ((partingRule(records, rules, first, second) ?? equalFields(records, rules, first, second)) !== undefined)
      return "ruled";
    return others.length < stored.length ? "scored" : "no-candidate";
  }
  const order = fieldOrder(tablesOf(state, []).dataset, plan);
  const values = [first, second].map((stored, end) => {
    const { record } = indexedRecord(state, rows[end]);
    const cellOf = (column: string) => record[column];
    return order.map((field) => fieldValue(plan.fields[field], rows[end][1], cellOf, cellText(records, stored, field)));
  });
  const names = rows
    .map((row) => indexedRecord(state, row))
    .map(({ source, id }) => recordName(id, state.sources.length > 1 ? source : undefined));
  const explained = {
    ...compareValues(values, names, noticed),
    steps,
    decisionValue,
    status: statusOf(),
    pairScore: level > 0 ? scoreOf(calibration, level) : 0,
    threshold: model.summary.threshold,
    match: members[0][1] === members[1][1],
  };
  return { ...explained, reason: reasonOf(explained) };
}
