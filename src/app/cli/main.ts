#!/usr/bin/env node
import { CommanderError } from "commander";
import { InputError } from "../../errors.ts";
import { createProgram } from "./program.ts";
import { clearProgress, say } from "./terminal.ts";

const WRONG_INPUT = 2;
const FAILED = 1;

/** Says what went wrong, and gives the exit status. Only a fault of our own gets a stack trace. */
function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : WRONG_INPUT;
  if (!(error instanceof Error)) throw error;
  const expected = error instanceof InputError || "syscall" in error || "syscall" in Object(error.cause);
  say(`error: ${expected ? error.message : error.stack}`);
  return error instanceof InputError ? WRONG_INPUT : FAILED;
}

// A reader that leaves early, as `head` does, is no failure, and the files asked for are still written.
process.stderr.on("error", () => {});
process.stdout.on("error", () => {});

// Signals keep their default, which ends even a busy process at once. Files are only ever replaced whole.
try {
  await createProgram().parseAsync();
} catch (error) {
  process.exitCode = report(error);
} finally {
  clearProgress();
}
