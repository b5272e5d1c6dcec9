import { PassThrough, Readable } from "node:stream";
import { ZipFile } from "yazl";
import { InputError } from "../errors.ts";
import { quoted } from "../wording.ts";

type Row = readonly (string | number)[];

/** What a sheet of Excel's holds. */
const MOST = { rows: 1_048_576, columns: 16_384, characters: 32_767 };
const CHUNK_LENGTH = 1 << 16;
/** Columns are sized to their first rows, within widths that suit a screen. */
const WIDTH = { rows: 100, least: 10, most: 50 };

const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = "http://schemas.openxmlformats.org";
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const TYPES = "application/vnd.openxmlformats";

const relationships = (...parts: [type: string, target: string][]) =>
  `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${parts
    .map(([type, target], i) => `<Relationship Id="rId${i + 1}" Type="${RELATIONS}/${type}" Target="${target}"/>`)
    .join("")}</Relationships>`;

const override = (part: string, type: string) =>
  `<Override PartName="/xl/${part}.xml" ContentType="${TYPES}-officedocument.spreadsheetml.${type}+xml"/>`;

/** Positions in `cellXfs`. Format 49 is Text, under which a cell stays text even when it is edited. */
const [TEXT, HEADER] = [1, 2];

const FIXED_PARTS = {
  "[Content_Types].xml":
    `<Types xmlns="${SCHEMAS}/package/2006/content-types">` +
    `<Default Extension="rels" ContentType="${TYPES}-package.relationships+xml"/>` +
    `<Default Extension="xml" ContentType="application/xml"/>${override("workbook", "sheet.main")}` +
    `${override("worksheets/sheet1", "worksheet")}${override("styles", "styles")}</Types>`,
  "_rels/.rels": relationships(["officeDocument", "xl/workbook.xml"]),
  "xl/_rels/workbook.xml.rels": relationships(["worksheet", "worksheets/sheet1.xml"], ["styles", "styles.xml"]),
  "xl/workbook.xml":
    `<workbook ${MAIN} xmlns:r="${RELATIONS}"><bookViews><workbookView/></bookViews>` +
    '<sheets><sheet name="Sheet1" sheetId="1" r:id="rId1"/></sheets></workbook>',
  "xl/styles.xml":
    `<styleSheet ${MAIN}><fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>` +
    '<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>' +
    '<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>' +
    '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>' +
    '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>' +
    '<cellXfs count="3"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>' +
    '<xf numFmtId="49" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>' +
    '<xf numFmtId="49" fontId="1" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/></cellXfs>' +
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>',
};

/** The bytes of a workbook with one sheet, made as they are written. Strings stay text, and the header is frozen. */
export async function* xlsxChunks(path: string, header: string[], rows: Iterable<Row>): AsyncGenerator<Uint8Array> {
  if (header.length > MOST.columns) throw tooLarge(path, `more than ${count(MOST.columns)} columns`);
  const zip = new ZipFile();
  // A fixed time, so that the same table gives the same bytes.
  const entry = { mtime: new Date(2000, 0, 1), forceDosTimestamp: true };
  for (const [name, xml] of Object.entries(FIXED_PARTS)) zip.addBuffer(Buffer.from(DECLARATION + xml), name, entry);
  const sheet = Readable.from(sheetXml(path, header, rows), { objectMode: false });
  const output = zip.outputStream.pipe(new PassThrough());
  for (const source of [sheet, zip]) source.on("error", (error: Error) => output.destroy(error));
  zip.addReadStream(sheet, "xl/worksheets/sheet1.xml", entry);
  zip.end();
  try {
    yield* output;
  } finally {
    sheet.destroy();
  }
}

function* sheetXml(path: string, header: string[], rows: Iterable<Row>): Generator<string> {
  const letters = header.map((_, i) => columnLetters(i));
  const widths = header.map(() => WIDTH.least);
  let line = 0;
  const rowXml = (row: Row, style: number) => {
    if (++line > MOST.rows) throw tooLarge(path, `more than ${count(MOST.rows)} rows, counting the header`);
    let xml = `<row r="${line}">`;
    for (const [i, value] of row.entries()) {
      if (line <= WIDTH.rows) widths[i] = Math.min(WIDTH.most, Math.max(widths[i], String(value).length + 2));
      const cell = `<c r="${letters[i]}${line}"`;
      if (typeof value === "number" && Number.isFinite(value)) xml += `${cell}><v>${value}</v></c>`;
      else if (String(value).length > MOST.characters) {
        throw tooLarge(path, `over ${count(MOST.characters)} characters in ${quoted(header[i])} on row ${line}`);
      } else if (value !== "") {
        xml += `${cell} s="${style}" t="inlineStr"><is><t xml:space="preserve">${escaped(String(value))}</t></is></c>`;
      }
    }
    return `${xml}</row>`;
  };

  let opened = false;
  const opening = () => (opened ? "" : sheetOpening(widths));
  let chunk = rowXml(header, HEADER);
  for (const row of rows) {
    chunk += rowXml(row, TEXT);
    if (chunk.length < CHUNK_LENGTH || line < WIDTH.rows) continue;
    yield opening() + chunk;
    [opened, chunk] = [true, ""];
  }
  yield `${opening()}${chunk}</sheetData></worksheet>`;
}

function sheetOpening(widths: number[]): string {
  const columns = widths.map((width, i) => `<col min="${i + 1}" max="${i + 1}" width="${width}" customWidth="1"/>`);
  return (
    `${DECLARATION}<worksheet ${MAIN}><sheetViews><sheetView workbookViewId="0">` +
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>' +
    `<cols>${columns.join("")}</cols><sheetData>`
  );
}

/** 0 is `A`, and 27 is `AB`. */
function columnLetters(index: number): string {
  return (index >= 26 ? columnLetters(Math.floor(index / 26) - 1) : "") + String.fromCharCode(65 + (index % 26));
}

/** What XML cannot hold is written `_x0007_`, and so text of that form needs its underscore escaped. */
function escaped(text: string): string {
  return text
    .replace(/[^\t\n\r -\uFFFD]|_(?=x[\dA-Fa-f]{4}_)/g, (char) => {
      return `_x${char.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`;
    })
    .replace(/[&<>\r]/g, (char) => `&#${char.charCodeAt(0)};`);
}

const count = (number: number) => number.toLocaleString("en-US");

function tooLarge(path: string, what: string): InputError {
  return new InputError(`${path} would have ${what}, which is Excel's limit.\nEnd its name in .csv or .parquet.`);
}
