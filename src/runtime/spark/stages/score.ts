/** A partition borrows the records that its own will meet, and then calls `candidates` and `score` as one machine does. */
import { mergePairs, PairList } from "../../../block/pairs.ts";
import { ruleOut } from "../../../cluster/obey.ts";
import { equalFields, rulesOf } from "../../../cluster/rules.ts";
import { type CountedRecords, withCounts } from "../../../records/counts.ts";
import { identical } from "../../../records/records.ts";
import { scorePairs } from "../../../score/score.ts";
import { withThreads } from "../../threads/threads.ts";
import { pick } from "../numbering.ts";
import { noteCounts, packer, unpack } from "../parcels.ts";
import { Renumbering } from "../renumbering.ts";
import type { Task } from "../task.ts";
import { finderOf, lentIndex, wholeCounts } from "./keys.ts";
import { emptyStore } from "./store.ts";

/** Asks for each record that a search may read, once. The partition's own come back to it with the others. */
export function borrow(task: Task): void {
  const { numbering } = task;
  const { records, ...counts } = task.kept("records");
  const own = numbering.numbersIn(task.partition);
  const index = lentIndex(task, { postingOf: (record) => own[record] });
  const finder = finderOf(task, withCounts(records, wholeCounts(task, counts)), index);
  const { numbers } = new Renumbering(numbering.size, (add) => {
    own.forEach(add);
    for (let record = 0; record < own.length; record++) finder.needs(record).forEach(add);
  });
  task.scatter("needs", { record: numbers }, (i) => numbering.partitionOf(numbers[i]));
}

export function lend(task: Task): void {
  const { records, ...counts } = task.kept("records");
  const pack = packer(records, counts);
  const { record, from, length } = task.gather("needs");
  for (const { to, items } of task.split(length, (i) => from[i])) {
    const numbers = pick(record, items);
    task.send("borrowed", to, { numbers, parcel: pack(numbers.map((number) => task.numbering.placeOf(number))) });
  }
}

/** One store of the records that were sent here, in the order of their numbers in all the tables. */
export function borrowedRecords(task: Task): { records: CountedRecords; local: Renumbering } {
  const { numbering } = task;
  const store = emptyStore(task);
  const { fieldCount } = store;
  const parts = task
    .receive("borrowed")
    .map(({ numbers, parcel }) => ({ numbers, counts: parcel.counts, ...unpack(store, parcel) }));
  const local = new Renumbering(numbering.size, (add) => {
    for (const { numbers } of parts) numbers.forEach(add);
  });
  const cells = new Int32Array(local.numbers.length * fieldCount);
  for (const part of parts) {
    for (let i = 0; i < part.numbers.length; i++) {
      const first = local.below(part.numbers[i]) * fieldCount;
      for (let field = 0; field < fieldCount; field++) cells[first + field] = part.cells[i * fieldCount + field];
    }
  }
  local.numbers.forEach((number, record) => {
    store.addCells(numbering.sourceOf(number), cells, record * fieldCount);
  });

  const counts = wholeCounts(task, {
    words: new Int32Array(store.words.size),
    values: new Int32Array(store.values.size),
  });
  for (const part of parts) if (part.counts) noteCounts(store.records, part.values, part.counts, counts);
  return { records: withCounts(store.records, counts), local };
}

/** Scores the candidates of a partition's own records, and sends each pair to the partitions of both its records. */
export async function score(task: Task): Promise<void> {
  const { numbering, model, plan } = task;
  const { records, local } = borrowedRecords(task);
  const index = lentIndex(task, {
    postingOf: (record) => local.numbers[record],
    recordOf: (posting) => local.below(posting),
  });
  const finder = finderOf(task, records, index);
  const list = new PairList();
  let cut = 0;
  for (const number of numbering.numbersIn(task.partition)) {
    const record = local.below(number);
    for (const other of finder.candidates(record)) list.add(record, other);
    if (finder.cut) cut++;
  }
  task.announce("cutCount", cut);

  const pairs = await mergePairs([list.take()], records.size, task.run);
  const logOdds = await withThreads(task.run, undefined, (runner) =>
    scorePairs({ records, plan }, pairs, { classifiers: [model.pair] }, runner),
  );
  const rules = rulesOf(plan);
  ruleOut(records, rules, pairs, logOdds);
  const flags = (test: (a: number, b: number) => boolean) =>
    new Uint8Array(logOdds.length).map((_, i) => Number(test(pairs.a[i], pairs.b[i])));
  const scores = {
    a: pick(local.numbers, pairs.a),
    b: pick(local.numbers, pairs.b),
    logOdds,
    identical: flags((a, b) => identical(records, a, b)),
    // A `matchIfEqual` list is an exact key too, so these pairs chain together all the records that agree on it.
    ruled: flags((a, b) => rules.matchIfEqual.length > 0 && equalFields(records, rules, a, b) !== undefined),
  };
  task.scatter("scores", scores, (i) => numbering.partitionOf(scores.a[i]));
  task.scatter("scores", scores, (i) => {
    const to = numbering.partitionOf(scores.b[i]);
    return to === numbering.partitionOf(scores.a[i]) ? -1 : to;
  });
}
