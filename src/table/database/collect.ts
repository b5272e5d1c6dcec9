import { CsvTokenizer } from "../csv-tokenizer.ts";
import type { Sheet } from "../sheet.ts";
import { SheetBuilder } from "../sheet-builder.ts";

/** A table's columns in order, and those of its primary key. */
export interface Layout {
  columns: string[];
  key: string[];
}

/**
 * Collects rows that the database has written as CSV with no header. That gives each type the text of an export, and
 * is several times faster than a JavaScript value for each cell. Unlike in a file, a blank row is a record.
 */
export async function collectRows(name: string, { columns, key }: Layout, csv: AsyncIterable<Buffer>): Promise<Sheet> {
  const sheet = new SheetBuilder(name, "row");
  const builders = columns.map((column) => sheet.addColumn(column.trim(), 1));
  const tokenizer = new CsvTokenizer(name, ",", ({ bytes, bounds }) => {
    for (let i = 0; i < builders.length; i++) sheet.setBytes(builders[i], bytes, bounds[i], bounds[i + 1]);
    sheet.endRow(sheet.size + 1);
  });
  for await (const chunk of csv) tokenizer.write(chunk);
  tokenizer.end();
  return { ...sheet.finish(), primaryKey: key.length === 1 ? key[0].trim() : undefined };
}
