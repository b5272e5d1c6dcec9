import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import type { ZodType } from "zod";
import { InputError } from "../../errors.ts";

/** Where exporters put the full-precision network, in order of preference. */
export const WEIGHTS_FILES = ["onnx/model.onnx", "model.onnx"];

/** The other files that an encoder is read from. Only the tokenizer has to exist. */
export const SETTINGS_FILES = {
  tokenizer: "tokenizer.json",
  tokenizerOptions: "tokenizer_config.json",
  network: "config.json",
  modules: "modules.json",
  sentences: "sentence_bert_config.json",
  pooling: "1_Pooling/config.json",
};

/** What a model records of its encoder. Models of the first format have only the hash. */
export interface Fingerprint {
  /** The SHA-256 of its weights, in hexadecimal. */
  hash: string;
  /** The commit that it was downloaded at. A folder has none, and a mirror may not tell. */
  revision?: string;
  /** The SHA-256 of its tokenizer.json. */
  tokenizerHash?: string;
}

export const COMMIT = /^[\da-f]{40}$/;

/** The SHA-256 of some bytes, in hexadecimal. */
export function sha256(bytes: Uint8Array): string {
  return createHash("sha256").update(bytes).digest("hex");
}

/** The error for a file that is there but is not what its name says. */
export function unusable(path: string, cause: unknown): InputError {
  const reason = cause instanceof Error ? cause.message : String(cause);
  return new InputError(
    `${path} is damaged, or is not part of a sentence encoder: ${reason}\nExport or download the encoder again.`,
    { cause },
  );
}

/** The checked content of a JSON file, or nothing if there is no such file. */
export async function readJson<T>(path: string, shape: ZodType<T>): Promise<T | undefined> {
  if (!existsSync(path)) return undefined;
  let content: unknown;
  try {
    content = JSON.parse(await readFile(path, "utf8"));
  } catch (cause) {
    throw unusable(path, cause);
  }
  const { data, error } = shape.safeParse(content);
  if (error) throw unusable(path, error.issues.map((issue) => [...issue.path, issue.message].join(": ")).join("; "));
  return data;
}
