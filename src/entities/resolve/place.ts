/** Brings the records, with their keys and counts, into line with rows that changed. */

import { NO_ENTITY } from "../../cluster/ids.ts";
import { warnOfUnparsed } from "../../predict/checks.ts";
import { identical } from "../../records/records.ts";
import type { RunOptions } from "../../run.ts";
import { type Cell, LIST, numbersOf } from "../file/sql.ts";
import type { PartialStore } from "../partial-store.ts";
import { printOf, rowOfRecord } from "../records.ts";
import { rowsNumbered, tablesOf } from "../rows.ts";
import { planOf, readerFor } from "../sides.ts";
import type { Modelled } from "../state.ts";
import { rowsApart, verdictsOf } from "../verdicts.ts";

import { MatchedCopies } from "./matched-copies.ts";

/** Puts rows in the store, normalised as their sources' earlier rows were. Gives each row with its record there. */
function normalise(index: Modelled, { store }: PartialStore, numbers: number[], run: RunOptions): [number, number][] {
  const { db, state } = index;
  const plan = planOf(index);
  const { dataset, rows } = tablesOf(state, rowsNumbered(db, numbers));
  const unparsed = plan.fields.map(() => 0);
  const placed = dataset.sources.flatMap(({ sheet }, number) => {
    const source = state.sources[number];
    if (sheet.size === 0) return [];
    const { reading, read } = readerFor(index, { plan, source: number, sheet, known: [source] }, run);
    source.reading = reading;
    return Array.from({ length: sheet.size }, (_, row): [number, number] => {
      const values = read(row);
      for (const [field, value] of values.entries()) unparsed[field] += Number(value.unparsed);
      return [rows[dataset.starts[number] + row], store.add(number, values)];
    });
  });
  warnOfUnparsed({ plan, unparsed }, run);
  return placed;
}

/** Gives each row a record: one that is identical, or else a new one. Gives the new ones, by the store's numbers. */
export async function placeRows(index: Modelled, partial: PartialStore, rows: number[], run: RunOptions) {
  const { db, state } = index;
  const placed = normalise(index, partial, rows, run);
  const apart = rowsApart(verdictsOf(db, rows));
  const matched = new MatchedCopies(db, rows);
  const given = partial.store.records;
  const prints = JSON.stringify(placed.map(([, record]) => printOf(given, record)));
  const stored = db.all<[number, number]>(`SELECT print, record FROM records WHERE print IN ${LIST}`, prints);
  partial.load(stored.map(([, number]) => number));

  const { records } = partial.store;
  const byPrint = new Map<number, number[]>();
  const offer = (print: number, record: number) => byPrint.set(print, [...(byPrint.get(print) ?? []), record]);
  for (const [print, number] of stored) offer(print, partial.recordOf(number));
  const former = db.all<number[]>(`SELECT row, record, entity FROM members WHERE row IN ${LIST}`, JSON.stringify(rows));
  const formerOf = new Map(former.map(([row, record, entity]) => [row, { record, entity }]));
  const created: { record: number; shared: boolean }[] = [];
  const members = placed.map(([row, record]): Cell[] => {
    const shared = records.informative[record] === 1 && !apart.has(row);
    const print = printOf(records, record);
    const source = records.sourceOf[record];
    // As in a batch, copies that may match each other would be joined again, so only elsewhere do matches part them.
    const partners = state.sources[source].within ? "" : matched.partnersOf(row);
    const isCopy = (other: number) =>
      records.sourceOf[other] === source &&
      identical(records, record, other) &&
      matched.admits(partial.numberOf(other), partners);
    const copies = shared ? (byPrint.get(print) ?? []) : [];
    const copy =
      copies.find((other) => partial.numberOf(other) === formerOf.get(row)?.record && isCopy(other)) ??
      copies.find(isCopy);
    if (copy === undefined) {
      partial.name(record, ++state.last.record);
      state.sources[records.sourceOf[record]].records++;
      created.push({ record, shared });
      if (shared) offer(print, record);
    }
    matched.note(partial.numberOf(copy ?? record), partners);
    return [row, partial.numberOf(copy ?? record), formerOf.get(row)?.entity ?? NO_ENTITY];
  });
  await db.put("members", members);
  partial.count(
    created.map(({ record }) => record),
    1,
  );
  return created;
}

/** Deletes those of the records that no row stands for any more, but not yet their pairs. Gives their numbers. */
export function dropOrphans({ db, state }: Modelled, partial: PartialStore, numbers: number[]): number[] {
  const orphans = db.all<[number, number, Buffer]>(
    `SELECT record, source, keys FROM records WHERE record IN ${LIST}
      AND NOT EXISTS (SELECT 1 FROM members WHERE members.record = records.record)`,
    JSON.stringify(numbers),
  );
  const dropped = orphans.map(([number]) => number);
  partial.load(dropped);
  partial.count(
    dropped.map((number) => partial.recordOf(number)),
    -1,
  );
  for (const [number, source, keys] of orphans) {
    state.sources[source].records--;
    for (const key of numbersOf(keys)) partial.postings.change(key, (all) => all.filter((other) => other !== number));
  }
  db.run(`DELETE FROM records WHERE record IN ${LIST}`, JSON.stringify(dropped));
  return dropped;
}

/** Stores new records and their keys. Keys depend on the counts, so those must be final. */
export async function storeRecords(
  { db }: Modelled,
  partial: PartialStore,
  created: { record: number; shared: boolean }[],
) {
  if (created.length === 0) return;
  const { records, finder } = partial.primitives();
  const postings = new Map<number, number[]>();
  const rows = created.map(({ record, shared }) => {
    const [number, keys] = [partial.numberOf(record), finder.keys.indexKeys(record).slice()];
    for (const key of keys) postings.get(key)?.push(number) ?? postings.set(key, [number]);
    return rowOfRecord(records, record, { number, shared, keys });
  });
  // New numbers are the highest, so each group stays in order.
  for (const [key, numbers] of postings) partial.postings.change(key, (earlier) => [...earlier, ...numbers]);
  await db.put("records", rows);
}
