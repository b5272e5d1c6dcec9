/** From rows to numbered records that know how rare their words are. The counterpart of engine/prepare.ts. */

import { joined } from "../../../collections/memory.ts";
import { sortByKey, where } from "../../../collections/sorting.ts";
import { fieldReaders } from "../../../schema/normalise.ts";
import { distinctRecords } from "../../../store/copies.ts";
import {
  type Corpus,
  countGrams,
  countTerms,
  emptyCorpus,
  writeGramRarities,
  writeTermRarities,
} from "../../../store/counts.ts";
import { encodeRows, type Records } from "../../../store/records.ts";
import { cellReader, columnOf } from "../../../table/column.ts";
import { checkIds } from "../../../table/id-column.ts";
import { findColumn } from "../../../table/table.ts";
import { GRAM_COUNT } from "../../../text/grams.ts";
import { hashText, scramble, shardOf } from "../../../text/hash.ts";
import { TermCounts } from "../../../text/term-counts.ts";
import { byPartition, joinTags, pickRecords, pickTags, type Selection } from "../batches.ts";
import { distinct, type Layout, upTo } from "../layout.ts";
import type { Letters, List } from "../mail.ts";
import { outlines, placedBlocks } from "../tables.ts";
import type { Task } from "../task.ts";

/** Normalises the rows, and sends each to the partition that has its range of fingerprints: its home. */
export function encode(task: Task): void {
  const { plan } = task.model;
  const [{ reading, idColumns }] = task.notices("survey");
  const tables = outlines(task);
  const blocks = placedBlocks(task, tables);
  for (const side of [0, 1] as const) {
    const own = blocks.filter((block) => block.side === side);
    if (own.length === 0) continue;
    const idName = idColumns[side];
    const parts = own.map(({ sheet, offset }) => {
      const idColumn = idName === undefined ? undefined : findColumn(sheet, idName);
      const idOf = idColumn ? cellReader(idColumn) : (row: number) => String(offset + row + 1);
      return {
        ...encodeRows(plan, side, fieldReaders(plan, reading, sheet, side), 0, sheet.size),
        ids: Array.from(upTo(sheet.size), idOf),
        rows: upTo(sheet.size).map((row) => side * tables[0].size + offset + row),
        origins: new Int32Array(sheet.size).fill(task.partition),
      };
    });
    const unparsed = plan.fields.map((_, field) => parts.reduce((sum, part) => sum + part.unparsed[field], 0));
    task.announce("tally", { unparsed });

    const tags = joinTags(parts);
    const all = pickRecords(parts.map(({ records }): Selection<Records> => [records, upTo(records.size)]));
    const homeOf = (row: number) => shardOf(all.prints[2 * row] ^ (1 << 31), task.partitions);
    for (const { to, items } of byPartition(task, all.size, homeOf)) {
      task.send("encoded", to, { side, records: pickRecords([[all, items]]), ...pickTags(tags, items) });
    }
    if (idName === undefined) continue;
    const lines = own.flatMap(({ sheet }) => sheet.places?.numbers ?? []);
    const places = joined(Uint32Array, lines);
    for (const { to, items } of byPartition(task, all.size, (row) =>
      shardOf(hashText(tags.ids[row]), task.partitions),
    )) {
      task.send("ids", to, { side, ids: pickTags(tags, items).ids, places: Uint32Array.from(items, (i) => places[i]) });
    }
  }
}

/** Equal ids were sent to the same partition. */
function checkShareOfIds(task: Task, letters: Letters["ids"][]): void {
  const [{ idColumns }] = task.notices("survey");
  for (const [side, { empty, unit }] of outlines(task).entries()) {
    const own = letters.filter((letter) => letter.side === side);
    const ids = own.flatMap((letter) => letter.ids);
    const lines = Int32Array.from(own.flatMap((letter) => [...letter.places]));
    const { keys, payloads } = sortByKey(lines, upTo(ids.length));
    const inOrder = Array.from(payloads, (i) => ids[i]);
    checkIds({ ...empty, places: { unit, numbers: Uint32Array.from(keys) } }, columnOf(idColumns[side] ?? "", inOrder));
  }
}

/** Folds and orders a home's rows into records, and counts its share of every word, value and trigram. */
export async function order(task: Task): Promise<void> {
  checkShareOfIds(task, task.letters("ids"));
  const letters = task.letters("encoded").sort((x, y) => x.side - y.side);
  const tags = joinTags(letters);
  const leftRows = letters.reduce((sum, { side, ids }) => sum + (side === 0 ? ids.length : 0), 0);
  const input = { batches: letters.map((letter) => letter.records), leftRows, idOf: (row: number) => tags.ids[row] };
  const { records, leftSize, copies } = await distinctRecords(input, task.run);
  task.keep("records", { records, leftSize });
  task.keep("copies", { ...pickTags(tags, copies.rows), starts: copies.rowStarts });
  task.announce("sizes", { left: leftSize, right: records.size - leftSize });

  const [sendTerm, sendGram] = [task.scatter("terms"), task.scatter("grams")];
  const counts = countTerms(records);
  for (const term of distinct(joined(Int32Array, [records.words, records.values]))) {
    sendTerm(shardOf(term, task.partitions), term, counts.get(term));
  }
  countGrams(records, 0, records.size).forEach((count, gram) => {
    if (count > 0) sendGram(shardOf(scramble(gram), task.partitions), gram, count);
  });
}

/** For each row, the sum of the counts of its term. */
function totalsOf({ term, count, length }: List<"terms">): Int32Array {
  const { keys, payloads } = sortByKey(term.slice(), upTo(length));
  const totals = new Int32Array(length);
  for (let from = 0, to = 0; from < length; from = to) {
    let total = 0;
    for (; to < length && keys[to] === keys[from]; to++) total += count[payloads[to]];
    for (let at = from; at < to; at++) totals[payloads[at]] = total;
  }
  return totals;
}

/** Sums one range of the terms. However common a term is, it comes once from each home. */
export function count(task: Task): void {
  const terms = task.gather("terms");
  const reply = task.scatter("totals");
  totalsOf(terms).forEach((total, i) => {
    if (total > 1) reply(terms.from[i], terms.term[i], total);
  });

  const grams = task.gather("grams");
  const sums = new Int32Array(GRAM_COUNT);
  for (let i = 0; i < grams.length; i++) sums[grams.term[i]] += grams.count[i];
  const term = where(GRAM_COUNT, (gram) => sums[gram] > 0);
  task.announce("gramTotals", { term, count: term.map((gram) => sums[gram]) });
}

/** A home's records with the rarities that they have in the whole tables. */
export function rateRecords(task: Task, layout: Layout): Corpus {
  const { records, leftSize } = task.kept("records");
  const corpus = emptyCorpus(records, task.linking, leftSize, layout.size);
  const totals = task.gather("totals");
  const counts = new TermCounts();
  for (let i = 0; i < totals.length; i++) counts.set(totals.term[i], totals.count[i]);
  writeTermRarities(corpus, counts);

  const grams = new Int32Array(GRAM_COUNT);
  for (const { term, count } of task.notices("gramTotals"))
    for (const [i, gram] of term.entries()) grams[gram] = count[i];
  writeGramRarities(corpus, [grams]);
  return corpus;
}
