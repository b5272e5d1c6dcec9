import { mkdirSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError } from "../../errors.ts";
import { codeOf, fileError } from "../../table/file-errors.ts";

/**
 * Claims a file for this process, and returns the function that gives it up. Each process first leaves a mark named
 * by its id and then looks for others, so two can never both win, not even over the mark of a dead one.
 */
export function lock(path: string): () => void {
  const { folder, name } = placeOf(path);
  const markOf = (pid: number) => join(folder, `.${name}.${pid}.lock`);
  const release = () => rmSync(markOf(process.pid), { force: true });
  try {
    mkdirSync(folder, { recursive: true });
    writeFileSync(markOf(process.pid), "");
    for (const entry of readdirSync(folder)) {
      const pid = Number(/\.([1-9]\d*)\.lock$/.exec(entry)?.[1]);
      if (pid === process.pid || entry !== basename(markOf(pid))) continue;
      if (isRunning(pid)) {
        release();
        throw new InputError(
          `${path} is already being labelled, by process ${pid}.\n` +
            `Use its page, or stop it first. If that process is something else, delete ${markOf(pid)}.`,
        );
      }
      rmSync(markOf(pid), { force: true });
    }
  } catch (error) {
    throw fileError(error, path, "written");
  }
  return release;
}

/** Links are followed, so that all names of a file share one lock. */
function placeOf(path: string): { folder: string; name: string } {
  const real = attempt(() => realpathSync(path)) ?? path;
  return { folder: dirname(real), name: basename(real) };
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

function attempt(read: () => string): string | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
