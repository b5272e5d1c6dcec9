import { type Run, runProcess } from "../support/process.ts";
import type { Contestant } from "./contestants.ts";

/** One row of the final table, and the processes that must be timed for it. */
export interface Goal {
  title: string;
  target: string;
  contestants: Contestant[];
  measured(race: Race): string;
}

/** The measurements of one benchmark run. */
export class Race {
  private readonly entries = new Map<string, { runs: Run[]; f1: number }>();

  /** Runs the contestants in turn, round after round, so that a slow spell of the machine falls on all of them. */
  static async run(contestants: Contestant[], rounds: number, limit: number): Promise<Race> {
    const race = new Race();
    for (let round = 1; round <= rounds; round++) {
      for (const contestant of contestants) {
        const entry = race.entries.get(contestant.name) ?? { runs: [], f1: Number.NaN };
        race.entries.set(contestant.name, entry);
        // Whoever has passed the limit is not waited for again.
        const run = entry.runs.find(({ timedOut }) => timedOut) ?? (await runProcess(contestant.command, limit));
        entry.runs.push(run);
        console.error(`Round ${round}: ${contestant.name}: ${run.timedOut ? "over " : ""}${run.seconds.toFixed(2)} s`);
        if (round === 1 && !run.timedOut && contestant.f1) entry.f1 = await contestant.f1(run);
      }
    }
    return race;
  }

  time(contestant: Contestant): string {
    const seconds = median(this.runs(contestant).map((run) => run.seconds));
    return this.timedOut(contestant) ? `over ${seconds.toFixed(0)} s` : `${seconds.toFixed(seconds < 10 ? 2 : 1)} s`;
  }

  memory(contestant: Contestant): string {
    const megabytes = this.peak(contestant);
    return Number.isNaN(megabytes) ? "-" : `${megabytes.toFixed(0)} MB`;
  }

  memoryRatio(top: Contestant, bottom: Contestant): string {
    const ratio = this.peak(top) / this.peak(bottom);
    return Number.isNaN(ratio) ? "unknown" : `${ratio.toFixed(2)}×`;
  }

  f1(contestant: Contestant): string {
    const f1 = this.entries.get(contestant.name)?.f1 ?? Number.NaN;
    return Number.isNaN(f1) ? "-" : f1.toFixed(1);
  }

  /** The median, over the rounds, of one contestant's time over the other's. The limit makes it a bound. */
  ratio(top: Contestant, bottom: Contestant): string {
    if (this.timedOut(top) && this.timedOut(bottom)) return "unknown";
    const bound = this.timedOut(top) ? "over " : this.timedOut(bottom) ? "under " : "";
    const ratios = this.runs(top).map((run, round) => run.seconds / this.runs(bottom)[round].seconds);
    return `${bound}${median(ratios).toFixed(2)}×`;
  }

  private peak(contestant: Contestant): number {
    return Math.max(...this.runs(contestant).map((run) => run.megabytes));
  }

  private runs(contestant: Contestant): Run[] {
    return this.entries.get(contestant.name)?.runs ?? [];
  }

  private timedOut(contestant: Contestant): boolean {
    return this.runs(contestant).some((run) => run.timedOut);
  }
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
