import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

/** The full path of a file of the project. */
export function projectPath(...parts: string[]): string {
  return join(fileURLToPath(new URL("../..", import.meta.url)), ...parts);
}

/** A folder for files that can be made again, under SELFSAME_SCRATCH or else .scratch/. */
export function scratchFolder(...parts: string[]): string {
  const folder = resolve(process.env.SELFSAME_SCRATCH || projectPath(".scratch"), ...parts);
  mkdirSync(folder, { recursive: true });
  return folder;
}

/** A digest of those files in a folder of the project whose names match. */
export function fingerprint(folder: string, names: RegExp): string {
  const hash = createHash("sha256");
  for (const name of readdirSync(projectPath(folder)).sort()) {
    if (names.test(name)) hash.update(readFileSync(projectPath(folder, name)));
  }
  return hash.digest("hex").slice(0, 16);
}

/** A scratch folder that `fill` has completed for this `version` of its inputs, now or in an earlier run. */
export async function cached(name: string, version: string, fill: (folder: string) => unknown): Promise<string> {
  const folder = scratchFolder(name);
  const stamp = join(folder, "version");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === version) return folder;
  console.error(`Preparing ${name}`);
  rmSync(folder, { recursive: true });
  mkdirSync(folder);
  await fill(folder);
  writeFileSync(stamp, version);
  return folder;
}
