/** Prints a Markdown table whose columns line up in a terminal too. */
export function printTable(header: string[], rows: string[][]): void {
  const widths = header.map((title, column) => Math.max(3, title.length, ...rows.map((row) => row[column].length)));
  const line = (cells: string[]) => `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`;
  const rule = widths.map((width) => "-".repeat(width));
  console.log(`${[header, rule, ...rows].map(line).join("\n")}\n`);
}
