/** Prints a Markdown table whose columns line up in a terminal too. */
export function printTable(header: string[], rows: string[][]): void {
  const widths = header.map((title, column) => Math.max(3, title.length, ...rows.map((row) => row[column].length)));
  const line = (cells: string[]) => `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`;
  const rule = widths.map((width) => "-".repeat(width));
  console.log(`${[header, rule, ...rows].map(line).join("\n")}\n`);
}

/** Prints rows of figures under their names, and the mean of each column. */
export function printMeans(header: string[], rows: [name: string, figures: number[]][]): void {
  const means = rows[0][1].map(
    (_, column) => rows.reduce((sum, [, figures]) => sum + figures[column], 0) / rows.length,
  );
  const all: typeof rows = [...rows, ["mean", means]];
  printTable(
    header,
    all.map(([name, figures]) => [name, ...figures.map((figure) => figure.toFixed(1))]),
  );
}
