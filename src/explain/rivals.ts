import { where } from "../collections/sorting.ts";
import { HOPELESS, Rivals } from "../features/rivals.ts";
import type { Outcome } from "../predict/predict.ts";
import { rivalWeigher } from "../score/rivals.ts";
import { findRivals } from "../score/score.ts";

/** Gives the function that asks the rival SVM about any two records: among their rivals, and as if they had none. */
export function rivalExplainer({ model, prepared: { records }, candidates, logOdds }: Omit<Outcome, "eachMatch">) {
  const { sourceOf } = records;
  const { overlaps } = findRivals(records, candidates, logOdds);
  const hopeful = where(logOdds.length, (pair) => logOdds[pair] > HOPELESS);

  return (a: number, b: number, own: number) => {
    /** Whether the pair has `record`, with another than `partner` from the same source as that. */
    const competes = (pair: number, record: number, partner: number) => {
      const other = candidates.a[pair] + candidates.b[pair] - record;
      const hasRecord = candidates.a[pair] === record || candidates.b[pair] === record;
      return hasRecord && other !== partner && sourceOf[other] === sourceOf[partner];
    };
    const rivals = hopeful
      .filter((pair) => competes(pair, a, b) || competes(pair, b, a))
      .sort((x, y) => logOdds[y] - logOdds[x] || x - y);

    const weighAmong = (others: Iterable<number>) => {
      // A table of just these two, in which the pair has its place even if it was never scored.
      const two = new Rivals(Uint16Array.of(sourceOf[a], sourceOf[b]), records.within.length);
      two.add(0, 1, own);
      for (const pair of others) {
        if (competes(pair, a, b)) two.addTo(0, sourceOf[b], logOdds[pair]);
        else two.addTo(1, sourceOf[a], logOdds[pair]);
      }
      return rivalWeigher(model.rivals, two, overlaps)(0, 1, own);
    };
    return { rivals, unrivalled: weighAmong([]), rivalled: weighAmong(rivals) };
  };
}
