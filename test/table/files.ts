import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { crc32, deflateRawSync } from "node:zlib";
import { afterAll, expect } from "vitest";
import { readTable } from "../../src/table/read/index.ts";

const root = mkdtempSync(join(tmpdir(), "selfsame-table-"));
afterAll(() => rmSync(root, { recursive: true }));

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
  const imports = ["read/index", "write/file"].map((name) => new URL(`../../src/table/${name}.ts`, import.meta.url));
  const code = `import { readTable } from "${imports[0]}"; import { writeRows, writeWhole } from "${imports[1]}"; ${body}`;
  return ["--import", "tsx", "--input-type=module", "-e", code];
}

/** A workbook with one sheet, whose rows are given as XML. */
export function workbook(rows) {
  return zip({
    "xl/workbook.xml": '<workbook><sheets><sheet name="One" r:id="a"/></sheets></workbook>',
    "xl/_rels/workbook.xml.rels":
      '<Relationships><Relationship Id="a" Type="x/worksheet" Target="s.xml"/></Relationships>',
    "xl/s.xml": `<worksheet><sheetData>${rows}</sheetData></worksheet>`,
  });
}

export function zip(entries) {
  const bodies = [];
  const directory = [];
  for (const [name, text] of Object.entries(entries)) {
    const packed = deflateRawSync(text);
    const shared = [
      words(2, 20, 0, 8, 0, 0),
      words(4, crc32(text), packed.length, text.length),
      words(2, name.length, 0),
    ];
    const offset = Buffer.concat(bodies).length;
    directory.push(
      words(4, 0x02014b50),
      words(2, 20),
      ...shared,
      words(2, 0, 0, 0),
      words(4, 0, offset),
      Buffer.from(name),
    );
    bodies.push(words(4, 0x04034b50), ...shared, Buffer.from(name), packed);
  }
  const [body, list, count] = [Buffer.concat(bodies), Buffer.concat(directory), Object.keys(entries).length];
  const end = [words(4, 0x06054b50), words(2, 0, 0, count, count), words(4, list.length, body.length), words(2, 0)];
  return Buffer.concat([body, list, ...end]);
}

function words(size, ...numbers) {
  const bytes = Buffer.alloc(size * numbers.length);
  for (const [i, number] of numbers.entries()) bytes.writeUIntLE(number, i * size, size);
  return bytes;
}
