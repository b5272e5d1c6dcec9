/**
 * A batch's short cut through learned keys. The pairs of small groups, which are nearly all, are read straight from
 * the groups, one key at a time. Only the members of large groups, and records in doubt, look anything up.
 */

import { Growing, joined, shared } from "../collections/memory.ts";
import { sortByKey, where } from "../collections/sorting.ts";
import type { Records } from "../records/records.ts";
import { exactKeys } from "../schema/field.ts";
import { type Runner, stage } from "../stage.ts";
import { smallGroup, withDoubts } from "./effort.ts";
import { type BlockingJob, type Entries, indexForQueries } from "./index-keys.ts";
import { keyIn } from "./key-index.ts";
import { keyOf, type LearnedKey, LearnedKeyMaker, MOST_KEY_WORDS, partHashes } from "./learned-keys.ts";
import { PairList, type Pairs } from "./pairs.ts";

/** One term in every record. A record's hash number `i` is `hashes[i * size + record]`. */
interface TermColumn {
  hashes: Int32Array;
  counts: Uint8Array;
}

interface GroupJob extends BlockingJob {
  keys: LearnedKey[];
  columns: TermColumn[];
  /** For each record, why it must seek its candidates itself, or 0. */
  reasons: Uint8Array;
}

const [CROWDED, IN_DOUBT] = [1, 2];

/** The values of one field, and a range that holds all but NO_VALUE. A batch's values lie field by field. */
function readField({ cells, fieldCount }: Records, field: number, values: Int32Array): [from: number, to: number] {
  let [below, highest] = [2 ** 31 - 1, 0];
  for (let record = 0; record < values.length; record++) {
    const value = cells[record * fieldCount + field];
    values[record] = value;
    below = Math.min(below, (value - 1) & 0x7fffffff);
    highest = Math.max(highest, value);
  }
  return [below + 1, highest + 1];
}

/** Fills the columns of one field's terms. Each distinct value is hashed once. */
const hashTerms = stage("hashTerms", ({ records, plan, keys, columns }: GroupJob) => {
  const { terms } = new LearnedKeyMaker(records, plan, keys);
  const { size, numbers } = records;
  const values = new Int32Array(size);
  // The pages that stay unused cost nothing.
  const [countOf, hashesOf] = [new Uint8Array(numbers.length), new Int32Array(numbers.length * MOST_KEY_WORDS)];
  const fill = ({ hashes, counts }: TermColumn, part: number, most: number, from: number, to: number) => {
    for (let value = from; value < to; value++)
      countOf[value] = partHashes(records, value, part, hashesOf, value * most);
    for (let record = 0; record < size; record++) {
      counts[record] = most === 1 ? -values[record] >>> 31 : countOf[values[record]];
    }
    for (let i = 0; i < most; i++) {
      for (let record = 0; record < size; record++) hashes[i * size + record] = hashesOf[values[record] * most + i];
    }
  };
  return (field) => {
    if (!terms.some((term) => term.field === field)) return;
    const range = readField(records, field, values);
    for (const [i, term] of terms.entries()) if (term.field === field) fill(columns[i], term.part, term.most, ...range);
  };
});

const markDoubts = stage("markDoubts", ({ records, plan, keys, reasons }: GroupJob) => {
  const maker = new LearnedKeyMaker(records, plan, keys);
  return (from, to) => {
    for (let record = from; record < to; record++) if (maker.leavesInDoubt(record)) reasons[record] = IN_DOUBT;
  };
});

/** One of the hashes that each record may have of a term. */
interface Plane extends TermColumn {
  rank: number;
}

function planesOf({ hashes, counts }: TermColumn): Plane[] {
  const planes = Array.from({ length: hashes.length / counts.length }, (_, rank) => rank);
  return planes.map((rank) => ({ rank, counts, hashes: hashes.subarray(rank * counts.length) }));
}

/** Appends the key that each record has of these three hashes, if it has them all. */
function addKeys(keys: Growing<Int32Array>, postings: Growing<Int32Array>, seed: number, x: Plane, y: Plane, z: Plane) {
  const size = x.counts.length;
  keys.reserve(size);
  postings.reserve(size);
  const [own, held] = [keys.items, postings.items];
  const { hashes: hashesX, counts: countsX, rank: rankX } = x;
  const { hashes: hashesY, counts: countsY, rank: rankY } = y;
  const { hashes: hashesZ, counts: countsZ, rank: rankZ } = z;
  let count = keys.length;
  for (let record = 0; record < size; record++) {
    own[count] = keyOf(seed, hashesX[record], hashesY[record], hashesZ[record]);
    held[count] = record;
    // No branch, since the processor could not predict which values are missing.
    count += ((rankX - countsX[record]) & (rankY - countsY[record]) & (rankZ - countsZ[record])) >>> 31;
  }
  keys.length = postings.length = count;
}

