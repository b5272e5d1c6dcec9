import { PassThrough, Readable } from "node:stream";
import { ZipFile } from "yazl";
import { InputError } from "../errors.ts";
import { type MarkedCell, plainCell, type Segment, type Worksheet } from "../table/listing.ts";
import { quoted } from "../wording.ts";
import { DECLARATION, fixedParts, MAIN, MARKED, STYLE, sheetPart } from "./xlsx-parts.ts";

/** What a sheet of Excel's holds. */
const MOST = { rows: 1_048_576, columns: 16_384, characters: 32_767 };
const CHUNK_LENGTH = 1 << 16;
/** Columns are sized to their first rows, within widths that suit a screen. */
const WIDTH = { rows: 100, least: 10, most: 50, mostWrapped: 36 };

/** In points. */
const HEIGHT = { line: 15, mostLines: 12 };

/** The bytes of a workbook, made as they are written. Strings stay text, and headers are frozen. */
export async function* xlsxChunks(path: string, worksheets: Worksheet[]): AsyncGenerator<Uint8Array> {
  if (worksheets.some(({ header }) => header.length > MOST.columns))
    throw tooLarge(path, `more than ${count(MOST.columns)} columns`);
  const zip = new ZipFile();
  // A fixed time, so that the same table gives the same bytes.
  const entry = { mtime: new Date(2000, 0, 1), forceDosTimestamp: true };
  for (const [name, xml] of Object.entries(fixedParts(worksheets.map(({ title }) => title))))
    zip.addBuffer(Buffer.from(DECLARATION + xml), name, entry);
  const sheets = worksheets.map((worksheet) => Readable.from(sheetXml(path, worksheet), { objectMode: false }));
  const output = zip.outputStream.pipe(new PassThrough());
  for (const source of [...sheets, zip]) source.on("error", (error: Error) => output.destroy(error));
  for (const [at, sheet] of sheets.entries()) zip.addReadStream(sheet, `xl/${sheetPart(at)}.xml`, entry);
  zip.end();
  try {
    yield* output;
  } finally {
    for (const sheet of sheets) sheet.destroy();
  }
}

const textXml = (text: string) => `<t xml:space="preserve">${escaped(text)}</t>`;
const runXml = ({ text, differs }: Segment) => `<r>${differs ? MARKED : ""}${textXml(text)}</r>`;

function* sheetXml(path: string, worksheet: Worksheet): Generator<string> {
  const { header, rows, input } = worksheet;
  const letters = header.map((_, i) => columnLetters(i));
  const widths = header.map(() => WIDTH.least);
  const styles = header.map((_, i) => (!input ? STYLE.text : i === input.column ? STYLE.input : STYLE.wrapped));
  const widest = input ? WIDTH.mostWrapped : WIDTH.most;
  let line = 0;
  const rowXml = (row: readonly MarkedCell[]) => {
    if (++line > MOST.rows) throw tooLarge(path, `more than ${count(MOST.rows)} rows, counting the header`);
    let [xml, longest] = ["", 0];
    for (const [i, value] of row.entries()) {
      const text = String(plainCell(value));
      if (line <= WIDTH.rows) widths[i] = Math.min(widest, Math.max(widths[i], text.length + 2));
      longest = Math.max(longest, text.length);
      const cell = `<c r="${letters[i]}${line}"`;
      const styled = `${cell} s="${line === 1 ? STYLE.header : styles[i]}"`;
      if (typeof value === "number" && Number.isFinite(value))
        xml += `${cell}${input ? ` s="${STYLE.number}"` : ""}><v>${value}</v></c>`;
      else if (text.length > MOST.characters) {
        throw tooLarge(path, `over ${count(MOST.characters)} characters in ${quoted(header[i])} on row ${line}`);
      } else if (text !== "") {
        xml += `${styled} t="inlineStr"><is>${Array.isArray(value) ? value.map(runXml).join("") : textXml(text)}</is></c>`;
      } else if (i === input?.column) xml += `${styled}/>`;
    }
    // Not every spreadsheet fits a row to its wrapped cells by itself.
    const lines = input ? Math.min(HEIGHT.mostLines, Math.ceil(longest / (widest - 2))) : 1;
    return `<row r="${line}"${lines > 1 ? ` ht="${lines * HEIGHT.line}"` : ""}>${xml}</row>`;
  };

  let opened = false;
  const opening = () => (opened ? "" : sheetOpening(widths, input ? input.column + 1 : 0));
  let chunk = rowXml(header);
  for (const row of rows) {
    chunk += rowXml(row);
    if (chunk.length < CHUNK_LENGTH || line < WIDTH.rows) continue;
    yield opening() + chunk;
    [opened, chunk] = [true, ""];
  }
  yield opening() + chunk + sheetClosing(worksheet, Math.max(2, line));
}

function sheetOpening(widths: number[], frozenColumns: number): string {
  const columns = widths.map((width, i) => `<col min="${i + 1}" max="${i + 1}" width="${width}" customWidth="1"/>`);
  const pane = frozenColumns > 0 ? `xSplit="${frozenColumns}" activePane="bottomRight"` : 'activePane="bottomLeft"';
  return (
    `${DECLARATION}<worksheet ${MAIN}><sheetViews><sheetView workbookViewId="0">` +
    `<pane ySplit="1" topLeftCell="${columnLetters(frozenColumns)}2" ${pane} state="frozen"/></sheetView></sheetViews>` +
    `<cols>${columns.join("")}</cols><sheetData>`
  );
}

/** The list of choices refuses nothing, so that `y` and `n` can be typed too. */
function sheetClosing({ header, input, isGrouped }: Worksheet, lastLine: number): string {
  const cells = (first: number, last: number) => `sqref="${columnLetters(first)}2:${columnLetters(last)}${lastLine}"`;
  const lines =
    isGrouped &&
    `<conditionalFormatting ${cells(0, header.length - 1)}><cfRule type="expression" dxfId="0" priority="1">` +
      "<formula>$A2&lt;&gt;$A1</formula></cfRule></conditionalFormatting>";
  const list =
    input?.choices &&
    `<dataValidations count="1"><dataValidation type="list" allowBlank="1" ${cells(input.column, input.column)}>` +
      `<formula1>"${input.choices.join()}"</formula1></dataValidation></dataValidations>`;
  return `</sheetData>${lines || ""}${list ?? ""}</worksheet>`;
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
