/** Lookups under load. Every run ends after its seconds. */
import { execFile } from "node:child_process";
import { Agent } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { EntityIndex } from "../../src/index.ts";
import type { Row } from "../made-up/table.ts";
import type { Service } from "./service.ts";

export interface Rate {
  perSecond: number;
  median: number;
  p99: number;
}

export function quantile(times: number[], share: number): number {
  return times.toSorted((a, b) => a - b)[Math.floor(share * times.length)] ?? Number.NaN;
}

/** Each client does its next job as soon as its last is done. */
async function inLoops(clients: number, seconds: number, job: () => Promise<unknown>): Promise<Rate> {
  const times: number[] = [];
  const started = performance.now();
  async function loop(): Promise<void> {
    for (let at = started; at < started + 1000 * seconds; at = performance.now()) {
      await job();
      times.push(performance.now() - at);
    }
  }
  await Promise.all(Array.from({ length: clients }, loop));
  const perSecond = (1000 * times.length) / (performance.now() - started);
  return { perSecond, median: quantile(times, 0.5), p99: quantile(times, 0.99) };
}

/** Gives the function that hands out the next few of some rows, round and round. */
export function dealer(rows: Row[]): (count: number) => Row[] {
  let next = 0;
  return (count) => Array.from({ length: count }, () => rows[next++ % rows.length]);
}

/** Long enough for the hot code to be compiled. */
const WARM_UP_SECONDS = 2;

async function warmed(clients: number, seconds: number, job: () => Promise<unknown>): Promise<Rate> {
  await inLoops(clients, WARM_UP_SECONDS, job);
  return inLoops(clients, seconds, job);
}

export async function libraryRate(file: string, queries: Row[], batch: number, seconds: number): Promise<Rate> {
  const index = await EntityIndex.open(file, { readOnly: true });
  const deal = dealer(queries);
  return warmed(1, seconds, () => index.lookupAll(deal(batch))).finally(() => index.close());
}

async function expectOk(answering: ReturnType<Service["call"]>): Promise<void> {
  const { status, text } = await answering;
  if (status !== 200) throw new Error(`The service answered ${status}: ${text}`);
}

export function serviceRate(service: Service, queries: Row[], batch: number, clients: number, seconds: number) {
  const [agent, deal] = [new Agent({ keepAlive: true }), dealer(queries)];
  const lookup = () => expectOk(service.call("/lookup", { body: { records: deal(batch) }, agent }));
  return warmed(clients, seconds, lookup).finally(() => agent.destroy());
}

/** One client that adds records without a pause. */
export function writeRate(service: Service, rows: Row[], seconds: number): Promise<Rate> {
  const [agent, deal] = [new Agent({ keepAlive: true }), dealer(rows)];
  let written = 0;
  const put = () =>
    expectOk(service.call(`/records/records/w${written++}`, { method: "PUT", body: deal(1)[0], agent }));
  return warmed(1, seconds, put).finally(() => agent.destroy());
}

/** Queries go in batches, so that the load's maker needs little of the processor that it shares with the service. */
export const OVERLOAD_BATCH = 50;
/** Past this many unanswered requests no more are sent, and the offered rate shows it. */
const MOST_OPEN = 2000;
const TICK_MS = 10;

async function megabytesOf(pid: number): Promise<number> {
  return Number((await promisify(execFile)("ps", ["-o", "rss=", "-p", String(pid)])).stdout) / 1024;
}

/** Sends requests at a fixed rate, whether or not the earlier ones have been answered. */
export async function overload(service: Service, queries: Row[], perSecond: number, seconds: number) {
  const [agent, deal] = [new Agent({ keepAlive: true, maxFreeSockets: MOST_OPEN }), dealer(queries)];
  const times: Record<"answered" | "refused" | "failed", number[]> = { answered: [], refused: [], failed: [] };
  const open = new Set<Promise<unknown>>();
  async function ask(): Promise<void> {
    const at = performance.now();
    const answer = await service.call("/lookup", { body: { records: deal(OVERLOAD_BATCH) }, agent }).catch(() => {});
    const outcome = answer?.status === 200 ? "answered" : answer?.status === 429 ? "refused" : "failed";
    times[outcome].push(performance.now() - at);
  }

  const samples = [megabytesOf(service.pid)];
  const sampler = setInterval(() => samples.push(megabytesOf(service.pid)), 1000);
  const started = performance.now();
  let [due, sent] = [0, 0];
  for (let elapsed = 0; elapsed < seconds; elapsed = (performance.now() - started) / 1000) {
    for (; due < elapsed * perSecond; due++) {
      if (open.size === MOST_OPEN) continue;
      const asking: Promise<boolean> = ask().then(() => open.delete(asking));
      open.add(asking);
      sent++;
    }
    await sleep(TICK_MS);
  }
  clearInterval(sampler);
  await Promise.all(open);
  agent.destroy();
  return { offered: sent / seconds, ...times, megabytes: await Promise.all(samples) };
}
