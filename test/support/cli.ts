import { spawn, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parse } from "csv-parse/sync";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const CLI = join(ROOT, "dist/cli.js");

/** The path of a made-up sample in data/. */
export const sample = (name: string) => join(ROOT, "data", name);

/** What `train` makes of the two shops and their labels, as stored.test.ts checks. */
export const SHOP_MODEL = join(ROOT, "models/shops.json");

/** Rows of CSV as objects, by a reader that is not the product's. */
export const parseCsv = (text: string): Record<string, string>[] => parse(text, { columns: true });

/** Node would spend a tenth of a second on extra certificates at every start, and these commands fetch nothing. */
const environment = () => ({ ...process.env, NODE_EXTRA_CA_CERTS: undefined });

/** A temporary folder that holds `files`, in which to run the built command. It is removed when the test ends. */
export function workspace(files: Record<string, string | Uint8Array> = {}) {
  const folder = mkdtempSync(join(tmpdir(), "selfsame-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const path = (name: string) => resolve(folder, name);
  const read = (name: string) => readFileSync(path(name), "utf8");
  const write = (name: string, content: string | Uint8Array) => writeFileSync(path(name), content);
  for (const [name, content] of Object.entries(files)) write(name, content);

  /** Runs `selfsame ...words` with `input` on standard input. */
  function pipe(input: string | Uint8Array, ...words: string[]) {
    const options = { cwd: folder, env: environment(), input, encoding: "utf8", maxBuffer: 1 << 28 } as const;
    const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...words], options);
    return { status, stdout, stderr };
  }

  /** Runs `selfsame ...words`, and throws unless it succeeds. */
  function ok(...words: string[]) {
    const result = pipe("", ...words);
    if (result.status !== 0) throw new Error(`selfsame ${words[0]} ended with ${result.status}: ${result.stderr}`);
    return result;
  }

  return {
    folder,
    path,
    read,
    write,
    pipe,
    ok,
    run: (...words: string[]) => pipe("", ...words),
    /** The figures that `selfsame ...words --json` prints. */
    json: (...words: string[]) => JSON.parse(ok(...words, "--json").stdout),
    /** Starts the command without waiting for it. It is ended with the test. */
    start(...words: string[]) {
      const child = spawn(process.execPath, [CLI, ...words], { cwd: folder, env: environment() });
      onTestFinished(() => void child.kill("SIGKILL"));
      return child;
    },
    rows: (name: string) => parseCsv(read(name)),
    has: (name: string) => existsSync(path(name)),
    list: () => readdirSync(folder).sort(),
  };
}
