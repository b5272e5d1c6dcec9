import { InputError } from "../../errors.ts";
import { type RunOptions, warn } from "../../run.ts";
import { messageOf } from "../../table/file-errors.ts";
import type { AnswerFile } from "./answer-file.ts";
import type { Labeller, Question } from "./labeller.ts";
import type { Answered, IdPair, Shown, View } from "./protocol.ts";
import { type Step, trendOf } from "./trend.ts";

export interface DeskOptions extends Pick<View, "tables"> {
  labeller: Labeller;
  file: AnswerFile;
  run: RunOptions;
}

const isSame = (a: IdPair, b: IdPair | undefined) =>
  a.left === b?.left && a.right === b.right && a.leftSource === b.leftSource && a.rightSource === b.rightSource;

const withoutScore = ({ score: _, ...shown }: Question): Shown => shown;

/** One sitting of labelling, on the page or in the terminal. It keeps the file and the labeller in step, and refits behind the answers. */
export class Desk {
  private readonly counts: View["counts"];
  private readonly steps: Step[] = [];
  private revision = 0;
  private savedRevision?: number;
  /** Answers given, and those taken back, since the latest refit began. */
  private unlearned = { given: 0, undone: 0 };
  /** A pair whose answer was taken back, and which is asked before any other. */
  private again?: IdPair;
  private failure?: string;
  private jobs = 0;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly options: DeskOptions) {
    const { labels = [], unsure } = options.file.earlier;
    this.counts = { match: 0, "non-match": 0, unsure: unsure.length };
    for (const { match } of labels) this.counts[match ? "match" : "non-match"]++;
    for (const pair of unsure) {
      try {
        options.labeller.answer(pair, "unsure");
      } catch (error) {
        // A pair that has since been decided, or has left the tables, will not be asked anyway.
        if (!(error instanceof InputError)) throw error;
      }
    }
  }

  get view(): Omit<View, "files"> {
    const { tables, file } = this.options;
    const question = this.question();
    return {
      revision: this.revision,
      tables,
      question: question && withoutScore(question),
      counts: { ...this.counts },
      last: file.last,
      learning: this.jobs > 0,
      trend: trendOf(this.steps),
      failure: this.failure,
      saved: this.savedRevision === this.revision,
    };
  }

  /** Takes the answer to the pair on show. A second tab, or a request sent twice, may name another. */
  answer(answered: Answered): void {
    const { labeller, file } = this.options;
    if (!isSame(answered, this.question())) {
      throw new InputError("That pair was no longer the one being asked, so the answer was not taken.");
    }
    labeller.answer(answered, answered.answer);
    try {
      file.add(answered);
    } catch (error) {
      labeller.forget(answered);
      this.again = answered;
      throw error;
    }
    this.again = undefined;
    this.note(answered, "given");
  }

  /** Takes back the last answer, which must be about this pair. */
  undo(pair: IdPair): void {
    const { labeller, file } = this.options;
    const { last } = file;
    if (!last || !isSame(pair, last))
      throw new InputError("That was no longer the last answer, so nothing was undone.");
    file.removeLast();
    labeller.forget(last);
    this.again = last;
    this.note(last, "undone");
  }

  /** Learns from every answer so far, and then has the model and the matches written. */
  save(write: () => Promise<void>): Promise<void> {
    return this.enqueue(async () => {
      const { revision } = this;
      await this.learn();
      await write();
      this.savedRevision = revision;
    });
  }

  /** Resolves when the refits and saves under way have ended. */
  async idle(): Promise<void> {
    await this.queue;
  }

  private question() {
    const { labeller } = this.options;
    return this.again ? labeller.question(this.again) : labeller.next();
  }

  private note({ answer }: Answered, event: "given" | "undone"): void {
    const { run } = this.options;
    this.revision++;
    this.counts[answer] += event === "given" ? 1 : -1;
    if (answer === "unsure") return;
    this.unlearned[event]++;
    this.enqueue(() => this.learn()).catch((error) => {
      if (run.signal?.aborted) return;
      this.failure = messageOf(error);
      warn(run, `The model could not learn from the latest answers. ${this.failure}`);
    });
  }

  /** One refit serves all the answers that came while the one before was running. */
  private async learn(): Promise<void> {
    // The reply to an answer goes out first.
    await new Promise(setImmediate);
    const { given, undone } = this.unlearned;
    if (given + undone === 0) return;
    const { matches, changed } = await this.options.labeller.refit(this.options.run);
    this.unlearned = { given: this.unlearned.given - given, undone: this.unlearned.undone - undone };
    this.steps.push({ answers: given - undone, matches, changed });
    this.failure = undefined;
  }

  /** Runs jobs one at a time, so that a saved model and its matches come from the same fit. */
  private enqueue(job: () => Promise<void>): Promise<void> {
    this.jobs++;
    const done = this.queue.then(job).finally(() => this.jobs--);
    this.queue = done.catch(() => {});
    return done;
  }
}
