import { crc32, deflateRawSync } from "node:zlib";

/** The parts of a workbook with one sheet, whose rows are given as XML. Style `i` has the `i`-th of `formats`. */
export function workbookParts(rows, { settings = "", formats = [] } = {}) {
  const codes = formats.map((code) => code.replaceAll('"', "&quot;").replaceAll("<", "&lt;"));
  return {
    "xl/workbook.xml": `<workbook><sheets><sheet name="One" r:id="a"/></sheets>${settings}</workbook>`,
    "xl/_rels/workbook.xml.rels":
      '<Relationships><Relationship Id="a" Type="x/worksheet" Target="s.xml"/></Relationships>',
    "xl/styles.xml":
      `<styleSheet>${codes.map((code, i) => `<numFmt numFmtId="${200 + i}" formatCode="${code}"/>`).join("")}` +
      `<cellXfs>${codes.map((_, i) => `<xf numFmtId="${200 + i}"/>`).join("")}</cellXfs></styleSheet>`,
    "xl/s.xml": `<worksheet><sheetData>${rows}</sheetData></worksheet>`,
  };
}

export const workbook = (rows, options = undefined) => zip(workbookParts(rows, options));

export function zip(entries) {
  const bodies = [];
  const directory = [];
  for (const [name, text] of Object.entries(entries)) {
    const packed = deflateRawSync(text);
    const shared = [
      words(2, 20, 0, 8, 0, 0),
      words(4, crc32(text), packed.length, Buffer.byteLength(text)),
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
