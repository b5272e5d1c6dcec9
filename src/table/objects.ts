import { InputError } from "../errors.ts";
import { quoted } from "../wording.ts";
import type { ColumnBuilder } from "./column.ts";
import { LIMITS, tooDeep, tooLong } from "./limits.ts";
import { nameKey, type Sheet, type Unit } from "./sheet.ts";
import { SheetBuilder } from "./sheet-builder.ts";

/** A single value as a cell. A date at midnight UTC loses its time. */
export function cellText(value: unknown): string {
  if (typeof value === "string") return value;
  if (value === null || value === undefined || typeof value === "function" || Number.isNaN(value)) return "";
  if (value instanceof Date) {
    return Number.isNaN(value.getTime()) ? "" : value.toISOString().replace(/T00:00:00\.000Z|\.000(?=Z)/, "");
  }
  if (value instanceof Uint8Array) return Buffer.from(value).toString("hex");
  return String(value);
}

/** Whether a value has fields, unlike a date, a URL or a database's id, which know their own text. */
function isRecord(value: unknown): value is object {
  if (typeof value !== "object" || value === null) return false;
  const toText: unknown = Object.getPrototypeOf(value)?.toString;
  return !(Symbol.iterator in value) && (typeof toText !== "function" || toText.call(value) === "[object Object]");
}

function isList(value: unknown): value is Iterable<unknown> {
  return typeof value === "object" && value !== null && Symbol.iterator in value && !(value instanceof Uint8Array);
}

/** Turns objects into rows. A nested field becomes the column `address.city`, and a list's items share one cell. */
export class RecordCollector {
  private readonly sheet: SheetBuilder;
  private readonly byPath = new Map<string, ColumnBuilder>();
  private readonly byKey = new Map<string, ColumnBuilder>();
  private readonly cells = new Map<ColumnBuilder, string>();
  private place = 0;
  private valuesSeen = 0;

  constructor(name: string, unit: Unit) {
    this.sheet = new SheetBuilder(name, unit);
  }

  add(record: unknown, place: number): void {
    this.place = place;
    if (!isRecord(record)) {
      const found = isList(record) ? "a list" : record == null ? String(record) : quoted(cellText(record));
      throw new InputError(
        `${this.sheet.name} has ${found} on ${this.where()}.\nEach record must be an object, such as {"name": "Ada"}.`,
      );
    }
    this.addFields(Object.entries(record), place);
  }

  addFields(fields: [string, unknown][], place: number): void {
    this.place = place;
    this.valuesSeen = 0;
    for (const [key, value] of fields) this.flatten(value, key, 1, false);
    for (const [column, text] of this.cells) this.sheet.setText(column, text, place);
    this.cells.clear();
    this.sheet.endRow(place);
  }

  /** The column for a field, made on first sight. Records may differ in how they capitalise it. */
  column(path: string): ColumnBuilder {
    let column = this.byPath.get(path);
    if (!column) {
      column = this.byKey.get(nameKey(path)) ?? this.sheet.addColumn(path.trim() || "unnamed", this.place);
      this.byKey.set(nameKey(path), column);
      this.byPath.set(path, column);
    }
    return column;
  }

  finish(): Sheet {
    return withoutEmptyParents(this.sheet.finish());
  }

  private flatten(value: unknown, path: string, depth: number, inList: boolean): void {
    if (depth > LIMITS.nesting) throw tooDeep(this.sheet.name, this.where());
    if (++this.valuesSeen > LIMITS.rowBytes) throw tooLong(this.sheet.name, this.where(), "row");
    if (isRecord(value)) {
      for (const [key, inner] of Object.entries(value)) this.flatten(inner, `${path}.${key}`, depth + 1, inList);
    } else if (isList(value)) {
      this.column(path);
      for (const item of value) this.flatten(item, path, depth + 1, true);
    } else {
      this.put(this.column(path), cellText(value), inList);
    }
  }

  private put(column: ColumnBuilder, text: string, inList: boolean): void {
    const earlier = this.cells.get(column);
    if (earlier && text && !inList) {
      throw new InputError(
        `${this.sheet.name} has the field ${quoted(column.name)} twice on ${this.where()}.\n` +
          "Rename one: names must differ by more than case and padding.",
      );
    }
    this.cells.set(column, earlier && text ? `${earlier}; ${text}` : earlier || text);
  }

  private where(): string {
    return `${this.sheet.unit} ${this.place}`;
  }
}

/** A null where other records have an object is no column of its own. */
export function withoutEmptyParents(sheet: Sheet): Sheet {
  const parents = new Set(sheet.columns.flatMap(({ name }) => parentsOf(name)));
  return { ...sheet, columns: sheet.columns.filter(({ name, bytes }) => bytes.length > 0 || !parents.has(name)) };
}

function parentsOf(path: string): string[] {
  return [...path.matchAll(/\./g)].slice(0, LIMITS.nesting).map((dot) => path.slice(0, dot.index));
}
