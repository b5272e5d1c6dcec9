/** Finds the connected components, and brings each together in one partition. */

import { DisjointSets } from "../../../collections/disjoint-sets.ts";
import { joined } from "../../../collections/memory.ts";
import { leastLevel } from "../../../matcher/scores.ts";
import { scramble } from "../../../text/hash.ts";
import { byPartition, pickTags } from "../batches.ts";
import { countBelow, distinct, Layout } from "../layout.ts";
import type { Task } from "../task.ts";

/** Nothing below the threshold is written, so weaker pairs need not connect. That keeps components small. */
export function leastOf({ model, threshold }: Task): number {
  return leastLevel(model.calibration, threshold, 1);
}

/**
 * Gives the function that tells both records' homes of a link. A component's root is its record with the lowest
 * scrambled number: the lowest plain one would crowd the first partitions.
 */
export function linkSender(task: Task, layout: Layout): (a: number, b: number) => void {
  const send = task.scatter("links");
  return (a, b) => {
    const [member, root] = scramble(a) < scramble(b) ? [b, a] : [a, b];
    for (const home of new Set([layout.homeOf(a), layout.homeOf(b)])) send(home, member, root);
  };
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
  const link = linkSender(task, new Layout(task.notices("sizes")));
  for (let node = 0; node < nodes.length; node++) {
    if (sets.find(node) !== node) link(recordOf[node], recordOf[sets.find(node)]);
  }
}

/** Sends each record's rows and edges to the home of its root. A record with no link stays, and needs no edges. */
export function gather(task: Task): void {
  const layout = new Layout(task.notices("sizes"));
  const { starts, ...tags } = task.kept("copies");
  const NOWHERE = -1;
  const destinations = new Int32Array(starts.length - 1).fill(NOWHERE);
  const links = task.gather("links");
  for (let i = 0; i < links.length; i++) {
    for (const record of [links.member[i], links.root[i]]) {
      if (layout.homeOf(record) !== task.partition) continue;
      destinations[layout.placeOf(task.partition, record)] = layout.homeOf(links.root[i]);
    }
  }

  const { a, b, probability, length } = task.gather("edges");
  const sendEdge = task.scatter("edges");
  for (let i = 0; i < length; i++) {
    const to = destinations[layout.placeOf(task.partition, b[i])];
    if (to !== NOWHERE) sendEdge(to, a[i], b[i], probability[i]);
  }

  const places = new Int32Array(tags.ids.length);
  for (let place = 0; place < destinations.length; place++) places.fill(place, starts[place], starts[place + 1]);
  const destinationOf = (row: number) =>
    destinations[places[row]] === NOWHERE ? task.partition : destinations[places[row]];
  for (const { to, items } of byPartition(task, places.length, destinationOf)) {
    const records = items.map((row) => layout.numberOf(task.partition, places[row]));
    task.send("members", to, { ...pickTags(tags, items), records });
  }
}
