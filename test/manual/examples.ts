/**
 * Reads the examples of a page of the manual, in order:
 * - A `sh` block is run. A `text` block right after it has lines that it prints.
 * - A `ts` block that starts with an import is a program, which later ones without an import continue.
 * - Any other block after "Save this as `FILE`:" is written to that file.
 * - A table after a paragraph that starts with "`FILE.csv`" and ends in a colon has rows of that file.
 * - A block after `<!-- not run: REASON -->` is left out.
 */

export type Example =
  | { kind: "commands" | "program"; code: string; prints: string[] }
  | { kind: "file"; name: string; content: string }
  | { kind: "rows"; name: string; header: string[]; rows: string[][] };

const PIECE =
  /^(?<indent> *)```(?<language>\w*)\n(?<code>[\s\S]*?)^\k<indent>```$|^`(?<name>[\w-]+\.csv)`(?:.+\n)*?.*:\n\n(?<table>(?:\|.*\n)+)/gm;

const cellsOf = (line: string) =>
  line
    .slice(1, -1)
    .split(/(?<!\\)\|/)
    .map((cell) => cell.trim().replaceAll("\\|", "|"));

export function examplesOf(page: string): Example[] {
  const examples: Example[] = [];
  let [end, program, running] = [0, undefined, undefined];
  for (const piece of page.matchAll(PIECE)) {
    const { indent, language, code: indented, name, table } = piece.groups;
    const [before, previous] = [page.slice(end, piece.index).trim(), running];
    [end, running] = [piece.index + piece[0].length, undefined];
    if (table) {
      const [header, , ...rows] = table.trim().split("\n").map(cellsOf);
      examples.push({ kind: "rows", name, header, rows });
      continue;
    }
    if (/<!-- not run: .+ -->$/.test(before)) continue;
    const code = indented.replace(new RegExp(`^${indent}`, "gm"), "");
    const file = /[Ss]ave\s+this\s+as\s+`([^`]+)`:$/.exec(before)?.[1];
    if (file) examples.push({ kind: "file", name: file, content: code });
    else if (language === "sh") {
      running = { kind: "commands", code, prints: [] };
      examples.push(running);
    } else if (language === "ts") {
      if (code.startsWith("import ") || !program) {
        program = { kind: "program", code: "", prints: [] };
        examples.push(program);
      }
      program.code += code;
      running = program;
    } else if (language === "text") {
      if (!previous) throw new Error(`This output follows no example that is run:\n${code}`);
      previous.prints.push(...code.split("\n").filter((line) => !["", "..."].includes(line.trim())));
    }
  }
  return examples;
}
