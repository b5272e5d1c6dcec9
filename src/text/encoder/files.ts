import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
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

/** The path of a folder's ONNX network. */
export function findWeights(folder: string): string {
  const path = WEIGHTS_FILES.map((file) => join(folder, file)).find(existsSync);
  if (path) return path;
  throw new InputError(
    `${folder} has no ONNX file: neither ${WEIGHTS_FILES.join(" nor ")} is there.\n` +
      "Export the model to ONNX, or name one that has been, such as Xenova/all-MiniLM-L6-v2.",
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
