import { findPair } from "../block/pairs.ts";
import { MUST } from "../cluster/linkage.ts";
import { logOddsOf, scoreOf } from "../cluster/scores.ts";
import { HOPELESS } from "../features/rivals.ts";
import { matchTest } from "../labels/row-labels.ts";
import { probability } from "../learn/calibration.ts";
import { identical } from "../records/records.ts";
import { edgeProbability } from "../score/rivals.ts";
import { firstRow } from "../store/copies.ts";
import type { Explanation, Workings } from "./explanation.ts";
import { compareValues } from "./findings.ts";
import { joinFinder } from "./joins.ts";
import { reasonFor } from "./reason.ts";
import { rivalExplainer } from "./rivals.ts";
import { clusterRuling, ownRuling } from "./rules.ts";
import { featureSteps, namedPair, pairNames, type Step, sumOf } from "./steps.ts";
import { valuesOf } from "./values.ts";

const RIVALS_NAMED = 3;

/** Explains any pairs of rows of one prediction. */
export class Explainer {
  private readonly takeApart;
  private readonly weighRivals;
  private readonly joinOf;

  constructor(private readonly workings: Workings) {
    this.takeApart = featureSteps(workings.prepared, workings.model.pair, workings.extensions);
    this.weighRivals = rivalExplainer(workings);
    this.joinOf = joinFinder(workings.joins, workings.dataset.size);
  }

  /** In linking, the first row is the left one. */
  explain(first: number, second: number): Explanation {
    const { workings } = this;
    const { model, prepared, candidates: pairs, joins, threshold, crossValidated } = workings;
    const { calibration } = model;
    const [a, b] = [first, second].map((row) => prepared.copies.recordOf[row]).sort((x, y) => x - y);
    const pair = findPair(pairs, a, b);
    const { decisionValue, steps, noticed } = this.takeApart(a, b);
    const reach = (kind: Step["kind"], name: string, total: number) =>
      steps.push({ kind, name, logOdds: total - sumOf(steps), parts: [] });
    const calibrated = (level: number) => calibration.slope * logOddsOf(level) + calibration.intercept;

    const heldOut = crossValidated && pair >= 0 && !this.wasSkipped(pair);
    const own = pair >= 0 && !this.wasSkipped(pair) ? workings.logOdds[pair] : Math.fround(decisionValue);
    if (heldOut) reach("held-out", "cross-validation", own);
    else if (own !== Math.fround(decisionValue)) reach("screen", "decided by the cheap stage", own);
    const { rivals, unrivalled, rivalled } = this.weighRivals(a, b, own);
    const isIdentical = identical(prepared.records, a, b);
    const level = edgeProbability(own, rivalled, isIdentical);
    if (!isIdentical && own > HOPELESS) {
      reach("calibration", "calibration", calibrated(Math.fround(probability(unrivalled))));
      reach("rivals", "rivals", calibrated(level));
    }
    const join = this.joinOf(first, second);
    const rows = [first, second];
    const label = workings.whole
      ? matchTest(workings.dataset, workings.whole)(first, second)
      : workings.obeyed?.find((one) => one.a === a && one.b === b)?.match;
    const isLabelled = label !== undefined;
    const match = workings.whole ? label === true : join >= 0 && join < workings.accepted;
    const direct = isLabelled ? undefined : ownRuling(workings, rows, match);
    const pairScore = level > 0 ? scoreOf(calibration, level) : 0;
    const wouldMatch = pairScore >= threshold || ownRuling(workings, rows, true) !== undefined;
    const ruling = direct ?? (!match && !isLabelled && wouldMatch ? clusterRuling(workings, rows) : undefined);
    if (join >= 0 && !(isIdentical && joins.levels[join] >= 1)) {
      const byRules = !isLabelled && workings.rules?.matchIfEqual.length;
      const forcedBy = direct ? "rule" : byRules ? (workings.obeyed?.length ? "rules and labels" : "rules") : "labels";
      reach("clustering", joins.levels[join] === MUST ? forcedBy : "clustering", calibrated(joins.levels[join]));
    }

    const rowOf = (record: number) => firstRow(prepared.copies, record);
    const named = namedPair(workings.dataset, first, second);
    const verdict: Omit<Explanation, "reason"> = {
      ...named,
      ...compareValues(
        rows.map((row) => valuesOf(prepared, row)),
        pairNames(named),
        noticed,
      ),
      steps,
      decisionValue,
      rivals: Array.from(rivals.subarray(0, RIVALS_NAMED), (rival) => ({
        ...namedPair(workings.dataset, rowOf(pairs.a[rival]), rowOf(pairs.b[rival])),
        decisionValue: workings.logOdds[rival],
      })),
      status: isLabelled ? "labelled" : direct ? "ruled" : this.statusOf(a, b, pair),
      ...(ruling && { rule: ruling.rule }),
      pairScore,
      score: join < 0 ? 0 : scoreOf(calibration, joins.levels[join]),
      threshold,
      match,
    };
    return { ...verdict, reason: reasonFor(verdict, workings, rows, { ruling, label }) };
  }

  /** A candidate that is not scored is given exactly this value. */
  private wasSkipped(pair: number): boolean {
    return this.workings.logOdds[pair] === HOPELESS;
  }

  private statusOf(a: number, b: number, pair: number): Explanation["status"] {
    const { prepared, logOdds } = this.workings;
    if (a === b) return "identical";
    if (pair < 0) return "no-candidate";
    if (identical(prepared.records, a, b)) return "identical";
    if (this.wasSkipped(pair)) return "skipped";
    return logOdds[pair] > HOPELESS ? "scored" : "hopeless";
  }
}
