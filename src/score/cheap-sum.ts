import type { Feature } from "../features/features.ts";
import type { FeatureMaker } from "../features/maker.ts";
import type { LinearSum } from "./classifier.ts";

/** A field's states in which its measures of values always give the same: missing in both, in one, or equal at a rarity. */
const STATES = 2 + 256;

/** Gives `of`, the part of a pair's decision value that the cheap features make, and whether that `aligns` words. */
export function cheapSum(maker: FeatureMaker, sum: LinearSum, features: Feature[]) {
  const { pair } = maker;
  const fields = maker.fields.map(({ steps: all }) => {
    const steps = all.filter(({ slot }) => features[slot].cheap);
    const readsWords = steps.some(({ reads }) => reads !== "values");
    return { steps, readsWords, byState: new Float64Array(STATES).fill(Number.NaN) };
  });
  const aligns = fields.some(({ readsWords }) => readsWords);

  const measure = ({ steps, readsWords }: (typeof fields)[number]) => {
    if (readsWords) pair.sumWords();
    let part = 0;
    for (const { of, needs, slot } of steps) if (pair.present >= needs) part += sum.of(slot, of(pair));
    return part;
  };
  const of = (a: number, b: number) => {
    pair.select(a, b);
    if (aligns) maker.align();
    let total = sum.bias + (aligns ? sum.ofTerms(maker.terms, 0, maker.termCount) : 0);
    for (let at = 0; at < fields.length; at++) {
      const field = fields[at];
      pair.focus(at);
      if (field.readsWords || (pair.present === 2 && !pair.equal)) total += measure(field);
      else {
        const state = pair.equal ? 2 + Math.round(pair.lesserRarity() * pair.rarest) : pair.present;
        if (Number.isNaN(field.byState[state])) field.byState[state] = measure(field);
        total += field.byState[state];
      }
    }
    return total;
  };
  return { of, aligns };
}
