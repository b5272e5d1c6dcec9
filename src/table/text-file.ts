import { readFile } from "node:fs/promises";
import { InputError } from "../errors.ts";
import { fileError } from "./file-errors.ts";

/** Reads a small file of settings. One in a code page is refused, since its words would change without a sign. */
export async function readTextFile(path: string): Promise<string> {
  const bytes = await readFile(path).catch((error) => Promise.reject(fileError(error, path, "read")));
  try {
    // Windows editors and shells write a byte-order mark, and some write UTF-16.
    return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf-16le" : "utf-8", { fatal: true }).decode(
      bytes,
    );
  } catch {
    throw new InputError(`${path} is not in UTF-8.\nSave it in that encoding.`);
  }
}
