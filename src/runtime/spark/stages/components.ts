/** Finds the connected components, and brings each together in one partition. */

import { LEAST_DOUBTFUL, leastLevel } from "../../../cluster/scores.ts";
import { DisjointSets } from "../../../collections/disjoint-sets.ts";
import { scramble } from "../../../collections/hash.ts";
import { joined } from "../../../collections/memory.ts";
import { countBelow, where } from "../../../collections/sorting.ts";

import { distinct, pick } from "../numbering.ts";
import { packer, pickTags } from "../parcels.ts";
import type { Task } from "../task.ts";

/** Nothing below the threshold is written, so weaker pairs need not connect. That keeps components small. */
export function leastOf({ model, threshold, job }: Task): number {
  // `match` also counts the doubtful pairs below the threshold.
  return leastLevel(model.calibration, job.training ? Math.min(threshold, LEAST_DOUBTFUL) : threshold, 1);
}

/**
 * The record whose partition keeps a pair, and that of a component which is its root: the one with the lowest scrambled
 * number. The lowest plain one would crowd the first partitions.
 */
export const keeperOf = (a: number, b: number): number => (scramble(a) < scramble(b) ? a : b);

/** Tells the partitions of both records of each link. */
export function sendLinks(task: Task, a: Int32Array, b: Int32Array): void {
  const { numbering } = task;
  const root = a.map((record, i) => keeperOf(record, b[i]));
  const member = a.map((record, i) => (record === root[i] ? b[i] : record));
  task.scatter("links", { member, root }, (i) => numbering.partitionOf(member[i]));
  task.scatter("links", { member, root }, (i) => {
    const to = numbering.partitionOf(root[i]);
    return to === numbering.partitionOf(member[i]) ? -1 : to;
  });
}

/**
 * One round: links every record seen here straight to the lowest that it is connected to here. Each round at least
 * halves the paths to a root. When no partition changes a link, every record is linked to its root alone.
 */
export function connect(task: Task): void {
  const { member, root, length } = task.gather("links");
  const ends = joined(Int32Array, [member, root]);
  const nodes = distinct(ends.map(scramble));
  const nodeOf = ends.map((record) => countBelow(nodes, scramble(record)));
  const recordOf = new Int32Array(nodes.length);
  for (let i = 0; i < ends.length; i++) recordOf[nodeOf[i]] = ends[i];

  const sets = new DisjointSets(nodes.length);
  for (let i = 0; i < length; i++) sets.union(nodeOf[i], nodeOf[length + i]);
  if (nodeOf.subarray(length).some((node) => sets.find(node) !== node)) task.announce("unfinished", true);
  const members = where(nodes.length, (node) => sets.find(node) !== node);
  sendLinks(
    task,
    pick(recordOf, members),
    members.map((node) => recordOf[sets.find(node)]),
  );
}

/** Sends each record's rows and edges to the partition of its root. A record with no link stays, and needs no edges. */
export function gather(task: Task): void {
  const { numbering, partition } = task;
  const { starts, ...tags } = task.kept("copies");
  const own = numbering.numbersIn(partition);
  const destinations = new Int32Array(own.length).fill(-1);
  const links = task.gather("links");
  for (const ends of [links.member, links.root]) {
    ends.forEach((record, i) => {
      if (numbering.partitionOf(record) !== partition) return;
      destinations[numbering.placeOf(record)] = numbering.partitionOf(links.root[i]);
    });
  }
  const edges = task.gather("edges");
  task.scatter("edges", edges, (i) => destinations[numbering.placeOf(keeperOf(edges.a[i], edges.b[i]))]);

  const places = new Int32Array(tags.ids.length);
  for (let place = 0; place < own.length; place++) places.fill(place, starts[place], starts[place + 1]);
  const destinationOf = (row: number) => (destinations[places[row]] < 0 ? partition : destinations[places[row]]);
  for (const { to, items } of task.split(places.length, destinationOf)) {
    task.send("members", to, { ...pickTags(tags, items), records: items.map((row) => own[places[row]]) });
  }
  // Only rules need the records' values again, and only then is this step given them.
  for (const { records } of task.receive("records")) {
    const pack = packer(records);
    for (const { to, items } of task.split(own.length, (place) =>
      destinations[place] < 0 ? partition : destinations[place],
    )) {
      task.send("borrowed", to, { numbers: pick(own, items), parcel: pack(items) });
    }
  }
}
