import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "./scratch.ts";

/** What one whole process cost. */
export interface Run {
  /** Wall time, or the limit if the process was stopped there. */
  seconds: number;
  /** Peak resident memory of its largest process. NaN if it was stopped, or without GNU time. */
  megabytes: number;
  timedOut: boolean;
  stdout: string;
}

const GNU_TIME = ["/usr/bin/time", "gtime"].find((program) => spawnSync(program, ["--version"]).status === 0);

/** Runs a command to its end, or stops it and its children at the limit. Throws if it fails. */
export async function runProcess(command: string[], limitSeconds?: number): Promise<Run> {
  const folder = mkdtempSync(join(scratchFolder("processes"), "run-"));
  const read = (name: string) => readFileSync(join(folder, name), "utf8");
  const [program, ...args] = GNU_TIME ? [GNU_TIME, "-f", "%M", "-o", join(folder, "peak"), ...command] : command;
  // Files, not pipes, so that this process takes no turn on the cores.
  const outputs = ["stdout", "stderr"].map((name) => openSync(join(folder, name), "w"));
  const started = performance.now();
  const child = spawn(program, args, { stdio: ["ignore", ...outputs], detached: true });
  const stop = () => child.pid && process.kill(-child.pid, "SIGTERM");
  let timedOut = false;
  const expire = () => {
    timedOut = true;
    stop();
  };
  const timer = limitSeconds === undefined ? undefined : setTimeout(expire, limitSeconds * 1000);
  process.once("SIGINT", stop).once("SIGTERM", stop);
  try {
    const [status, signal] = await once(child, "exit");
    const seconds = (performance.now() - started) / 1000;
    if (timedOut) return { seconds: limitSeconds ?? seconds, megabytes: Number.NaN, timedOut, stdout: "" };
    if (status !== 0) throw new Error(`${command.join(" ")} ended with ${status ?? signal}:\n${read("stderr")}`);
    const megabytes = GNU_TIME ? Number(read("peak")) / 1024 : Number.NaN;
    return { seconds, megabytes, timedOut, stdout: read("stdout") };
  } finally {
    clearTimeout(timer);
    process.off("SIGINT", stop).off("SIGTERM", stop);
    outputs.forEach(closeSync);
    rmSync(folder, { recursive: true });
  }
}
