import { type Column, columnOf, valueReader } from "./column.ts";

/** A table as the stages see it: plain data that can be posted to a thread. */
export interface Sheet {
  /** What messages call it: the file's name, or "the left table". */
  name: string;
  size: number;
  columns: Column[];
}

/** A table read by `readTable`. Iterate it for its rows as plain objects. */
export class Table implements Iterable<Record<string, string>> {
  /** @internal */
  constructor(readonly sheet: Sheet) {}

  get size(): number {
    return this.sheet.size;
  }

  get columns(): string[] {
    return this.sheet.columns.map((column) => column.name);
  }

  *[Symbol.iterator](): Iterator<Record<string, string>> {
    const { columns, size } = this.sheet;
    const readers = columns.map(valueReader);
    for (let row = 0; row < size; row++) {
      yield Object.fromEntries(columns.map((column, i) => [column.name, readers[i](column.codes[row])]));
    }
  }
}

/** A table from `readTable`, or any array of plain objects. */
export type TableInput = Table | readonly object[];

export function toSheet(input: TableInput, name: string): Sheet {
  if (input instanceof Table) return input.sheet;
  const rows = input.map((row) => new Map(Object.entries(row)));
  const names = new Set(rows.flatMap((row) => [...row.keys()]));
  const cells = (key: string) => rows.map((row) => String(row.get(key) ?? ""));
  return { name, size: rows.length, columns: [...names].map((key) => columnOf(key, cells(key))) };
}

/** Finds a column whatever the case or padding of its name. */
export function findColumn(sheet: Sheet, name: string): Column | undefined {
  const key = (text: string) => text.trim().normalize("NFC").toLowerCase();
  return sheet.columns.find((c) => c.name === name) ?? sheet.columns.find((c) => key(c.name) === key(name));
}
