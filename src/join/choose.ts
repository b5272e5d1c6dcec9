/** Gives each row of a join its reference row, or none. */
import { Heap } from "../collections/heap.ts";
import type { Contender } from "../score/query.ts";
import { type Copies, copyCount } from "../store/copies.ts";

export const NO_ROW = -1;

/** A row's candidate, as a record of the reference. */
export interface Option extends Contender {
  pair: number;
  record: number;
  similarity: number;
  level: number;
}

/** For each row of the table: the reference's row that it takes, and the best that it does not, each with its level. */
export interface Choices {
  taken: Int32Array;
  levels: Float32Array;
  runnersUp: Int32Array;
  runnerUpLevels: Float32Array;
  /** 1 where the match is in doubt whatever its level: it has a twin, or another row wanted it nearly as much. */
  contested: Uint8Array;
}

export interface Choosing {
  rows: number;
  copies: Copies;
  /** The candidates of a record of the table that no label forbids. Their levels are yet to be set. */
  optionsOf(record: number): Option[];
  weigh(found: readonly Contender[]): number[];
  isEnough(level: number): boolean;
  /** Whether a reference row can be taken only once. */
  isExclusive: boolean;
  /** By row of the table, the reference's row that labels give it. */
  given: ReadonlyMap<number, number>;
}

/** Odds of 4 to 1, the same that make a score doubtful. */
const NEARLY = Math.log(4);

export const bestFirst = (x: Omit<Option, "pair" | "record">, y: Omit<Option, "pair" | "record">): number =>
  y.level - x.level || y.logOdds - x.logOdds || y.similarity - x.similarity;

const rowsOf = ({ rows, rowStarts }: Copies, record: number) => rows.subarray(rowStarts[record], rowStarts[record + 1]);

function ranked(options: Option[], weigh: Choosing["weigh"]): Option[] {
  for (const [i, level] of weigh(options).entries()) options[i].level = level;
  return options.sort(bestFirst);
}

/**
 * The surest row chooses first, among the reference rows that are left. Its level is its lead over its next choice, so
 * a row with a good second choice waits for one that has none. Identical rows pair off with identical ones.
 */
function takeInTurn(choosing: Choosing, records: number, { taken, levels, contested }: Choices): void {
  const { copies, optionsOf, weigh, isEnough, given } = choosing;
  const isUsed = new Uint8Array(copies.recordOf.length);
  /** By record, how many of its rows are still to be placed. */
  const left = new Int32Array(copies.rowStarts.length - 1).map((_, record) => copyCount(copies, record));
  const use = (row: number) => {
    left[copies.recordOf[row]] -= 1 - isUsed[row];
    isUsed[row] = 1;
  };
  for (const pair of given) pair.forEach(use);
  const takers = new Map<number, { row: number; logOdds: number }>();
  const bestLeft = (record: number) =>
    ranked(
      optionsOf(record).filter((option) => left[option.record] > 0),
      weigh,
    ).at(0);

  const turns = new Heap<{ own: number; best: Option }>((x, y) => (bestFirst(x.best, y.best) || x.own - y.own) < 0);
  const wait = (own: number, best = left[own] > 0 ? bestLeft(own) : undefined) => best && turns.push({ own, best });
  for (let record = 0; record < records; record++) wait(record);
  for (let turn = turns.pop(); turn; turn = turns.pop()) {
    const [{ own }, best] = [turn, bestLeft(turn.own)];
    if (best && best.level < turn.best.level) wait(own, best);
    else if (best && isEnough(best.level)) {
      const [rows, others] = [own, best.record].map((record) => rowsOf(copies, record).filter((row) => !isUsed[row]));
      for (const [i, row] of rows.subarray(0, others.length).entries()) {
        [taken[row], levels[row]] = [others[i], best.level];
        [row, others[i]].forEach(use);
        takers.set(best.record, { row, logOdds: best.logOdds });
      }
      wait(own);
    }
  }
  for (let record = 0; record < records; record++) {
    for (const { record: wanted, logOdds } of left[record] > 0 ? optionsOf(record) : []) {
      const taker = takers.get(wanted);
      if (taker && logOdds > taker.logOdds - NEARLY) contested[taker.row] = 1;
    }
  }
}

/** `onRanked` is shown each record's candidates with their levels, before any reference row is taken. */
export function choose(choosing: Choosing, onRanked: (options: Option[]) => void = () => {}): Choices {
  const { rows, copies, optionsOf, weigh, isEnough, isExclusive, given } = choosing;
  const [taken, runnersUp] = [0, 1].map(() => new Int32Array(rows).fill(NO_ROW));
  const [levels, runnerUpLevels] = [0, 1].map(() => new Float32Array(rows));
  const choices = { taken, levels, runnersUp, runnerUpLevels, contested: new Uint8Array(rows) };
  const records = rows === 0 ? 0 : copies.recordOf[copies.rows[rows - 1]] + 1;
  for (const [row, other] of given) [taken[row], levels[row]] = [other, 1];
  if (isExclusive) takeInTurn(choosing, records, choices);

  for (let record = 0; record < records; record++) {
    const options = ranked(optionsOf(record), weigh);
    onRanked(options);
    const [best] = options;
    for (const row of best ? rowsOf(copies, record) : []) {
      if (!isExclusive && !given.has(row) && isEnough(best.level)) {
        [taken[row], levels[row]] = [rowsOf(copies, best.record)[0], best.level];
        choices.contested[row] = Number(copyCount(copies, best.record) > 1);
      }
      const isOther = (other: number) => other !== taken[row];
      const next = options.find((option) => rowsOf(copies, option.record).some(isOther));
      if (next)
        [runnersUp[row], runnerUpLevels[row]] = [rowsOf(copies, next.record).find(isOther) ?? NO_ROW, next.level];
    }
  }
  return choices;
}
