import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import { InputError } from "../../../errors.ts";
import type { ArgumentsOf, Operation, ResultOf } from "../operations/index.ts";
import { refusal } from "../refusal.ts";
import type { Call, Opening, Reply } from "./protocol.ts";

/** An index on a thread of its own. SQLite and scoring block the thread that they run on, which must not be HTTP's. */
export class IndexThread {
  /** Resolves when the thread has ended, with the cause if it crashed. */
  readonly ended: Promise<Error | undefined>;
  private readonly worker: Worker;
  private readonly waiting: ((reply: Reply) => void)[] = [];
  private gone?: Reply;

  private constructor(opening: Opening) {
    const file = createRequire(import.meta.url).resolve("#dist/index-thread.js");
    this.worker = new Worker(file, { workerData: opening, execArgv: [] });
    this.worker.on("message", (reply: Reply) => this.waiting.shift()?.(reply));
    this.ended = new Promise((resolve) => {
      let cause: Error | undefined;
      this.worker.on("error", (error) => (cause = error));
      this.worker.on("exit", () => {
        this.gone = cause ? { fault: cause } : { status: 503, message: "The service is stopping." };
        for (const settle of this.waiting.splice(0)) settle(this.gone);
        resolve(cause);
      });
    });
  }

  static async open(opening: Opening): Promise<IndexThread> {
    const thread = new IndexThread(opening);
    try {
      const complaint = await thread.send({ name: "open", args: [] });
      if (typeof complaint === "string") throw new InputError(complaint);
      return thread;
    } catch (error) {
      await thread.close();
      throw error;
    }
  }

  call<Name extends Operation>(name: Name, ...args: ArgumentsOf<Name>): Promise<ResultOf<Name>> {
    return this.send({ name, args }) as Promise<ResultOf<Name>>;
  }

  /** Lets the calls in hand finish. */
  async close(): Promise<void> {
    if (!this.gone) await this.send({ name: "close", args: [] });
    await this.ended;
  }

  private async send(call: Call): Promise<unknown> {
    if (!this.gone) this.worker.postMessage(call);
    const reply = this.gone ?? (await new Promise<Reply>((settle) => this.waiting.push(settle)));
    if ("result" in reply) return reply.result;
    throw "fault" in reply ? reply.fault : refusal(reply.status, reply.message);
  }
}
