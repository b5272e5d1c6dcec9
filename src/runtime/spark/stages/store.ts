/** From rows to a store in each partition, and to the counts of its words and values in all the tables. */

import { LearnedKeyMaker } from "../../../block/learned-keys.ts";
import { hashText, scramble, shardOf } from "../../../collections/hash.ts";
import { Growing, joined } from "../../../collections/memory.ts";
import { sortByKey, where } from "../../../collections/sorting.ts";
import { Counter, gramStep } from "../../../records/counts.ts";
import { fingerprint } from "../../../records/records.ts";
import { hashValue, Vocabulary } from "../../../records/vocabulary.ts";
import { sourceSizes } from "../../../score/score.ts";
import { findCopies, firstRow } from "../../../store/copies.ts";
import { parseRows, sourceLayouts } from "../../../store/parse.ts";
import { eitherNumber, Store } from "../../../store/store.ts";
import { columnOf } from "../../../table/column.ts";
import { checkIds } from "../../../table/id-column.ts";
import { GRAM_COUNT } from "../../../text/grams.ts";
import { withThreads } from "../../threads/threads.ts";
import { pick, upTo } from "../numbering.ts";
import { joinTags, packer, pickTags, pickTexts, unpack } from "../parcels.ts";
import { idsOf, outlines, placedBlocks } from "../tables.ts";
import type { Task } from "../task.ts";
import { announceLabelled, partingsAt } from "./labels.ts";

export function emptyStore({ plan, within }: Task): Store {
  return new Store(plan.fields.length, sourceLayouts(plan, within));
}

/** Normalises the rows, and sends each to the partition that has its range of fingerprints. */
export async function parse(task: Task): Promise<void> {
  const [{ plan, reading, idColumns }] = task.notices("survey");
  const blocks = placedBlocks(task);
  for (const [source, idColumn] of idColumns.entries()) {
    const own = blocks.filter((block) => block.source === source);
    const job = { plan, reading, tables: own.map(({ sheet }) => ({ sheet, source })) };
    const { values, cells, prints, unparsed } = await withThreads(task.run, undefined, (runner) =>
      parseRows(job, runner),
    );
    task.announce("unparsed", unparsed);

    const origins = (size: number) => new Int32Array(size).fill(task.partition);
    const tags = joinTags(
      own.map((block) => ({ ...block, ids: idsOf(block, idColumn), origins: origins(block.sheet.size) })),
    );
    const pack = packer({ ...values, cells, fieldCount: plan.fields.length, words: new Int32Array(0) });
    // In the order that findCopies gives, so that the partitions end to end hold the embedded engine's records.
    const printOf = (row: number) => prints[row] ^ (1 << 31);
    for (const { to, items } of task.split(tags.ids.length, (row) => shardOf(printOf(row), task.partitions))) {
      task.send("parsed", to, { source, parcel: pack(items), ...pickTags(tags, items) });
    }

    if (idColumn === undefined) continue;
    const places = joined(
      Uint32Array,
      own.flatMap(({ sheet }) => sheet.places?.numbers ?? []),
    );
    for (const { to, items } of task.split(places.length, (row) => shardOf(hashText(tags.ids[row]), task.partitions))) {
      task.send("ids", to, { source, ids: Array.from(items, (row) => tags.ids[row]), places: pick(places, items) });
    }
  }
}

/** Equal ids were sent to the same partition. */
function checkShareOfIds(task: Task): void {
  const [{ idColumns }] = task.notices("survey");
  const messages = task.receive("ids");
  for (const [source, { empty, unit }] of outlines(task).entries()) {
    const own = messages.filter((message) => message.source === source);
    const ids = own.flatMap((message) => message.ids);
    const lines = new Int32Array(
      joined(
        Uint32Array,
        own.map((message) => message.places),
      ),
    );
    const { keys, payloads } = sortByKey(lines, upTo(ids.length));
    const inOrder = Array.from(payloads, (i) => ids[i]);
    checkIds(
      { ...empty, places: { unit, numbers: new Uint32Array(keys) } },
      columnOf(idColumns[source] ?? "", inOrder),
    );
  }
}

