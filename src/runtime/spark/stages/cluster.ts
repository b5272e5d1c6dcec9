/** Clusters whole components as one machine does, under the labels and the rules. */
import type { Edges } from "../../../cluster/linkage.ts";
import { obey } from "../../../cluster/obey.ts";
import { ruledPairs } from "../../../cluster/ruled-pairs.ts";
import { extentsOf, rulesOf } from "../../../cluster/rules.ts";
import { joined } from "../../../collections/memory.ts";
import { sortByKey, where } from "../../../collections/sorting.ts";
import { doubtfulPairs } from "../../../evaluate/doubt.ts";
import { clusterEdges } from "../../../predict/clusters.ts";
import { firstRow } from "../../../store/copies.ts";
import { columnOf } from "../../../table/column.ts";
import { nameReader, pairCells, pairHeader, pairReader } from "../../../table/id-pairs.ts";
import { pick, upTo } from "../numbering.ts";
import { joinTags, pickTags } from "../parcels.ts";
import { Renumbering } from "../renumbering.ts";
import { outlines, partialDataset } from "../tables.ts";
import type { Task } from "../task.ts";
import { leastOf } from "./components.ts";
import { labelledPairs, labelsAreWhole } from "./labels.ts";
import { writePart } from "./results.ts";
import { inPairOrder } from "./rivals.ts";
import { borrowedRecords } from "./score.ts";

const NO_EDGES: Edges = { a: new Int32Array(0), b: new Int32Array(0), probabilities: new Float32Array(0) };

/** The edges between the records that are here, in the embedded engine's order. */
function localEdges(task: Task, local: Renumbering): Edges {
  const { a, b, probabilities } = task.gather("edges");
  const edges = inPairOrder(a, b).filter((edge) => local.has(a[edge]) && local.has(b[edge]));
  return {
    a: edges.map((edge) => local.below(a[edge])),
    b: edges.map((edge) => local.below(b[edge])),
    probabilities: pick(probabilities, edges),
  };
}

/** Clusters the components that were brought here, and writes their matches. */
export async function cluster(task: Task): Promise<void> {
  const { numbering } = task;
  const members = task.receive("members");
  const unsorted = joined(
    Int32Array,
    members.map((message) => message.records),
  );
  const { keys: records, payloads } = sortByKey(unsorted, upTo(unsorted.length));
  const { ids, rows, origins } = pickTags(joinTags(members), payloads);
  const local = new Renumbering(numbering.size, (add) => records.forEach(add));

  const rowStarts = where(records.length + 1, (row) => row === 0 || records[row] !== records[row - 1]);
  const copies = { recordOf: records.map((record) => local.below(record)), rowStarts, rows: upTo(records.length) };
  const sources = outlines(task).map(({ empty }, source) => {
    const own = ids.filter((_, row) => numbering.sourceOf(records[row]) === source);
    return { sheet: { ...empty, size: own.length }, idColumn: columnOf("", own) };
  });
  const dataset = partialDataset(task, sources);
  const sourceOf = new Uint16Array(local.numbers.length).map((_, i) => numbering.sourceOf(local.numbers[i]));

  const labelled = labelledPairs(task, (record) => local.has(record))
    .filter(({ b }) => local.has(b))
    .map(({ a, b, match }) => ({ a: local.below(a), b: local.below(b), match }));
  const [rules, values] = [rulesOf(task.plan), borrowedRecords(task).records];
  const { pairs, clashes } = ruledPairs(values, rules, labelled);
  const example = clashes.at(0)?.map((record) => nameReader(dataset)(firstRow(copies, record)));
  task.announce("clashes", { count: clashes.length, example });
  const isWhole = labelsAreWhole(task);
  const [scored, forced] = isWhole ? [NO_EDGES, labelled] : [localEdges(task, local), [...labelled, ...pairs]];
  const edges = await obey(scored, forced, sourceOf.length, task.run);

  const scope = { dataset, copies, sourceOf, extents: extentsOf(values, rules) };
  const settings = { threshold: task.threshold, least: leastOf(task), cardinality: task.job.cardinality };
  const outcome = await clusterEdges(task.model, edges, scope, settings, task.run);

  function* matches() {
    const pairOf = pairReader(dataset);
    for (const [a, b, score] of outcome.eachMatch()) yield [...pairCells(pairOf(a, b)), score];
  }
  if (!task.isDraft) writePart(task, "matches", { header: [...pairHeader(dataset), "score"], rows: matches() });
  task.announce("matchCount", outcome.matchCount);
  task.announce("doubtfulCount", doubtfulPairs({ ...outcome, dataset, model: task.model }));

  const lowestOf = new Int32Array(outcome.clusterCount);
  for (let row = records.length - 1; row >= 0; row--) lowestOf[outcome.clusterOf[row]] = records[row];
  const lowest = pick(lowestOf, outcome.clusterOf);
  task.scatter("placements", { lowest, row: rows, origin: origins }, (i) => numbering.partitionOf(lowest[i]));
}
