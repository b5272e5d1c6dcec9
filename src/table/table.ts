import { InputError } from "../errors.ts";
import { valueReader } from "./column.ts";
import { RecordCollector } from "./objects.ts";
import type { Sheet } from "./sheet.ts";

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
  if (!Array.isArray(input)) {
    throw new InputError(`${name} is not a table.\nPass an array of plain objects, or await readTable(path).`);
  }
  const records = new RecordCollector(name, "record");
  for (let row = 0; row < input.length; row++) records.add(input[row], row + 1);
  return records.finish();
}
