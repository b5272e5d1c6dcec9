/** The program of a thread that holds an index open, and answers calls one after another. */

import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { EntityIndex } from "../../../entities/entity-index.ts";
import { InputError } from "../../../errors.ts";
import { OPERATIONS } from "../operations/index.ts";
import type { Found } from "../operations/lookup.ts";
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

/** Enough to share a call's fixed cost, and few enough that the first does not wait long for the last. */
const MOST_TOGETHER = 16;

/** Lookups of one record are alike if they have the same columns and limit. No other call is like any. */
function shapeOf({ name, args: [records, limit] }: Call): string | undefined {
  const isSingle = name === "lookup" && Array.isArray(records) && records.length === 1;
  return isSingle ? JSON.stringify([Object.keys(records[0]), limit]) : undefined;
}

/** Answers the first call, and with it the like ones that wait behind it, which takes less than half the time. */
async function repliesToNext(waiting: Call[]): Promise<Reply[]> {
  const shape = shapeOf(waiting[0]);
  let count = 1;
  while (shape && count < Math.min(waiting.length, MOST_TOGETHER) && shapeOf(waiting[count]) === shape) count++;
  const calls = waiting.splice(0, count);
  if (count > 1) {
    const reply = await replyTo({ name: "lookup", args: [calls.flatMap(({ args }) => args[0]), calls[0].args[1]] });
    const { results, warnings } = ("result" in reply ? reply.result : {}) as Partial<Found>;
    if (results && warnings?.length === 0) return results.map((found) => ({ result: { results: [found], warnings } }));
  }
  // One client's bad record must not fail another's, nor be quoted in another's warnings.
  const replies: Reply[] = [];
  for (const call of calls) replies.push(await replyTo(call));
  return replies;
}

const waiting: Call[] = [];
let last = Promise.resolve();
port.on("message", (call: Call) => {
  waiting.push(call);
  last = last.then(async () => {
    if (waiting.length === 0) return;
    // Lets in the calls that have come meanwhile.
    await new Promise(setImmediate);
    const closes = waiting[0].name === "close";
    for (const reply of await repliesToNext(waiting)) port.postMessage(reply);
    if (closes) port.close();
  });
});
