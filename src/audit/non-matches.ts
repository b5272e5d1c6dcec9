/** The pairs that a result leaves apart and that could be misses, from the likeliest down. */
import { lookAlikeFinder } from "../block/look-alikes.ts";
import { findPair, mergePairs, PairList, type Pairs, pickPairs } from "../block/pairs.ts";
import { chance } from "../collections/hash.ts";
import { joined } from "../collections/memory.ts";
import { countBelow, descending, groupBy, membersOf, where } from "../collections/sorting.ts";
import { blendedLogOdds } from "../evaluate/doubt.ts";
import { AUDIT } from "../parameters.ts";
import type { Outcome } from "../predict/predict.ts";
import { pace } from "../run.ts";
import { edgeProbability } from "../score/rivals.ts";
import { scorePairs, sourceSizes } from "../score/score.ts";
import type { Runner } from "../stage.ts";
import { firstRow } from "../store/copies.ts";
import { sourceOfRow } from "../table/dataset.ts";

/** All the pairs of rows between two clusters that look alike, since any of them is a miss if the clusters are one. */
export interface NonMatches {
  /** For each two clusters in turn, how many pairs it and those before stand for. */
  ends: Float64Array;
  /** The two rows at a position from 0 to the last of `ends`. */
  pairAt(position: number): [number, number];
}

/** The look-alikes of some records, or of all in small tables, that were no candidates. `shares` are the sources' chances to be searched. */
async function searchAgain({ prepared, candidates, model }: Outcome, runner: Runner) {
  const { records } = prepared;
  const shares = sourceSizes(records).map((size) => Math.min(1, AUDIT.searchedRecords / records.within.length / size));
  const queries = joined(Int32Array, [
    where(records.size, (record) => chance(record, 17) < shares[records.sourceOf[record]]),
  ]);
  const finder = await lookAlikeFinder(prepared, queries, runner);
  const [list, step] = [new PairList(), pace(runner.run, "seeking misses", queries.length)];
  for (const [done, record] of queries.entries()) {
    for (const other of finder.candidates(record)) list.add(record, other);
    if (done % 256 === 0) await step(done);
  }
  const found = await mergePairs([list.take()], records.size, runner.run);
  const pairs = pickPairs(
    found,
    where(found.a.length, (at) => findPair(candidates, found.a[at], found.b[at]) < 0),
  );
  const logOdds = await scorePairs(prepared, pairs, { classifiers: [model.pair] }, runner);
  return { pairs, logOdds, probabilities: logOdds.map((own) => edgeProbability(own, own, false)), shares };
}

/** Each cluster's rows by source, in an order that the order of the input does not change. */
function rowsByCluster({ dataset, clusterOf, clusterCount, prepared }: Outcome) {
  const [{ rows }, count] = [prepared.copies, dataset.sources.length];
  const places = groupBy(
    rows.length,
    clusterCount * count,
    (at) => clusterOf[rows[at]] * count + sourceOfRow(dataset, rows[at]),
  );
  return {
    sizeOf: (cluster: number, source: number) =>
      places.starts[cluster * count + source + 1] - places.starts[cluster * count + source],
    rowOf: (cluster: number, source: number, at: number) => rows[membersOf(places, cluster * count + source)[at]],
  };
}

export async function nonMatchesOf(outcome: Outcome, runner: Runner): Promise<NonMatches> {
  const { dataset, prepared, clusterOf, clusterCount, candidates } = outcome;
  const searched = await searchAgain(outcome, runner);
  const lists = [{ ...outcome, pairs: candidates }, searched];
  const clustersOf = ({ a, b }: Pairs) =>
    [a, b].map((records) => records.map((record) => clusterOf[firstRow(prepared.copies, record)]));
  const clusters = lists.map(({ pairs }) => clustersOf(pairs));
  const apart = new PairList();
  for (const [a, b] of clusters) for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) apart.add(a[at], b[at]);
  const neighbours = await mergePairs([apart.take()], clusterCount, runner.run);

  const likeness = new Float32Array(neighbours.a.length).fill(-Infinity);
  const wasCandidate = new Uint8Array(likeness.length);
  for (const [list, { logOdds, probabilities }] of lists.entries()) {
    const [a, b] = clusters[list];
    for (let pair = 0; pair < a.length; pair++) {
      const at = findPair(neighbours, a[pair], b[pair]);
      if (at < 0) continue;
      likeness[at] = Math.max(likeness[at], blendedLogOdds(logOdds[pair], probabilities[pair]));
      if (list === 0) wasCandidate[at] = 1;
    }
  }

  const { sizeOf, rowOf } = rowsByCluster(outcome);
  const sources = [...dataset.sources.keys()];
  const sourcePairs = sources.flatMap((x) => sources.flatMap((y) => (x !== y || dataset.within[x] ? [[x, y]] : [])));
  const pairsBetween = (at: number) =>
    sourcePairs.reduce((sum, [x, y]) => sum + sizeOf(neighbours.a[at], x) * sizeOf(neighbours.b[at], y), 0);
  /** Two clusters that only the search found stand for those whose records were not searched. */
  const weightOf = (at: number) => {
    if (wasCandidate[at]) return 1;
    const rowsIn = (source: number) => sizeOf(neighbours.a[at], source) + sizeOf(neighbours.b[at], source);
    return 1 / (1 - searched.shares.reduce((missed, share, source) => missed * (1 - share) ** rowsIn(source), 1));
  };
  const order = descending(likeness);
  const ends = new Float64Array(order.length);
  for (const [rank, at] of order.entries())
    ends[rank] = (ends[rank - 1] ?? 0) + Math.round(weightOf(at) * pairsBetween(at));

  function pairAt(position: number): [number, number] {
    const rank = countBelow(ends, position + 1);
    const [at, start] = [order[rank], ends[rank - 1] ?? 0];
    const [a, b] = [neighbours.a[at], neighbours.b[at]];
    let index = Math.floor(((position - start) * pairsBetween(at)) / (ends[rank] - start));
    for (const [x, y] of sourcePairs) {
      const width = sizeOf(b, y);
      if (index < sizeOf(a, x) * width) return [rowOf(a, x, Math.floor(index / width)), rowOf(b, y, index % width)];
      index -= sizeOf(a, x) * width;
    }
    throw new RangeError(`There is no pair at ${position}.`);
  }
  return { ends, pairAt };
}
