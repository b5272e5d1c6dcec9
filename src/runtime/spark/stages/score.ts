/** From candidate pairs to their probabilities, each among its rivals. */
import { mergeCandidates } from "../../../blocking/pairs.ts";
import { joined } from "../../../collections/memory.ts";
import { addToStanding, ContextMaker, emptyStandings, partnered, STANDING_WIDTH } from "../../../features/context.ts";
import { overlapsOf, pairWeigher } from "../../../matcher/context.ts";
import { identical } from "../../../store/records.ts";
import { Engine } from "../../threads/engine.ts";
import { scoreCandidates } from "../../threads/score.ts";
import { byPartition, receive, sendVisits } from "../batches.ts";
import { Layout } from "../layout.ts";
import type { Task } from "../task.ts";
import { leastOf, linkSender } from "./components.ts";

/** Lists each pair once, in the home of its first record, which then visits the second. */
export async function pair(task: Task): Promise<void> {
  const layout = new Layout(task.notices("sizes"));
  const own = task.kept("corpus");
  const found = task.gather("candidates");
  const byPlace = { ...found, a: found.a.map((record) => layout.placeOf(task.partition, record)) };
  const { a, b, similarity } = await mergeCandidates([byPlace], own.size, task.run);
  task.announce("tally", { candidates: a.length });
  const numbers = a.map((place) => layout.numberOf(task.partition, place));
  sendVisits(task, layout, own, { a: numbers, b, notes: Float64Array.from(similarity) });
}

/** Scores the pairs, and tells both of their records. */
export async function score(task: Task): Promise<void> {
  const layout = new Layout(task.notices("sizes"));
  const { plan, pair } = task.model;
  const own = task.kept("corpus");
  const tell = task.scatter("scores");
  // An engine that has extensions, even none, scores on its own thread.
  await Engine.with(task.run, {}, async (engine) => {
    for (const { from, letter } of task.stream("visits")) {
      const { corpus, pairs } = receive(task, layout, own, letter);
      const candidates = { ...pairs, similarity: Float32Array.from(letter.notes) };
      const logOdds = await scoreCandidates({ corpus, plan }, candidates, pair, engine);
      for (let i = 0; i < logOdds.length; i++) {
        const twins = Number(identical(corpus, pairs.a[i], pairs.b[i]));
        tell(from, letter.a[i], letter.b[i], logOdds[i], twins);
        tell(task.partition, letter.b[i], letter.a[i], logOdds[i], twins);
      }
    }
  });
}

/** Works out the standings of a home's records, and sends each pair on with that of its first record. */
export function stand(task: Task): void {
  const sizes = task.notices("sizes");
  const layout = new Layout(sizes);
  const { left, right } = sizes[task.partition];
  const { record, other, logOdds, twins, length } = task.gather("scores");
  const places = record.map((number) => layout.placeOf(task.partition, number));
  const standings = emptyStandings(left + right);
  for (let i = 0; i < length; i++) addToStanding(standings, places[i], logOdds[i]);
  task.keep("standings", standings);
  task.announce("partnered", { left: partnered(standings, 0, left), right: partnered(standings, left, left + right) });

  for (const { to, items } of byPartition(task, length, (i) => (record[i] < other[i] ? layout.homeOf(other[i]) : -1))) {
    const standingAt = (at: number) =>
      standings[places[items[Math.floor(at / STANDING_WIDTH)]] * STANDING_WIDTH + (at % STANDING_WIDTH)];
    task.send("contests", to, {
      a: items.map((i) => record[i]),
      b: items.map((i) => other[i]),
      logOdds: Float32Array.from(items, (i) => logOdds[i]),
      twins: items.map((i) => twins[i]),
      standings: new Float32Array(items.length * STANDING_WIDTH).map((_, at) => standingAt(at)),
    });
  }
}

function weigherOf(task: Task, layout: Layout, standings: Float32Array) {
  const classifier = task.linking === task.model.linking ? task.model.context : undefined;
  if (!classifier) return pairWeigher();
  const sum = (side: "left" | "right") => task.notices("partnered").reduce((total, part) => total + part[side], 0);
  const sides = [{ partnered: sum("left"), records: layout.leftSize }];
  if (task.linking) sides.push({ partnered: sum("right"), records: layout.size - layout.leftSize });
  const overlaps = overlapsOf(classifier, sides);
  return pairWeigher(classifier, new ContextMaker(standings, task.linking, overlaps, classifier.features));
}

/** Gives each pair its probability. Those that could make a match link their records. */
export function weigh(task: Task): void {
  const layout = new Layout(task.notices("sizes"));
  const own = task.kept("standings");
  const contests = task.letters("contests");
  const standings = joined(Float32Array, [own, ...contests.map((contest) => contest.standings)]);
  const probabilityOf = weigherOf(task, layout, standings);
  const [keepEdge, link, least] = [task.scatter("edges"), linkSender(task, layout), leastOf(task)];
  let visitor = own.length / STANDING_WIDTH;
  for (const { a, b, logOdds, twins } of contests) {
    for (let i = 0; i < a.length; i++) {
      const host = layout.placeOf(task.partition, b[i]);
      const probability = Math.fround(probabilityOf(visitor++, host, logOdds[i], twins[i] === 1));
      keepEdge(task.partition, a[i], b[i], probability);
      if (probability >= least) link(a[i], b[i]);
    }
  }
}
