import { InputError } from "../errors.ts";

/** The faults of the file system that lie in the path the user gave. */
const REASONS = new Map([
  ["ENOENT", "there is no such file or folder"],
  ["ENOTDIR", "part of its path is a file, not a folder"],
  ["EEXIST", "part of its path is a file, not a folder"],
  ["EISDIR", "it is a folder"],
  ["EACCES", "permission is denied"],
  ["EPERM", "permission is denied"],
  ["EROFS", "its disk is read-only"],
  ["ELOOP", "its links form a loop"],
  ["ENAMETOOLONG", "its name is too long"],
]);

export function codeOf(error: unknown): string {
  return error instanceof Error && "code" in error ? String(error.code) : "";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The error to show for one that came from the file system. */
export function fileError(error: unknown, path: string, verb: "read" | "written"): unknown {
  const code = codeOf(error);
  if (code === "ENOSPC" || code === "EDQUOT" || code === "EFBIG") {
    return new Error(`${path} cannot be written: there is no room for it on the disk.`, { cause: error });
  }
  const reason = REASONS.get(code);
  return reason ? new InputError(`${path} cannot be ${verb}: ${reason}.\nCheck the path.`, { cause: error }) : error;
}
