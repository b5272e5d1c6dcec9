import { where } from "../collections/sorting.ts";
import { addToStanding, ContextMaker, emptyStandings, HOPELESS, standingsOf } from "../features/context.ts";
import { decider } from "../features/expansion.ts";
import { overlapsIn } from "./context.ts";
import type { Outcome } from "./predict.ts";

/** Gives the function that asks the second SVM about any two records: among their rivals, and as if they had none. */
export function rivalWeigher({ prepared, pairs, logOdds, context }: Omit<Outcome, "eachMatch">) {
  const { corpus } = prepared;
  const overlaps = context ? overlapsIn(corpus, standingsOf(pairs, logOdds, corpus.size), context) : [];
  const hopeful = where(logOdds.length, (pair) => logOdds[pair] > HOPELESS);

  return (a: number, b: number, own: number) => {
    const has = (pair: number, record: number) => pairs.a[pair] === record || pairs.b[pair] === record;
    const rivals = hopeful
      .filter((pair) => has(pair, a) !== has(pair, b))
      .sort((x, y) => logOdds[y] - logOdds[x] || x - y);
    const weighAmong = (others: Iterable<number>) => {
      if (!context || own <= HOPELESS) return own;
      // Standings of just these two, in which the pair has its place even if it was never scored.
      const two = emptyStandings(2);
      for (const record of [0, 1]) addToStanding(two, record, own);
      for (const pair of others) addToStanding(two, has(pair, a) ? 0 : 1, logOdds[pair]);
      const maker = new ContextMaker(two, corpus.linking, overlaps, context.features);
      return decider(context)(maker.describe(0, 1, own));
    };
    return { rivals, unrivalled: weighAmong([]), rivalled: weighAmong(rivals) };
  };
}
