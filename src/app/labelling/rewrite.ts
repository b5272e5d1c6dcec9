/** Changes answers that are already in a labels file. Every other line keeps its bytes. */
import { Labels } from "../../labels/labels.ts";
import { CsvTokenizer, cellsOf } from "../../table/csv-tokenizer.ts";
import { delimitedCell } from "../../write/delimited.ts";
import type { Layout } from "./layout.ts";
import type { Answer } from "./protocol.ts";

/** For the pairs of a file, in order: each one's new answer, null to withdraw it, or nothing to leave it. */
export type Revision = (pairs: Labels) => (Answer | null | undefined)[];

/** The file's rows, each with its text. A quoted cell can make one of several lines. */
function rowsOf(text: string, delimiter: string): { text: string; cells: string[] }[] {
  const rows: { text: string; cells: string[] }[] = [];
  let pending = "";
  const tokenizer = new CsvTokenizer("The labels", delimiter, (row) => {
    rows.push({ text: pending, cells: cellsOf(row) });
    pending = "";
  });
  for (const line of text.split(/(?<=\n|\r(?!\n))/)) {
    pending += line;
    tokenizer.write(Buffer.from(line));
  }
  tokenizer.end();
  return rows;
}

export function rewritten(
  path: string,
  text: string,
  { at, delimiter, lineEnd, words }: Layout,
  revision: Revision,
): string {
  const rows = rowsOf(text, delimiter);
  const pairs = new Labels(path, false);
  pairs.header = ["left", "right"];
  const cellIn = (cells: string[], place?: number) => (place === undefined ? undefined : cells[place]?.trim());
  const answered = rows.filter(({ cells }) => cellIn(cells, at.label));
  for (const { cells } of answered) {
    const [left = "", right = "", leftSource, rightSource] = [at.left, at.right, at.leftSource, at.rightSource].map(
      (place) => cellIn(cells, place),
    );
    const fingerprints = [at.leftFingerprint, at.rightFingerprint].map((place) => cellIn(cells, place) ?? "");
    pairs.add({ left, right, leftSource, rightSource }, false, fingerprints);
  }

  const ours = Object.values(at);
  for (const [i, answer] of revision(pairs).entries()) {
    if (answer === undefined) continue;
    const row = answered[i];
    // A row that has somebody's notes stays, with an empty label.
    const hasNotes = row.cells.some((cell, place) => cell.trim() !== "" && !ours.includes(place));
    const cells = row.cells
      .with(at.label, answer ? words[answer] : "")
      .map((cell) => delimitedCell(cell, delimiter, true));
    row.text = answer || hasNotes ? cells.join(delimiter) + lineEnd : "";
  }
  return rows.map((row) => row.text).join("");
}
