import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { expect, it } from "vitest";
import { coreQuota } from "../../src/runtime/threads/cores.ts";
import { workspace } from "../support/cli.ts";

/** The quota on a made-up machine, from the lines of its /proc/self/cgroup and its files under /sys/fs/cgroup. */
function quotaOf(groups: string, files: Record<string, string>) {
  const { folder, path, write } = workspace();
  const mounted = Object.entries(files).map(([name, text]) => [`sys/fs/cgroup/${name}`, text]);
  for (const [name, text] of [["proc/self/cgroup", groups], ...mounted]) {
    mkdirSync(dirname(path(name)), { recursive: true });
    write(name, `${text}\n`);
  }
  return coreQuota(folder);
}

// The formats are those of the kernel's Documentation/admin-guide/cgroup-v2.rst and scheduler/sched-bwc.rst.
it.each([
  ["a container's own root", "/", { "cpu.max": "200000 100000" }, 2],
  ["part of a core", "/", { "cpu.max": "10000 50000" }, 0.2],
  ["no limit", "/", { "cpu.max": "max 100000" }, Infinity],
  ["no CPU controller", "/pod", {}, Infinity],
  ["a limited parent", "/pod/app", { "pod/cpu.max": "150000 100000", "pod/app/cpu.max": "max 100000" }, 1.5],
  ["a stricter parent", "/pod/app", { "pod/cpu.max": "100000 100000", "pod/app/cpu.max": "400000 100000" }, 1],
  ["a stricter child", "/pod/app", { "pod/cpu.max": "400000 100000", "pod/app/cpu.max": "300000 100000" }, 3],
  ["a limited sibling", "/pod/app", { "pod/other/cpu.max": "100000 100000" }, Infinity],
  ["a colon in the group's name", "/a.slice:cri:1", { "a.slice:cri:1/cpu.max": "200000 100000" }, 2],
])("reads the quota of cgroup v2 with %s", (_, group, files, cores) => {
  expect(quotaOf(`0::${group}`, files)).toBe(cores);
});

const limit = (folder, quota, period = 100_000) => ({
  [`${folder}/cpu.cfs_quota_us`]: `${quota}`,
  [`${folder}/cpu.cfs_period_us`]: `${period}`,
});

it.each([
  ["a period of its own", limit("cpu/pod/app", 1_000_000, 500_000), 2],
  ["no limit", limit("cpu/pod/app", -1), Infinity],
  ["a limited parent", { ...limit("cpu", -1), ...limit("cpu/pod", 300_000), ...limit("cpu/pod/app", -1) }, 3],
  ["the container's group mounted as the root", limit("cpu", 50_000), 0.5],
  ["a mount that is named for both its controllers", limit("cpu,cpuacct/pod/app", 200_000), 2],
  ["a limit on the group of another controller", limit("cpu/other", 100_000), Infinity],
])("reads the quota of cgroup v1 with %s", (_, files, cores) => {
  expect(quotaOf("5:cpuset:/other\n4:cpu,cpuacct:/pod/app\n1:name=systemd:/other\n0::/other", files)).toBe(cores);
});

it("sets no quota where there are no control groups", () => {
  expect(coreQuota(workspace().folder)).toBe(Infinity);
});
