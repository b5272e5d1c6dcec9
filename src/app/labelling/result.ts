import { cluster, type Outcome } from "../../predict/predict.ts";
import type { RunOptions } from "../../run.ts";
import { ALONE, copyCount, partingsOf, partsCopies } from "../../store/copies.ts";
import type { Labeller } from "./labeller.ts";

/** The clusters of the tables under the answers so far. Nothing is matched until somebody asks for them. */
export class Result {
  /** Rises each time that the pairs have been scored by a newer model. */
  fits = 0;
  private scored?: Promise<Outcome>;
  private latest?: { revision: number; from: Promise<Outcome>; outcome: Promise<Outcome> };

  constructor(
    private readonly labeller: Labeller,
    private readonly run: RunOptions,
  ) {}

  /** The outcome with the answers as they are, which `revision` stands for. */
  at(revision: number): Promise<Outcome> {
    this.scored ??= this.labeller.outcome(this.run);
    if (this.latest?.revision !== revision || this.latest.from !== this.scored)
      this.latest = { revision, from: this.scored, outcome: this.scored.then((scored) => this.recluster(scored)) };
    return this.latest.outcome;
  }

  /** Scores the pairs by the latest model, if they have been scored before. The old scores serve meanwhile. */
  async rescore(): Promise<void> {
    if (!this.scored) return;
    const outcome = await this.labeller.outcome(this.run);
    this.scored = Promise.resolve(outcome);
    this.fits++;
  }

  /** Scores are kept, so that an answer shows without waiting for a refit. Only parting identical rows needs new ones. */
  private async recluster(scored: Outcome): Promise<Outcome> {
    const truth = this.labeller.answers.labels();
    const [partings, { copies }] = [partingsOf(scored.dataset, truth), scored.prepared];
    const isCopy = ([row, parting]: [number, number]) =>
      parting === ALONE && copyCount(copies, copies.recordOf[row]) > 1;
    if (partsCopies(partings, copies) || [...partings].some(isCopy)) return this.labeller.outcome(this.run);
    return cluster(scored, { truth }, this.run);
  }
}
