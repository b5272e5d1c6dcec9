import { posix } from "node:path";
import { InputError } from "../../../errors.ts";
import { cellText } from "../../objects.ts";
import { attribute, scanXml } from "./xml.ts";
import type { Zip } from "./zip.ts";

/** What the cells of an xlsx file refer to. */
export interface Workbook {
  sheets: { title: string; path: string; hidden: boolean }[];
  strings: string[];
  /** For each style, how it writes a number. */
  numberStyles: ((number: string) => string)[];
}

export async function openWorkbook(name: string, zip: Zip): Promise<Workbook> {
  if (!zip.has("xl/workbook.xml")) {
    throw new InputError(`${name} is a zip archive, but no xlsx workbook.\nUnpack it, or save it as .xlsx or CSV.`);
  }
  const parts: { id?: string; type: string; path: string }[] = [];
  await scanXml(name, zip.read("xl/_rels/workbook.xml.rels"), (tag, attributes) => {
    if (tag !== "Relationship") return;
    const path = posix.resolve("/xl", attribute(attributes, "Target") ?? "").slice(1);
    parts.push({ id: attribute(attributes, "Id"), type: posix.basename(attribute(attributes, "Type") ?? ""), path });
  });
  const partOf = (type: string) => zip.read(parts.find((part) => part.type === type)?.path ?? `xl/${type}.xml`);
  const worksheets = new Map(parts.filter(({ type }) => type === "worksheet").map(({ id, path }) => [id, path]));

  const sheets: Workbook["sheets"] = [];
  let from1904 = false;
  await scanXml(name, zip.read("xl/workbook.xml"), (tag, attributes) => {
    if (tag === "workbookPr") from1904 = /^(1|true)$/.test(attribute(attributes, "date1904") ?? "");
    const path = tag === "sheet" && worksheets.get(attribute(attributes, "id"));
    const hidden = /hidden/i.test(attribute(attributes, "state") ?? "");
    if (path) sheets.push({ title: attribute(attributes, "name") ?? "", path, hidden });
  });

  const strings: string[] = [];
  const text = new CellText();
  await scanXml(name, partOf("sharedStrings"), (tag, _, after) => {
    if (tag === "/si") strings.push(text.take());
    else text.hear(tag, after);
  });

  const formats = await numberFormats(name, partOf("styles"));
  return { sheets, strings, numberStyles: formats.map((format) => numberStyle(format, from1904)) };
}

/** Gathers a string from its runs, without the reading aids that Japanese text carries. */
export class CellText {
  private text = "";
  private phonetic = false;

  hear(tag: string, after: string): void {
    if (tag === "rPh" || tag === "/rPh") this.phonetic = tag === "rPh";
    else if ((tag === "t" || tag === "v") && !this.phonetic) this.text += after;
  }

  take(): string {
    const { text } = this;
    this.text = "";
    return text.replace(/_x([0-9A-Fa-f]{4})_/g, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
  }
}

/** The format code of each style. */
async function numberFormats(name: string, styles: AsyncIterable<Buffer>): Promise<string[]> {
  const custom = new Map<number, string>();
  const formats: string[] = [];
  let inCellStyles = false;
  await scanXml(name, styles, (tag, attributes) => {
    const id = Number(attribute(attributes, "numFmtId"));
    if (tag === "numFmt") custom.set(id, attribute(attributes, "formatCode") ?? "");
    else if (tag === "cellXfs" || tag === "/cellXfs") inCellStyles = tag === "cellXfs";
    else if (tag === "xf" && inCellStyles) formats.push(custom.get(id) ?? builtInFormat(id));
  });
  return formats;
}

/** Of the formats that files only name by number, just the kind matters. */
function builtInFormat(id: number): string {
  const within = (low: number, high: number) => id >= low && id <= high;
  if (within(18, 21) || within(32, 33) || within(45, 47)) return "h:mm:ss";
  return within(14, 22) || within(27, 36) || within(50, 58) ? "yyyy-mm-dd" : "";
}

const DAY_SECONDS = 86_400;

function numberStyle(format: string, from1904: boolean): (number: string) => string {
  // Excel keeps the leading zeros of a postcode only in its format.
  if (/^0{2,30}$/.test(format))
    return (number) => (/^\d+$/.test(number) ? number.padStart(format.length, "0") : plainNumber(number));
  const letters = format.slice(0, 255).replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general/gi, "");
  if (/[yd]|mmm/i.test(letters)) return (number) => isoDate(Number(number), from1904) || number;
  return /[hs]/i.test(letters) ? (number) => clockTime(Number(number)) : plainNumber;
}

/** Excel writes 19.99 as 19.989999999999998. Whole numbers stay as written, since they may be ids. */
export function plainNumber(number: string): string {
  if (/^-?\d+$/.test(number) || !Number.isFinite(Number(number))) return number;
  const value = Number(number);
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(15)));
}

function isoDate(serial: number, from1904: boolean): string {
  // Excel counts a 29 February 1900 that never was.
  const daysTo1970 = from1904 ? 24_107 : serial < 60 ? 25_568 : 25_569;
  return cellText(new Date(Math.round((serial - daysTo1970) * DAY_SECONDS) * 1000)).replace("Z", "");
}

function clockTime(days: number): string {
  const seconds = Math.round(Math.abs(days) * DAY_SECONDS);
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  return (days < 0 ? "-" : "") + parts.map((part) => String(part).padStart(2, "0")).join(":");
}
