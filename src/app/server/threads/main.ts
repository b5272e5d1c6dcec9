/** The program of a thread that holds an index open, and answers calls one after another. */
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { EntityIndex } from "../../../entities/entity-index.ts";
import { InputError } from "../../../errors.ts";
import { OPERATIONS } from "../operations/index.ts";
import { refusalOf } from "../refusal.ts";
import type { Call, Opening, Reply } from "./protocol.ts";

const port = parentPort as MessagePort;
const { path, readOnly }: Opening = workerData;
let index: EntityIndex;

async function perform({ name, args }: Call): Promise<unknown> {
  if (name === "close") return index?.close();
  if (name !== "open") return (OPERATIONS[name] as (...args: unknown[]) => unknown)(index, ...args);
  index = await EntityIndex.open(path, { readOnly, mustExist: true });
}

async function replyTo(call: Call): Promise<Reply> {
  try {
    return { result: await perform(call) };
  } catch (fault) {
    if (call.name === "open" && fault instanceof InputError) return { result: fault.message };
    const refusal = refusalOf(fault);
    return refusal ? { status: refusal.status, message: refusal.message } : { fault };
  }
}

let last = Promise.resolve();
port.on("message", (call: Call) => {
  last = last.then(async () => {
    port.postMessage(await replyTo(call));
    if (call.name === "close") port.close();
  });
});
