/** From scored pairs to their probabilities, each among its rivals. */
import { joined } from "../../../collections/memory.ts";
import { sortByKey, where } from "../../../collections/sorting.ts";
import { HOPELESS, overlapsOf, Rivals } from "../../../features/rivals.ts";
import { edgeProbability, rivalWeigher } from "../../../score/rivals.ts";
import { distinct, pick, upTo } from "../numbering.ts";
import { Renumbering } from "../renumbering.ts";
import type { Task } from "../task.ts";
import { keeperOf, leastOf, sendLinks } from "./components.ts";
import { labelledPairs } from "./labels.ts";

/** The positions of the pairs in order of `a` and then `b`, each pair once. */
export function inPairOrder(a: Int32Array, b: Int32Array): Int32Array {
  const byB = sortByKey(b.slice(), upTo(b.length)).payloads;
  const order = sortByKey(pick(a, byB), byB).payloads;
  return order.filter((pair, i) => i === 0 || a[pair] !== a[order[i - 1]] || b[pair] !== b[order[i - 1]]);
}

function emptyRivals({ numbering, within }: Task, records: Int32Array): Rivals {
  const sourceOf = new Uint16Array(records.length).map((_, i) => numbering.sourceOf(records[i]));
  return new Rivals(sourceOf, within.length);
}

/** Finds the rivals of a partition's records, and sends them to the partitions that keep those records' pairs. */
export function rank(task: Task): void {
  const { numbering, partition } = task;
  const scores = task.gather("scores");
  const { a, b, logOdds } = scores;
  const pairs = inPairOrder(a, b);
  const own = numbering.numbersIn(partition);
  const rivals = emptyRivals(task, own);
  const keepers = pairs.map((pair) => numbering.partitionOf(keeperOf(a[pair], b[pair])));
  const kept = pick(
    pairs,
    where(pairs.length, (i) => keepers[i] === partition),
  );
  task.sendRows("pairs", partition, scores, kept);
  task.announce("candidateCount", kept.length);

  const note = (record: number, other: number, logOdds: number) => {
    if (numbering.partitionOf(record) !== partition) return;
    rivals.addTo(numbering.placeOf(record), numbering.sourceOf(other), logOdds);
  };
  for (const pair of pairs) {
    note(a[pair], b[pair], logOdds[pair]);
    note(b[pair], a[pair], logOdds[pair]);
  }
  task.announce("partnered", rivals.partnered());

  const width = rivals.placeOf(1, 0);
  for (const { to, items } of task.split(pairs.length, (i) => (logOdds[pairs[i]] > HOPELESS ? keepers[i] : -1))) {
    const ends = joined(Int32Array, [pick(a, pick(pairs, items)), pick(b, pick(pairs, items))]);
    const records = distinct(ends.filter((record) => numbering.partitionOf(record) === partition));
    const table = new Float32Array(records.length * width);
    records.forEach((record, i) => {
      const first = rivals.placeOf(numbering.placeOf(record), 0);
      table.set(rivals.table.subarray(first, first + width), i * width);
    });
    task.send("rivals", to, { records, table });
  }
}

/** Gives each pair its probability. Those that could make a match, by score, rule or label, link their records. */
export function weigh(task: Task): void {
  const { numbering, within } = task;
  const messages = task.receive("rivals");
  const local = new Renumbering(numbering.size, (add) => {
    for (const { records } of messages) records.forEach(add);
  });
  const rivals = emptyRivals(task, local.numbers);
  const width = rivals.placeOf(1, 0);
  for (const { records, table } of messages) {
    records.forEach((record, i) => {
      rivals.table.set(table.subarray(i * width, (i + 1) * width), rivals.placeOf(local.below(record), 0));
    });
  }
  const parts = task.notices("partnered");
  const partnered = within.map((_, own) =>
    within.map((_, other) => parts.reduce((sum, part) => sum + part[own][other], 0)),
  );
  const amongRivals = rivalWeigher(task.model.rivals, rivals, overlapsOf(partnered, numbering.sourceSizes));

  const { a, b, logOdds, identical, ruled } = task.gather("pairs");
  const probabilities = logOdds.map((own, i) => {
    const weighed = own > HOPELESS ? amongRivals(local.below(a[i]), local.below(b[i]), own) : own;
    return edgeProbability(own, weighed, identical[i] === 1);
  });
  task.sendRows("edges", task.partition, { a, b, probabilities }, upTo(a.length));
  const least = leastOf(task);
  const strong = where(a.length, (edge) => probabilities[edge] >= least || ruled[edge] === 1);
  sendLinks(task, pick(a, strong), pick(b, strong));
  const labelled = labelledPairs(task, (record) => numbering.partitionOf(record) === task.partition).filter(
    ({ match }) => match,
  );
  sendLinks(
    task,
    Int32Array.from(labelled, ({ a }) => a),
    Int32Array.from(labelled, ({ b }) => b),
  );
}
