/** Marks the file of answers that a running `label` or `--ask` appends to, so that nothing else writes it. */
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError } from "../errors.ts";
import { withDrafts } from "./drafts.ts";
import { codeOf, fileError } from "./file-errors.ts";
import { targetOf } from "./whole-file.ts";

const markOf = (file: string, pid: number) => join(dirname(file), `.${basename(file)}.${pid}.lock`);

/** The other processes that have left a mark on a file, living or dead. */
function claimants(file: string): number[] {
  return (attempt(() => readdirSync(dirname(file))) ?? []).flatMap((entry) => {
    const pid = Number(/\.([1-9]\d*)\.lock$/.exec(entry)?.[1]);
    return pid !== process.pid && entry === basename(markOf(file, pid)) ? pid : [];
  });
}

/** `file` has its links followed, so that all its names share one mark. `path` is what the user called it. */
export function refuseClaimed(file: string, path: string): void {
  const pid = claimants(file).find(isRunning);
  if (pid === undefined) return;
  throw new InputError(
    `${path} is already being labelled, by process ${pid}.\n` +
      `Go on there, or stop it first. If that process is something else, delete ${markOf(file, pid)}.`,
  );
}

/**
 * Runs `work` while this process has a file to itself. Each process first leaves its mark and then looks for others, so
 * two can never both win, not even over the mark of a dead one.
 */
export function withClaim<T>(path: string, work: () => Promise<T>): Promise<T> {
  return withDrafts(async (drafts) => {
    try {
      const { target } = await targetOf(path);
      drafts.makeFolderFor(target);
      drafts.add(markOf(target, process.pid));
      writeFileSync(markOf(target, process.pid), "");
      refuseClaimed(target, path);
      for (const pid of claimants(target)) if (!isRunning(pid)) rmSync(markOf(target, pid), { force: true });
    } catch (error) {
      throw fileError(error, path, "written");
    }
    return work();
  });
}

function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
  // A killed process still answers until its parent collects it, which in a container may be never.
  return !/\) Z [^)]*$/.test(attempt(() => readFileSync(`/proc/${pid}/stat`, "utf8")) ?? "");
}

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
