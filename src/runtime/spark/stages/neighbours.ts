/** From the index to each record's neighbours. Similarities are measured in the homes of the shortlisted records. */
import { buildIndex } from "../../../blocking/groups.ts";
import { NeighbourList, similarityOf } from "../../../blocking/neighbours.ts";
import { Shortlist } from "../../../blocking/shortlist.ts";
import { Growing } from "../../../collections/memory.ts";
import { where } from "../../../collections/sorting.ts";
import { pace } from "../../../run.ts";
import type { Corpus } from "../../../store/counts.ts";
import { receive, sendVisits } from "../batches.ts";
import { type Layout, upTo } from "../layout.ts";
import type { Shortlists } from "../mail.ts";
import { Renumbering } from "../renumbering.ts";
import type { Task } from "../task.ts";
import { blockingOf, eachMember } from "./groups.ts";

/** Each very close record makes a ranking read one entry further. Few records need more than this at once. */
const FIRST_ROUND_EXTRA = 4;

/** Similarity reads only the text. What is left blank costs next to nothing in a compressed shuffle. */
function textOnly(corpus: Corpus): Corpus {
  const { wordStarts, values, valueRarity, prints } = corpus;
  return {
    ...corpus,
    wordStarts: new Uint32Array(wordStarts.length),
    values: new Int32Array(values.length),
    valueRarity: new Uint8Array(valueRarity.length),
    prints: new Int32Array(prints.length),
  };
}

/** Keeps the shortlists, and sends for the similarities of the entries that pass the test. */
function askFor(task: Task, layout: Layout, lists: Shortlists, test: (place: number, entry: number) => boolean): void {
  const { starts, others } = lists;
  const owners = new Int32Array(others.length);
  for (let place = 0; place + 1 < starts.length; place++) owners.fill(place, starts[place], starts[place + 1]);
  const entries = where(others.length, (entry) => test(owners[entry], entry));
  const a = entries.map((entry) => layout.numberOf(task.partition, owners[entry]));
  const pairs = { a, b: entries.map((entry) => others[entry]), notes: Float64Array.from(entries) };
  task.keep("shortlists", lists);
  sendVisits(task, layout, textOnly(task.kept("corpus")), pairs);
  if (entries.length > 0) task.announce("unfinished", true);
}

/** Makes the shortlists of a home's records, from the groups that it was lent. */
export async function shortlist(task: Task): Promise<void> {
  const { layout, effort } = blockingOf(task);
  const { left, right } = task.notices("sizes")[task.partition];
  const own = upTo(left + right).map((place) => layout.numberOf(task.partition, place));
  const shards = task.letters("groups");
  const local = new Renumbering(layout.size, (add) => {
    for (const record of own) add(record);
    for (const groups of shards) eachMember(groups, (at) => add(groups[at]));
  });
  for (const groups of shards) {
    eachMember(groups, (at) => {
      groups[at] = local.below(groups[at]);
    });
  }
  const size = local.numbers.length;
  const index = await buildIndex(shards.splice(0), size, pace(task.run, "indexing", 1));
  const indexed = { size, linking: task.linking, leftSize: local.below(layout.leftSize), population: layout.size };

  const list = new Shortlist(index, indexed, effort);
  const [starts, ranked, others] = [
    new Int32Array(own.length + 1),
    new Int32Array(own.length),
    new Growing(Int32Array),
  ];
  let cut = 0;
  own.forEach((record, place) => {
    list.fill(local.below(record));
    if (list.cut) cut++;
    for (let i = 0; i < list.length; i++) others.push(local.numbers[list.records[i]]);
    for (let i = 0; i < list.exact.length; i++) others.push(local.numbers[list.exact.items[i]]);
    ranked[place] = list.length;
    starts[place + 1] = others.length;
  });
  task.announce("tally", { cut });
  const similarities = new Float32Array(others.length).fill(Number.NaN);
  askFor(task, layout, { starts, ranked, others: others.toArray(), similarities }, (place, entry) => {
    const position = entry - starts[place];
    return position < effort.shortlist + FIRST_ROUND_EXTRA || position >= ranked[place];
  });
}

export function measure(task: Task): void {
  const { layout } = blockingOf(task);
  const own = textOnly(task.kept("corpus"));
  const reply = task.scatter("similarities");
  for (const { from, letter } of task.stream("visits")) {
    const { corpus, pairs } = receive(task, layout, own, letter);
    const similarity = similarityOf(corpus);
    for (let i = 0; i < pairs.a.length; i++) reply(from, letter.notes[i], similarity(pairs.a[i], pairs.b[i]));
  }
}

/** Keeps each record's best neighbours. Where that needs more similarities, it asks for the rest of the shortlist. */
export function rank(task: Task): void {
  const { layout, effort } = blockingOf(task);
  const lists = task.kept("shortlists");
  const { starts, ranked, others, similarities } = lists;
  const measured = task.gather("similarities");
  for (let i = 0; i < measured.length; i++) similarities[measured.entry[i]] = measured.similarity[i];

  let place = 0;
  const lacking = new Uint8Array(ranked.length);
  const neighbours = new NeighbourList((_, other) => {
    const similarity = similarities[others.indexOf(other, starts[place])];
    if (Number.isNaN(similarity)) lacking[place] = 1;
    return similarity;
  }, effort);
  const send = task.scatter("candidates");
  for (; place < ranked.length; place++) {
    if (starts[place] === starts[place + 1]) continue;
    const record = layout.numberOf(task.partition, place);
    const exactFrom = starts[place] + ranked[place];
    // An exact partner may be on the shortlist too, where a search for it stops.
    for (let entry = exactFrom; entry < starts[place + 1]; entry++) {
      similarities[others.indexOf(others[entry], starts[place])] = similarities[entry];
      neighbours.add(record, others[entry]);
    }
    neighbours.addBest(record, others.subarray(starts[place], exactFrom), ranked[place]);
    const { a, b, similarity } = neighbours.take();
    if (!lacking[place]) for (let i = 0; i < a.length; i++) send(layout.homeOf(a[i]), a[i], b[i], similarity[i]);
  }
  const left = unfinishedOnly(lists, lacking);
  askFor(task, layout, left, (_, entry) => Number.isNaN(left.similarities[entry]));
}

function unfinishedOnly(lists: Shortlists, lacking: Uint8Array): Shortlists {
  const starts = new Int32Array(lists.starts.length);
  const entries = new Growing(Int32Array);
  lacking.forEach((lacks, place) => {
    if (lacks) for (let entry = lists.starts[place]; entry < lists.starts[place + 1]; entry++) entries.push(entry);
    starts[place + 1] = entries.length;
  });
  const kept = entries.toArray();
  const similarities = Float32Array.from(kept, (entry) => lists.similarities[entry]);
  return { starts, ranked: lists.ranked, others: kept.map((entry) => lists.others[entry]), similarities };
}
