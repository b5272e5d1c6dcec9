/** Search reads the normalised records through. A list of words would be quicker, but one more copy of them to erase. */
import { fold } from "../../text/fold.ts";
import { valuesOf } from "../records.ts";
import type { Modelled } from "../state.ts";
import { type EntityRecord, recordNumbered } from "./doubts.ts";

/** About ten milliseconds of reading, after which other reads get their turn. */
const RECORDS_AT_ONCE = 30_000;
/** Once this many times the limit are found, the best of those will do. */
const ENOUGH = 10;
const MOST_WORDS = 8;

const wordsIn = (text: string) =>
  fold(text)
    .split(/[ -]/)
    .filter((word) => word !== "");

/** How well a record fits: 0 unless each typed word starts one of its words, and more for whole words. */
function fitOf(typed: string[], cells: string): number {
  const words = valuesOf(JSON.parse(cells)).flatMap(({ text }) => wordsIn(text));
  if (!typed.every((start) => words.some((word) => word.startsWith(start)))) return 0;
  return typed.filter((word) => words.includes(word)).length + 1 / (1 + words.length);
}

/** Entities, each by a record in which every word of the text starts a word. `read` lends the index for a moment. */
export async function searchWords(
  text: string,
  limit: number,
  read: <T>(use: (index: Modelled) => T) => Promise<T | undefined>,
): Promise<EntityRecord[]> {
  const typed = wordsIn(text).slice(0, MOST_WORDS);
  if (typed.length === 0) return [];
  const enough = ENOUGH * limit;
  const longestFirst = typed.toSorted((a, b) => b.length - a.length);
  const sql = `SELECT record, cells FROM records WHERE record >= ? AND record < ?
    ${typed.map(() => "AND instr(cells, ?)").join(" ")} LIMIT ?`;
  const found: (EntityRecord & { fit: number })[] = [];
  for (let from: number | undefined = 0; from !== undefined && found.length < enough; ) {
    const first: number = from;
    from = await read((index) => {
      const rows = index.db.all<[number, string]>(sql, first, first + RECORDS_AT_ONCE, ...longestFirst, enough);
      for (const [record, cells] of rows) {
        const fit = fitOf(typed, cells);
        if (fit > 0) found.push({ ...recordNumbered(index, record), fit });
      }
      const next = rows.length === enough ? rows[enough - 1][0] + 1 : first + RECORDS_AT_ONCE;
      return next <= index.state.last.record ? next : undefined;
    });
    await new Promise(setImmediate);
  }
  found.sort((x, y) => y.fit - x.fit || x.entityId - y.entityId);
  return found
    .filter(({ entityId }, i) => found.findIndex((other) => other.entityId === entityId) === i)
    .slice(0, limit)
    .map(({ fit: _, ...record }) => record);
}
