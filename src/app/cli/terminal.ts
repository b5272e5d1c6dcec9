import type { Progress } from "../../run.ts";

const ERASE_LINE = "\r\x1b[K";
const QUIET_MS = 300;
const REDRAW_MS = 100;

let drawnAt = 0;
let drawn = false;

/** Text with the characters that could steer a terminal spelled out. Line ends and tabs stay. */
export function printable(text: string): string {
  return text.replace(
    /[^\P{Cc}\n\t]|[\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function clearProgress(): void {
  if (drawn) process.stderr.write(ERASE_LINE);
  drawn = false;
}

/** Prints to standard error, where summaries, warnings and errors go. */
export function say(text: string): void {
  clearProgress();
  process.stderr.write(`${printable(text)}\n`);
}

function timeLeft(seconds: number | undefined): string {
  if (seconds === undefined || seconds < 1) return "";
  return seconds < 100 ? `, ${Math.round(seconds)} s left` : `, ${Math.round(seconds / 60)} min left`;
}

/** Keeps one line of progress on a terminal. Pipes and quick jobs get none. */
export function showProgress({ stage, done, total, secondsLeft }: Progress): void {
  const now = performance.now();
  if (!process.stderr.isTTY || now < QUIET_MS || now - drawnAt < REDRAW_MS) return;
  const percent = total > 0 ? ` ${Math.floor((100 * done) / total)}%` : "";
  const line = printable(`${stage}${percent}${timeLeft(secondsLeft)}`);
  process.stderr.write(ERASE_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
  drawnAt = now;
  drawn = true;
}
