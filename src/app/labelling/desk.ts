import { Queue } from "../../collections/queue.ts";
import { InputError } from "../../errors.ts";
import type { Labels } from "../../labels/labels.ts";
import { findLabelled } from "../../labels/records.ts";
import { usualSides } from "../../labels/rows.ts";
import { type RunOptions, warn } from "../../run.ts";
import { writtenOrder } from "../../table/dataset.ts";
import { messageOf } from "../../table/file-errors.ts";
import { pairReader } from "../../table/id-pairs.ts";
import { pairKey } from "../page/links.ts";
import type { AnswerFile } from "./answer-file.ts";
import type { Edit } from "./answers.ts";
import type { Labeller, Question } from "./labeller.ts";
import type { Answer, Answered, IdPair, Shown, View } from "./protocol.ts";
import { Result } from "./result.ts";
import type { Revision } from "./rewrite.ts";
import { type Step, trendOf } from "./trend.ts";

export interface DeskOptions extends Pick<View, "tables"> {
  labeller: Labeller;
  file: AnswerFile;
  /** The labels of other files, which are obeyed and cannot be changed here. */
  others?: Labels;
  run: RunOptions;
}

const isSame = (a: IdPair, b: IdPair | undefined) =>
  a.left === b?.left && a.right === b.right && a.leftSource === b.leftSource && a.rightSource === b.rightSource;

const withoutScore = ({ score: _, ...shown }: Question): Shown => shown;

/** One sitting of labelling, on the page or in the terminal. It keeps the file and the labeller in step, and refits behind the answers. */
export class Desk {
  readonly result: Result;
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
  private readonly queue = new Queue();

  constructor(private readonly options: DeskOptions) {
    this.result = new Result(options.labeller, { ...options.run, onWarning() {} });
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
    const question = this.question();
    return { ...this.progress, question: question && withoutScore(question) };
  }

  /** The view without its question, which takes a while to choose. */
  get progress(): Omit<View, "files" | "question"> {
    const { tables, file } = this.options;
    return {
      revision: this.revision,
      tables,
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
    this.note(answered.answer, "given");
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
    this.note(last.answer, "undone");
  }

  /** Gives, changes or withdraws answers on any pairs, in the file too. The next must wait for this one. */
  async edit(edits: Edit[]): Promise<void> {
    const { labeller, file, others } = this.options;
    const { dataset } = labeller.whole;
    const [pairOf, inOrder] = [pairReader(dataset), writtenOrder(dataset)];
    const back = labeller.edit(edits);
    const earlier = new Map(edits.filter((_, i) => back[i].answer).map(({ a, b, answer }) => [pairKey(a, b), answer]));
    const added = edits.flatMap(({ a, b, answer }, i) =>
      answer && !back[i].answer ? { ...pairOf(...inOrder(a, b)), answer } : [],
    );
    const revision: Revision = (pairs) =>
      findLabelled(labeller.answers.finder, pairs, { usual: usualSides(dataset) }, { onWarning() {} }).map((rows) =>
        earlier.get(pairKey(...rows)),
      );
    try {
      if (earlier.size > 0 && others && revision(others).some((answer) => answer !== undefined))
        throw new InputError(`That answer is in ${others.name}, and only ${file.path} is written.\nChange it there.`);
      if (earlier.size > 0) await file.revise(revision, added);
      else if (added.length > 0) file.add(...added);
    } catch (error) {
      labeller.edit(back);
      throw error;
    }
    const [only] = edits;
    this.again = edits.length === 1 && only.answer === null ? pairOf(...inOrder(only.a, only.b)) : undefined;
    for (const { answer } of back) if (answer) this.note(answer, "undone");
    for (const { answer } of edits) if (answer) this.note(answer, "given");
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
    await this.queue.add(async () => {});
  }

  private question() {
    const { labeller } = this.options;
    return this.again ? labeller.question(this.again) : labeller.next();
  }

  private note(answer: Answer, event: "given" | "undone"): void {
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
    await this.result.rescore();
  }

  /** Runs jobs one at a time, so that a saved model and its matches come from the same fit. */
  private enqueue(job: () => Promise<void>): Promise<void> {
    this.jobs++;
    return this.queue.add(() => job().finally(() => this.jobs--));
  }
}
