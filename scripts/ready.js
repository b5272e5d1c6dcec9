// Installs and builds where either is missing or out of date, so that any npm script works in a fresh clone.
import { spawnSync } from "node:child_process";
import { lstatSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function run(command) {
  // Standard output is left to the script that follows.
  const { status } = spawnSync(command, { shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

// A linked node_modules belongs to something else, and `npm ci` would empty it.
const linked = lstatSync("node_modules", { throwIfNoEntry: false })?.isSymbolicLink();
if (!linked && changedAt("node_modules/.package-lock.json") < changedAt("package-lock.json")) {
  run("npm ci --include=dev --ignore-scripts --no-audit --no-fund");
}

const sources = readdirSync("src", { recursive: true }).map((path) => join("src", path));
const built = changedAt("dist/cli.js");
if (["package.json", "tsdown.config.js", "src", ...sources].some((path) => changedAt(path) > built)) {
  // Type declarations take most of a build's time, and only the published package needs them.
  run("npm run --silent build -- --no-dts");
}
