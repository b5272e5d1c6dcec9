import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "vitest";
import { readTable } from "../../src/read/index.ts";

export { workbook, zip } from "./archive.ts";

const root = mkdtempSync(join(tmpdir(), "selfsame-table-"));
process.on("exit", () => rmSync(root, { recursive: true }));

export const folder = () => mkdtempSync(join(root, "t"));

export function file(content, name = "table.csv") {
  const path = join(folder(), name);
  writeFileSync(path, content);
  return path;
}

export async function readPath(path, options = {}) {
  const warnings = [];
  const table = await readTable(path, { ...options, onWarning: (message) => warnings.push(message) });
  return { table, rows: [...table], warnings: warnings.join("\n") };
}

export const read = (content, options = {}, name = undefined) => readPath(file(content, name), options);

export const refusal = (message) => ({ name: "InputError", message: expect.stringMatching(message) });

/** Node's arguments for running a script that has the table modules at hand. */
export function script(body) {
  const modules = {
    readTable: "../../src/read/index.ts",
    writeWhole: "../../src/table/whole-file.ts",
    writeRows: "./write-rows.ts",
  };
  const imports = Object.entries(modules).map(
    ([name, path]) => `import { ${name} } from "${new URL(path, import.meta.url)}";`,
  );
  const code = `${imports.join(" ")} ${body}`;
  return ["--import", "tsx", "--input-type=module", "-e", code];
}
