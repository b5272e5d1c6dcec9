/** The pairs of a result whose answers would change it most: those in doubt, which also teach the model where to draw the line. */
import { isRuled, rulesOf } from "../cluster/rules.ts";
import { logOddsOf } from "../cluster/scores.ts";
import { DisjointSets } from "../collections/disjoint-sets.ts";
import { descending } from "../collections/sorting.ts";
import { blendedLogOdds, doubtAt } from "../evaluate/doubt.ts";
import { joinFinder } from "../explain/joins.ts";
import type { Outcome } from "../predict/predict.ts";
import { firstRow } from "../store/copies.ts";
import { writtenOrder } from "../table/dataset.ts";

/** The pairs are chosen from so many times as many decisions, and at least from this number. */
const CHOICE = { times: 4, least: 400 };

interface Decision {
  records: [number, number];
  rows: [number, number];
  doubt: number;
}

/** The most doubtful decisions, each by one candidate: one for a join, or for two clusters that no join brings together. */
function openDecisions(outcome: Outcome, count: number): Decision[] {
  const { candidates, probabilities, logOdds, joins, clusterOf, prepared, dataset } = outcome;
  const { records, copies, plan } = prepared;
  const joinOf = joinFinder(joins, dataset.size);
  const joinOfPair = candidates.a.map((a, pair) => joinOf(firstRow(copies, a), firstRow(copies, candidates.b[pair])));
  const doubts = probabilities.map((amongRivals, pair) => {
    const level = joins.levels[joinOfPair[pair]] as number | undefined;
    const own = blendedLogOdds(logOdds[pair], amongRivals);
    if (level === undefined) return doubtAt(own);
    return level >= 1 ? 0 : doubtAt((own + logOddsOf(level)) / 2);
  });

  const [rules, inOrder] = [rulesOf(plan), writtenOrder(dataset)];
  const decisions = new Map<string, Decision>();
  for (const pair of descending(doubts)) {
    if (decisions.size === count || doubts[pair] === 0) break;
    const [a, b] = [candidates.a[pair], candidates.b[pair]];
    const rows = inOrder(firstRow(copies, a), firstRow(copies, b));
    const key = String(joinOfPair[pair] >= 0 ? joinOfPair[pair] : rows.map((row) => clusterOf[row]).sort());
    if (!decisions.has(key) && !isRuled(records, rules, a, b))
      decisions.set(key, { records: [a, b], rows, doubt: doubts[pair] });
  }
  return [...decisions.values()];
}

/**
 * Pairs of rows, the most telling first, and spread over the clusters. They close no ring with each other or with the
 * labels, so no way of answering them can contradict itself.
 */
export function doubtfulRows(outcome: Outcome, size: number): [number, number][] {
  const { prepared, obeyed = [], clusterOf, clusterCount } = outcome;
  const linked = new DisjointSets(prepared.records.size);
  for (const { a, b } of obeyed) linked.union(a, b);
  const uses = new Int32Array(clusterCount);
  const worth = ({ rows: [a, b], doubt }: Decision) => doubt / (1 + uses[clusterOf[a]] + uses[clusterOf[b]]);

  let open = openDecisions(outcome, CHOICE.least + CHOICE.times * size + obeyed.length);
  const chosen: [number, number][] = [];
  while (chosen.length < size) {
    open = open.filter(({ records: [a, b] }) => linked.find(a) !== linked.find(b));
    if (open.length === 0) break;
    const { rows, records } = open.reduce((best, other) => (worth(other) > worth(best) ? other : best));
    chosen.push(rows);
    linked.union(...records);
    for (const cluster of new Set(rows.map((row) => clusterOf[row]))) uses[cluster]++;
  }
  return chosen;
}
