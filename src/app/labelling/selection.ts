import type { Pairs } from "../../block/pairs.ts";
import { logOddsOf } from "../../cluster/scores.ts";
import { descending } from "../../collections/sorting.ts";
import { doubtAt } from "../../evaluate/doubt.ts";
import type { Extensions } from "../../extensions.ts";
import { FeatureMaker } from "../../features/maker.ts";
import type { Training } from "../../train/train.ts";

/** Diversity is weighed among this many of the least certain pairs at a time. */
const POOL = 400;
/** The first answers set the level of all the doubtful pairs, so they must be of typical ones, and not of the oddest. */
const TYPICAL_QUESTIONS = 10;

interface Option {
  pair: number;
  doubt: number;
  features: Float64Array;
  /** How far it is from the nearest pair already asked. */
  novelty: number;
}

function distance(x: Float64Array, y: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += (x[i] - y[i]) ** 2;
  return Math.sqrt(sum);
}

/** Picks the candidates that would teach one model most: those it doubts, and later those unlike any already asked. */
export class Selection {
  private readonly maker: FeatureMaker;
  private readonly doubts: Float32Array;
  private readonly byDoubt: Int32Array;
  private pool: Option[] = [];
  /** How many of the pairs asked the pool has been compared with. */
  private compared = 0;

  constructor(
    private readonly training: Training,
    extensions?: Extensions,
  ) {
    const { prepared, model, learned } = training;
    this.maker = new FeatureMaker(prepared.records, prepared.plan, model.pair.features, extensions);
    this.doubts = learned.probabilities.map((final, pair) => {
      // The model has learned from a guess, which keeps more of the doubt that the answers left.
      return doubtAt((logOddsOf(final) + (learned.guess?.[pair] ?? logOddsOf(final))) / 2);
    });
    this.byDoubt = descending(this.doubts);
  }

  /** The best candidate that `isOpen`, given the pairs asked so far in order. Nothing, if none is left. */
  next(asked: Pairs, isOpen: (a: number, b: number) => boolean): number | undefined {
    const { a, b } = this.training.candidates;
    this.pool = this.pool.filter(({ pair }) => isOpen(a[pair], b[pair]));
    if (this.pool.length === 0) this.refill(isOpen);
    for (; this.compared < asked.a.length; this.compared++) {
      const features = this.maker.compare(asked.a[this.compared], asked.b[this.compared]);
      for (const option of this.pool) option.novelty = Math.min(option.novelty, distance(option.features, features));
    }
    const uses = new Map<number, number>();
    for (const record of [...asked.a, ...asked.b]) uses.set(record, (uses.get(record) ?? 0) + 1);
    const seeksNovelty = asked.a.length >= TYPICAL_QUESTIONS;
    const worth = ({ pair, doubt, novelty }: Option) =>
      (doubt * (seeksNovelty ? 0.1 + novelty : 1)) / (1 + (uses.get(a[pair]) ?? 0) + (uses.get(b[pair]) ?? 0));
    return this.pool.reduce((best, option) => (worth(option) > worth(best) ? option : best), this.pool[0])?.pair;
  }

  /** To call when a pair is taken off those asked. */
  restart(): void {
    this.pool = [];
  }

  private refill(isOpen: (a: number, b: number) => boolean): void {
    const { a, b } = this.training.candidates;
    this.pool = [];
    this.compared = 0;
    for (let rank = 0; rank < this.byDoubt.length && this.pool.length < POOL; rank++) {
      const pair = this.byDoubt[rank];
      if (!isOpen(a[pair], b[pair])) continue;
      const features = this.maker.compare(a[pair], b[pair]).slice();
      this.pool.push({ pair, doubt: this.doubts[pair], features, novelty: Math.sqrt(features.length) });
    }
  }
}
