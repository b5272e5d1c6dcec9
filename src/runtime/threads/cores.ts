import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path/posix";

function read(path: string): string {
  try {
    return readFileSync(path, "utf8").trim();
  } catch {
    return "";
  }
}

/** The cores that Linux's control groups allow this process: the least quota of its group and those above it. */
export function coreQuota(root = "/"): number {
  let least = Infinity;
  for (const line of read(join(root, "proc/self/cgroup")).split("\n")) {
    const [, controllers, group] = /^\d+:([^:]*):(\/.*)$/.exec(line) ?? [];
    if (group === undefined || (controllers !== "" && !controllers.split(",").includes("cpu"))) continue;
    for (let path = join("/", group); ; path = dirname(path)) {
      const under = (mount: string, name: string) => read(join(root, "sys/fs/cgroup", mount, path, name));
      // Version 1 is mounted under its controllers' names, such as "cpu,cpuacct", and "cpu" is at most a link to that.
      const file = (name: string) => under(controllers, name) || (controllers && under("cpu", name));
      const [quota, period] = controllers
        ? [file("cpu.cfs_quota_us"), file("cpu.cfs_period_us")]
        : file("cpu.max").split(" ");
      const cores = Number(quota) / Number(period);
      if (cores > 0) least = Math.min(least, cores);
      if (path === "/") break;
    }
  }
  return least;
}

let cores: number | undefined;

/** Node 20 counts the host's cores, even in a container that may use only a few. */
export function usableCores(): number {
  cores ??= Math.min(availableParallelism(), Math.ceil(coreQuota()));
  return cores;
}