/** Makes records of a partition's rows, and sends its count of each word, value and trigram to be summed. */
export function store(task: Task): void {
  checkShareOfIds(task);
  const own = emptyStore(task);
  const messages = task.receive("parsed").sort((x, y) => x.source - y.source);
  const cells = joined(
    Int32Array,
    messages.map(({ parcel }) => unpack(own, parcel).cells),
  );
  const tags = joinTags(messages);
  const rowsBefore = (end: number) =>
    messages.reduce((sum, { source, ids }) => sum + (source < end ? ids.length : 0), 0);
  const starts = [...task.within.keys(), task.within.length].map(rowsBefore);
  const { valueHashes, fieldCount } = own.records;
  const prints = upTo(tags.ids.length).map((row) => fingerprint(valueHashes, cells, row * fieldCount, fieldCount));
  const parsed = { values: own.records, cells, prints, starts };
  const copies = findCopies(parsed, own.sources, (row) => tags.ids[row], partingsAt(task, tags.rows));
  announceLabelled(task, tags.rows, copies);
  const firstRows = upTo(copies.rowStarts.length - 1).map((record) => firstRow(copies, record));
  for (const row of firstRows)
    own.addCells(
      starts.findLastIndex((start) => start <= row),
      cells,
      row * fieldCount,
    );

  const { records } = own;
  const counter = new Counter(own.words.size, own.values.size);
  const step = gramStep(outlines(task).reduce((sum, { size }) => sum + size, 0));
  for (const [record, row] of firstRows.entries()) {
    counter.countWords(records, record, 1);
    if (prints[row] % step === 0) counter.countGrams(records, record, step);
  }
  const { counts } = counter;
  const [words, values] = [counts.words.subarray(0, own.words.size), counts.values.subarray(0, own.values.size)];
  task.keep("records", { records, words, values });
  task.keep("copies", { ...pickTags(tags, copies.rows), starts: copies.rowStarts });
  task.announce("sizes", sourceSizes(records));
  const makers = (task.model.blocking.keySets ?? []).map(({ keys }) => new LearnedKeyMaker(records, task.plan, keys));
  task.announce(
    "inDoubt",
    makers.map((maker) => where(records.size, (record) => maker.leavesInDoubt(record)).length),
  );

  // A term is a value or a word. Words are numbered after the values, and tagged as a field after the last.
  const fields = new Uint16Array(values.length);
  for (let cell = 0; cell < cells.length; cell++) fields[cells[cell]] = cell % fieldCount;
  sendTerms(task, records.chars, own.values, 0, fields, values, records.numbers);
  const wordTags = new Uint16Array(words.length).fill(own.fieldCount);
  sendTerms(task, records.chars, own.words, values.length, wordTags, words, new Float64Array(words.length));
  const gram = where(GRAM_COUNT, (gram) => counts.grams[gram] > 0);
  task.scatter("grams", { gram, count: pick(counts.grams, gram) }, (i) => shardOf(scramble(gram[i]), task.partitions));
}

function sendTerms(
  task: Task,
  chars: Uint16Array,
  terms: Vocabulary,
  first: number,
  tags: Uint16Array,
  counts: Int32Array,
  numbers: Float64Array,
) {
  const spans = terms.spans.view();
  const hashOf = (term: number) => hashValue(chars, spans[2 * term], spans[2 * term + 1], tags[term]);
  for (const { to, items } of task.split(terms.size, (term) => shardOf(hashOf(term), task.partitions))) {
    task.send("terms", to, {
      ...pickTexts(
        { chars, starts: spans },
        items.map((term) => 2 * term),
      ),
      terms: items.map((term) => first + term),
      tags: pick(tags, items),
      counts: pick(counts, items),
      numbers: pick(numbers, items),
    });
  }
}

/** Sums one shard of the terms, by their exact text. However common a term is, it comes once from each partition. */
export function count(task: Task): void {
  const messages = task.receive("terms");
  const most = messages.reduce((sum, { terms }) => sum + terms.length, 0);
  const [known, totals, parsed] = [new Vocabulary(), new Int32Array(most), new Float64Array(most).fill(Number.NaN)];
  const all = new Growing(Uint16Array);
  const found = messages.map(({ chars, starts, tags, counts, numbers }) => {
    const first = all.length;
    all.append(chars);
    return counts.map((count, i) => {
      const [from, to] = [first + starts[i], first + starts[i + 1]];
      const id = known.numberOf(all.items, from, to, hashValue(all.items, from, to, tags[i]));
      totals[id] += count;
      // As in one store, a text that parsed anywhere has its number everywhere.
      parsed[id] = eitherNumber(parsed[id], numbers[i]);
      return id;
    });
  });
  for (const [i, { from, terms, counts }] of messages.entries()) {
    const reply = { term: terms, count: pick(totals, found[i]), number: pick(parsed, found[i]) };
    task.scatter("totals", reply, (at) => (reply.count[at] === counts[at] ? -1 : from));
  }

  const grams = task.gather("grams");
  const sums = new Int32Array(GRAM_COUNT);
  for (let i = 0; i < grams.length; i++) sums[grams.gram[i]] += grams.count[i];
  const gram = where(GRAM_COUNT, (gram) => sums[gram] > 0);
  task.announce("gramTotals", { gram, count: pick(sums, gram) });
}
