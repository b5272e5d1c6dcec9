/** Two records as lines of a terminal: side by side, or one above the other where it is narrow. */
import stringWidth from "fast-string-width";
import { wrapAnsi } from "fast-wrap-ansi";
import { contrast, type Segment } from "../../../text/differences.ts";
import { clipped } from "../../../wording.ts";
import type { Shown } from "../../labelling/protocol.ts";
import { printable } from "../terminal.ts";

export interface Screen {
  columns: number;
  rows: number;
  hasColours: boolean;
}

/** Narrower than this, two values beside each other would break in most words. */
const NARROW = 60;
const MOST_NAME_WIDTH = 18;
/** A value gets this many lines even if the pair then scrolls, and is read no further than the characters below. */
const FEWEST_LINES = 4;
const MOST_CHARS = 2000;
/** The question, the keys and the blank lines. */
const OTHER_LINES = 6;

const oneLine = (text: string) => printable(clipped(text, MOST_CHARS).replace(/\s+/g, " ").trim());
const padded = (line: string, width: number) => line + " ".repeat(Math.max(0, width - stringWidth(line)));

export const wrapped = (text: string, width: number): string[] =>
  wrapAnsi(text, Math.max(2, width), { hard: true }).split("\n");

function markedText(segments: Segment[], { hasColours }: Screen): string {
  const mark = (text: string) => (hasColours ? `\x1b[7m${text}\x1b[27m` : `[${text}]`);
  return segments.map(({ text, differs }) => (differs ? mark(text) : text)).join("") || "(empty)";
}

/** The most lines that a value may take. The longest give way first, until the pair fits the screen. */
function lineLimit(heights: number[], room: number): number {
  let limit = Math.max(FEWEST_LINES, ...heights);
  while (limit > FEWEST_LINES && heights.reduce((sum, height) => sum + Math.min(height, limit), 0) > room) limit--;
  return limit;
}

export function pairText(pair: Shown, tables: string[], screen: Screen): string {
  const heading = [pair.left, pair.right].map((id, side) =>
    oneLine(`${id} in ${[pair.leftSource, pair.rightSource][side] ?? tables[side] ?? tables[0]}`),
  );
  const fields = pair.fields
    .filter(({ left, right }) => left !== "" || right !== "")
    .map(({ name, left, right }) => {
      const { sign, sides } = contrast(oneLine(left), oneLine(right), pair.equal.includes(name));
      return { name: oneLine(name), sign, values: sides.map((segments) => markedText(segments, screen)) };
    });
  const rows = [{ name: "", sign: "", values: heading }, ...fields];

  const isNarrow = screen.columns < NARROW;
  const nameWidth = Math.min(MOST_NAME_WIDTH, Math.max(...rows.map(({ name }) => stringWidth(name))));
  // The last column stays free, since terminals differ in what they do when it is filled.
  const width = isNarrow ? screen.columns - 3 : Math.floor((screen.columns - nameWidth - 6) / 2);
  const cells = rows.map(({ values }) => values.map((value) => wrapped(value, width)));
  const heights = cells.flatMap((sides) =>
    isNarrow ? sides.map(({ length }) => length) : Math.max(...sides.map(({ length }) => length)),
  );
  const limit = lineLimit(heights, screen.rows - OTHER_LINES - (isNarrow ? rows.length : 0));
  const cut = (lines: string[]) => (lines.length > limit ? [...lines.slice(0, limit - 1), "…"] : lines);

  const lines = rows.flatMap(({ name, sign }, row) => {
    const [left, right] = cells[row].map(cut);
    if (isNarrow) {
      const numbered = (side: string[], at: number) => side.map((line, i) => `${i === 0 ? at + 1 : " "} ${line}`);
      return [...wrapped(`${name} ${sign}`, screen.columns - 1), ...[left, right].flatMap(numbered)];
    }
    const names = wrapped(name, nameWidth);
    return Array.from({ length: Math.max(names.length, left.length, right.length) }, (_, i) =>
      `${padded(names[i] ?? "", nameWidth)}  ${padded(left[i] ?? "", width)} ${(i === 0 && sign) || " "} ${right[i] ?? ""}`.trimEnd(),
    );
  });
  return lines.filter((line) => line !== "").join("\n");
}
