/** Weighs a query's candidates in one source against each other, for `lookup` and `join` alike. No other query counts. */
import { HOPELESS, Rivals } from "../features/rivals.ts";
import type { Plan } from "../schema/field.ts";
import { edgeProbability, type RivalClassifier, rivalWeigher } from "./rivals.ts";

/** A record that was scored with a query. */
export interface Contender {
  logOdds: number;
  /** The two are identical, or a rule or a label matches them. */
  isSure: boolean;
  /** The log-odds of its pairs within its own source, where the query is taken for one more record of that. */
  ownPairs?: number[];
}

/** How a query stands to a source. */
export interface Standing {
  /** Which of the model's two tables the source is. */
  side: number;
  /** Whether the query is taken for one more record of the source, and then how many of those have a partner there. */
  overlap?: number;
}

/** What a sure pair counts for at least, against the others. */
const SURE = 12;

/** Whether a query counts as one more record of a source, as it does for a model that sought duplicates there. */
export const isOneMore = (rivals: RivalClassifier | undefined, within: boolean): boolean =>
  rivals?.pairs === "within" || (rivals?.pairs === "all" && within);

/** The chance of each, where one at most is right: its odds, over those of all of them and of none. */
export function shares(logOdds: readonly number[]): number[] {
  const most = Math.max(0, ...logOdds);
  const odds = logOdds.map((own) => Math.exp(own - most));
  // Summed from the least, so that the order of the candidates does not show.
  const total = odds.toSorted((x, y) => x - y).reduce((sum, own) => sum + own, 0) + Math.exp(-most);
  return odds.map((own) => own / total);
}

/** The highest level that is not sure. */
const ALMOST = Math.fround(1 - 1e-6);

function byShares(found: readonly Contender[]): number[] {
  const most = Math.max(...found.map(({ logOdds }) => logOdds));
  const all = shares(found.map(({ logOdds, isSure }) => (isSure ? Math.max(SURE, most + SURE / 2) : logOdds)));
  return found.map(({ logOdds, isSure }, i) =>
    isSure ? 1 : logOdds > HOPELESS ? Math.min(ALMOST, Math.fround(all[i])) : 0,
  );
}

/** Gives the function from a query's candidates to their levels. A join's model has no rival SVM, and needs none. */
export function queryWeigher(
  { plan, rivals }: { plan: Plan; rivals?: RivalClassifier },
  { side, overlap }: Standing,
): (found: readonly Contender[]) => number[] {
  if (plan.reference) return byShares;
  const querySide = overlap === undefined ? 1 - side : side;
  const two = new Rivals(Uint16Array.of(querySide, side), 2);
  // How much a table of queries overlaps the source is unknown, so it is taken to be as in training.
  const [least, most] = rivals?.overlapRange ?? [0, 1];
  const share = overlap ?? (least + most) / 2;
  const among = rivalWeigher(rivals, two, [
    [share, share],
    [share, share],
  ]);
  return (found) => {
    two.clear(0);
    for (const { logOdds } of found) two.addTo(0, side, logOdds);
    return found.map(({ logOdds, isSure, ownPairs = [] }) => {
      two.clear(1);
      two.addTo(1, querySide, logOdds);
      for (const own of ownPairs) two.addTo(1, side, own);
      return edgeProbability(logOdds, among(0, 1, logOdds), isSure);
    });
  };
}
