import { existsSync, statSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { z } from "zod";
import { InputError } from "../../errors.ts";
import type { RunOptions } from "../../run.ts";
import { writeWhole } from "../../table/whole-file.ts";
import { download } from "./download.ts";
import { COMMIT, type Fingerprint, readJson, sha256 } from "./files.ts";

const HUB_NAME = /^\w[\w.-]*\/\w[\w.-]*$/;

/** Written last, so a download counts only once all of it is in place. */
const CHECKSUMS = "checksums.json";
const REVISION = "revision.json";

/** Finds an encoder's folder, downloading it on first use. Its `name` finds it again from any working directory. */
export async function locate(
  nameOrFolder: string,
  wanted: Fingerprint | undefined,
  run: RunOptions,
): Promise<{ name: string; folder: string; revision?: string }> {
  if (existsSync(nameOrFolder) && statSync(nameOrFolder).isDirectory()) {
    return { name: resolve(nameOrFolder), folder: resolve(nameOrFolder) };
  }
  if (existsSync(nameOrFolder) || !HUB_NAME.test(nameOrFolder)) {
    throw new InputError(
      `The encoder "${nameOrFolder}" is neither a folder nor a Hugging Face name.\n` +
        "Give the folder that holds its tokenizer.json, or a name such as Xenova/all-MiniLM-L6-v2.",
    );
  }
  const name = nameOrFolder;
  if (wanted?.revision !== undefined && !COMMIT.test(wanted.revision)) {
    throw new InputError(`The model's revision of the encoder "${name}" is not a commit.\nTrain the model again.`);
  }
  // The first download by name serves every model that it fits. Other commits get folders of their own.
  let folder = join(cacheFolder(), "encoders", name);
  if (wanted?.revision && !(await holds(folder, wanted))) folder += `@${wanted.revision}`;
  const checksums = await checksumsIn(folder);
  if (checksums) await verify(folder, checksums);
  else {
    const { files, revision } = await download(name, wanted?.revision, run);
    if (revision) files.set(REVISION, Buffer.from(JSON.stringify(revision)));
    await store(folder, files);
  }
  return { name, folder, revision: await revisionIn(folder) };
}

const checksumsIn = (folder: string) => readJson(join(folder, CHECKSUMS), z.record(z.string(), z.string()));
const revisionIn = (folder: string) => readJson(join(folder, REVISION), z.string().regex(COMMIT));

/** A download of unknown commit is judged by its hashes. */
async function holds(folder: string, { revision, hash, tokenizerHash = hash }: Fingerprint): Promise<boolean> {
  const hashes = Object.values((await checksumsIn(folder)) ?? {});
  const own = hashes.length > 0 ? await revisionIn(folder) : undefined;
  return own ? own === revision : hashes.includes(hash) && hashes.includes(tokenizerHash);
}

function cacheFolder(): string {
  const { SELFSAME_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (SELFSAME_CACHE) return resolve(SELFSAME_CACHE);
  if (XDG_CACHE_HOME) return join(XDG_CACHE_HOME, "selfsame");
  if (process.platform === "darwin") return join(homedir(), "Library", "Caches", "selfsame");
  if (process.platform === "win32" && LOCALAPPDATA) return join(LOCALAPPDATA, "selfsame", "Cache");
  return join(homedir(), ".cache", "selfsame");
}

async function store(folder: string, files: Map<string, Uint8Array>): Promise<void> {
  const checksums: Record<string, string> = {};
  for (const [file, bytes] of files) {
    await writeWhole(join(folder, file), bytes);
    checksums[file] = sha256(bytes);
  }
  await writeWhole(join(folder, CHECKSUMS), JSON.stringify(checksums, null, 2));
}

async function verify(folder: string, checksums: Record<string, string>): Promise<void> {
  for (const [file, checksum] of Object.entries(checksums)) {
    const path = join(folder, file);
    if (existsSync(path) && sha256(await readFile(path)) === checksum) continue;
    throw new InputError(
      `${path} is damaged or missing: it is not what was downloaded.\nDelete ${folder}, and the next run downloads it again.`,
    );
  }
}
