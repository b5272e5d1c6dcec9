import { posix } from "node:path";
import { InputError } from "../../errors.ts";
import { builtInFormat, type NumberStyle, numberStyle } from "./number-format.ts";
import { localName, scanXml, type XmlListener } from "./xml.ts";
import type { Zip } from "./zip.ts";

/** What the cells of an xlsx file refer to. */
export interface Workbook {
  sheets: { title: string; path: string; hidden: boolean }[];
  strings: string[];
  /** For each style, how it writes a number. */
  numberStyles: NumberStyle[];
  /** Whether its writer left the formulas for a spreadsheet to work out. */
  uncalculated: boolean;
}

const isTrue = (flag = "") => flag === "1" || flag === "true";

export async function openWorkbook(name: string, zip: Zip): Promise<Workbook> {
  const main = (await relatedParts(name, zip, "")).find(({ type }) => type === "officeDocument");
  const path = main?.path ?? "xl/workbook.xml";
  if (zip.has("content.xml") && zip.has("mimetype")) throw otherFormat(name, "an OpenDocument file (.ods)");
  if (path.endsWith(".bin")) throw otherFormat(name, "a binary Excel workbook (.xlsb)");

  const parts = await relatedParts(name, zip, path);
  const partOf = (type: string) =>
    zip.read(parts.find((part) => part.type === type)?.path ?? posix.join(posix.dirname(path), `${type}.xml`));
  const worksheets = new Map(parts.filter(({ type }) => type === "worksheet").map(({ id, path }) => [id, path]));

  const sheets: Workbook["sheets"] = [];
  let [isWorkbook, from1904, uncalculated] = [false, false, false];
  await scanXml(name, zip.read(path), {
    open(tag, attributes) {
      if (tag === "workbook") isWorkbook = true;
      // Excel 2013 adds a second `workbookPr`, in another namespace and without the flag.
      else if (tag === "workbookPr") from1904 ||= isTrue(attributes.date1904);
      else if (tag === "calcPr") uncalculated = isTrue(attributes.fullCalcOnLoad);
      else if (tag === "sheet") {
        const path = worksheets.get(Object.entries(attributes).find(([key]) => localName(key) === "id")?.[1]);
        if (path) sheets.push({ title: attributes.name ?? "", path, hidden: /hidden/i.test(attributes.state ?? "") });
      }
    },
  });
  if (!isWorkbook) {
    throw new InputError(`${name} is a zip archive, but no xlsx workbook.\nUnpack it, or save it as .xlsx or CSV.`);
  }

  const strings: string[] = [];
  const text = new CellText();
  await scanXml(name, partOf("sharedStrings"), {
    open: (tag) => text.open(tag),
    close: (tag, inner) => (tag === "si" ? strings.push(text.take()) : text.close(tag, inner)),
  });
  return { sheets, strings, uncalculated, numberStyles: await numberStyles(name, partOf("styles"), from1904) };
}

function otherFormat(name: string, kind: string): InputError {
  return new InputError(`${name} is ${kind}.\nOpen it in Excel or LibreOffice, and save it as .xlsx or CSV.`);
}

/** The parts that a part refers to, or with an empty path those that the archive does. */
async function relatedParts(name: string, zip: Zip, path: string) {
  const folder = posix.dirname(path);
  const parts: { id?: string; type: string; path: string }[] = [];
  await scanXml(name, zip.read(posix.join(folder, "_rels", `${posix.basename(path)}.rels`)), {
    open(tag, { Id, Type = "", Target = "" }) {
      if (tag !== "Relationship") return;
      parts.push({ id: Id, type: posix.basename(Type), path: posix.resolve("/", folder, Target).slice(1) });
    },
  });
  return parts;
}

/** Gathers a string from its runs, without the reading aids that Japanese text carries. */
export class CellText implements XmlListener {
  private text = "";
  private phonetic = false;

  open(tag: string): void {
    if (tag === "rPh") this.phonetic = true;
  }

  close(tag: string, text: string): void {
    if (tag === "rPh") this.phonetic = false;
    else if ((tag === "t" || tag === "v") && !this.phonetic) this.text += text;
  }

  take(): string {
    const { text } = this;
    this.text = "";
    return text.replace(/_x([0-9A-Fa-f]{4})_/g, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
  }
}

async function numberStyles(name: string, xml: AsyncIterable<Buffer>, from1904: boolean): Promise<NumberStyle[]> {
  const byId = new Map<number, NumberStyle>();
  const styles: NumberStyle[] = [];
  let inCellStyles = false;
  await scanXml(name, xml, {
    open(tag, { numFmtId, formatCode = "" }) {
      const id = Number(numFmtId);
      if (tag === "numFmt") byId.set(id, numberStyle(formatCode, from1904));
      else if (tag === "cellXfs") inCellStyles = true;
      else if (tag === "xf" && inCellStyles) {
        const style = byId.get(id) ?? numberStyle(builtInFormat(id), from1904);
        byId.set(id, style);
        styles.push(style);
      }
    },
    close(tag) {
      if (tag === "cellXfs") inCellStyles = false;
    },
  });
  return styles;
}
