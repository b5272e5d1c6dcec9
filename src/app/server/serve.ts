import { basename } from "node:path";
import { getRequestListener } from "@hono/node-server";
import type { IndexSummary } from "../../entities/entity-index.ts";
import type { Access } from "./access.ts";
import { createApp } from "./app.ts";
import { listen } from "./listen.ts";
import { IndexThread } from "./threads/index-thread.ts";

export interface Serving {
  access: Access;
  port: number;
  /** Hears that requests are being taken, and resolves when it is time to stop. */
  whileUp(url: string, summary: IndexSummary): Promise<void>;
  /** Hears of a request that failed through no fault of its own. */
  onFault(error: Error): void;
}

/** Serves an index until it is told to stop, and then finishes the requests in hand. */
export async function serveIndex(path: string, { access, port, whileUp, onFault }: Serving): Promise<void> {
  const threads: IndexThread[] = [];
  async function open(readOnly: boolean): Promise<IndexThread> {
    const thread = await IndexThread.open({ path, readOnly });
    threads.push(thread);
    return thread;
  }

  try {
    const [reader, browser] = [await open(true), await open(true)];
    const writer = access.write ? await open(false) : reader;
    const summary = await reader.call("summary");
    // Search reads every record once, and the first person to search should not wait for that. A fault shows then.
    browser.call("suggest", "", 1).catch(() => {});
    const app = createApp({ name: basename(path), access, reader, browser, writer }, onFault);
    const { url, close } = await listen(getRequestListener(app.fetch), access.host, port);
    // Without one of its threads it could only fail, and a supervisor can restart only what has ended.
    const crash = await Promise.race([whileUp(url, summary), ...threads.map(({ ended }) => ended)]);
    await close();
    if (crash) throw crash;
  } finally {
    // The writer goes last, since it can empty the log only once nothing reads.
    for (const thread of threads) await thread.close();
  }
}