/** Moves to the front the keys that stand twice, and a few others, and gives their number. `marks` is two bits a slot. */
function keepRepeated(keys: Int32Array, postings: Int32Array, marks: Int32Array): number {
  const mask = marks.length - 1;
  marks.fill(0);
  for (let i = 0; i < keys.length; i++) {
    const slot = (keys[i] >>> 5) & mask;
    const seen = 1 << (keys[i] & 30);
    marks[slot] |= seen | ((marks[slot] & seen) << 1);
  }
  let count = 0;
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i];
    keys[count] = key;
    postings[count] = postings[i];
    count += (marks[(key >>> 5) & mask] >>> ((key & 30) + 1)) & 1;
  }
  return count;
}

/** Gives the pairs in one key's small groups, and its large groups as index entries. Their members are marked as crowded. */
const groupKey = stage("groupKey", ({ records, plan, effort, keys: learned, columns, reasons }: GroupJob) => {
  const { size, sourceOf, within } = records;
  const terms = new LearnedKeyMaker(records, plan, learned).keys;
  const [made, makers, list] = [new Growing(Int32Array), new Growing(Int32Array), new PairList()];
  const marks = new Int32Array(2 ** Math.ceil(Math.log2(size / 4 + 1)));

  const addPairs = (postings: Int32Array, from: number, to: number) => {
    for (let i = from + 1; i < to; i++) {
      const record = postings[i];
      for (let j = from; j < i; j++) {
        const mayMatch = within.length === 1 || sourceOf[record] !== sourceOf[postings[j]] || within[sourceOf[record]];
        if (mayMatch && record !== postings[j]) list.add(record, postings[j]);
      }
    }
  };
  return (key): Entries & { pairs: Pairs } => {
    const [xs, ys, zs] = [1, 2, 3].map((i) => planesOf(columns[terms[4 * key + i]]));
    made.length = makers.length = 0;
    for (const x of xs) for (const y of ys) for (const z of zs) addKeys(made, makers, terms[4 * key], x, y, z);
    const repeated = keepRepeated(made.view(), makers.view(), marks);
    const { keys, payloads: postings } = sortByKey(
      made.items.subarray(0, repeated),
      makers.items.subarray(0, repeated),
    );
    let count = 0;
    for (let from = 0, to = 1; from < repeated; from = to++) {
      while (to < repeated && keys[to] === keys[from]) to++;
      if (to - from <= smallGroup(effort)) {
        addPairs(postings, from, to);
        continue;
      }
      postings.subarray(from, to).sort();
      for (let at = from; at < to; at++) {
        reasons[postings[at]] ||= CROWDED;
        keys[count] = keyIn(sourceOf[postings[at]], keys[at]);
        postings[count++] = postings[at];
      }
    }
    return { keys: keys.slice(0, count), postings: postings.slice(0, count), pairs: list.take() };
  };
});

export const GROUPING_STAGES = [hashTerms, markDoubts, groupKey];

/** The pairs of the small groups; the `queries`, who are crowded or in doubt; and the index that those will read. */
export async function groupByLearnedKeys(blocking: BlockingJob, keys: LearnedKey[], runner: Runner) {
  const { records, plan } = blocking;
  const { size } = records;
  const columns = new LearnedKeyMaker(records, plan, keys).terms.map(({ most }) => ({
    hashes: shared(Int32Array, most * size),
    counts: shared(Uint8Array, size),
  }));
  columns[0].counts.fill(1);
  // Only a finder reads the config's exact keys.
  const reasons = shared(Uint8Array, size).fill(exactKeys(plan).length > 0 ? CROWDED : 0);
  const job = { ...blocking, keys, columns, reasons };
  const doing = "finding candidates";
  await runner.map(hashTerms, job, { doing, items: records.fieldCount, batch: 1, micros: size / 10 });
  await runner.map(markDoubts, job, { doing, items: size, micros: 0.1 });
  const groups = await runner.map(groupKey, job, { doing, items: keys.length, batch: 1, micros: size / 10 });

  const [queries, inDoubt] = [1, IN_DOUBT].map((least) =>
    joined(Int32Array, [where(size, (i) => reasons[i] >= least)]),
  );
  const effort = withDoubts(blocking.effort, inDoubt.length, size);
  const whole = (list: keyof Entries) =>
    joined(
      Int32Array,
      groups.map((group) => group[list]),
    );
  const large = { keys: whole("keys"), postings: whole("postings") };
  const sorted = await indexForQueries({ records, plan, effort }, inDoubt, runner, large);
  return { pairs: groups.map(({ pairs }) => pairs), queries, effort, sorted };
}
