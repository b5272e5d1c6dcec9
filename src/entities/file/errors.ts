import { InputError } from "../../errors.ts";
import { codeOf, fileError, messageOf } from "../../table/file-errors.ts";
import { notAnIndex } from "./format.ts";

/** The error to show for one that came from SQLite, or from the file system. */
export function indexError(error: unknown, path: string, verb: "read" | "written"): unknown {
  const code = codeOf(error);
  if (code === "SQLITE_NOTADB") return notAnIndex(path);
  if (code.startsWith("SQLITE_CORRUPT")) {
    return new InputError(`${path} is cut short or damaged.\nRestore it from a copy.`, { cause: error });
  }
  if (/^SQLITE_(READONLY|CANTOPEN|PERM)/.test(code)) {
    const message = `${path} cannot be ${verb}: ${messageOf(error)}.\nCheck the file and its folder.`;
    return new InputError(message, { cause: error });
  }
  if (!/^SQLITE_(FULL|IOERR)/.test(code)) return fileError(error, path, verb);
  const message = `${path} cannot be written or read: the disk is full or has failed. The index is as it was.`;
  return Object.assign(new Error(message, { cause: error }), { syscall: "write" });
}

export function noIndex(path: string): InputError {
  return new InputError(`There is no index ${path}.\nCheck the path, or make one with "selfsame index add".`);
}
