import { isUtf8 } from "node:buffer";
import { readFile } from "node:fs/promises";
import { InputError } from "../errors.ts";
import { fileError } from "./file-errors.ts";

/** Reads a small file of settings. Decoding another encoding as UTF-8 would change its words without a sign. */
export async function readUtf8(path: string): Promise<string> {
  const bytes = await readFile(path).catch((error) => Promise.reject(fileError(error, path, "read")));
  if (!isUtf8(bytes)) throw new InputError(`${path} is not in UTF-8.\nSave it in that encoding.`);
  return new TextDecoder().decode(bytes);
}
