/** Reads a folder of parts, as Spark, Hive, Dask and pyarrow write them, as one table. */
import { readdir, stat } from "node:fs/promises";
import { extname, join } from "node:path";
import { unescape as percentDecoded } from "node:querystring";
import { InputError } from "../errors.ts";
import { pace } from "../run.ts";
import type { ColumnBuilder } from "../table/column.ts";
import { fileError } from "../table/file-errors.ts";
import { withoutEmptyParents } from "../table/objects.ts";
import { nameKey, type Sheet } from "../table/sheet.ts";
import { SheetBuilder } from "../table/sheet-builder.ts";
import { listed, quoted } from "../wording.ts";
import { settleNames } from "./header.ts";
import type { ReadOptions } from "./options.ts";

interface Part {
  path: string;
  /** The columns and values that the names of its folders give, such as `country=NO`. */
  partition: [string, string][];
}

/** What Hive and Spark call the partition of missing values. */
const NO_VALUE = "__HIVE_DEFAULT_PARTITION__";
/** These formats keep deleted and replaced rows in their files, and only their log tells which. */
const TABLE_LOGS = ["_delta_log", ".hoodie"];

const notATable = (folder: string, why: string) =>
  new InputError(`${folder} is a folder, and ${why}.\nName one file, or a folder that holds only a table's parts.`);

/** Whether a name in a folder is that of a marker or a checksum, and of neither a part nor a partition. */
export const isPassedOver = (name: string): boolean => /^[._][^=]*$/.test(name);

async function findParts(folder: string, partition: Part["partition"]): Promise<Part[]> {
  const parts: Part[] = [];
  for (const name of (await readdir(folder)).sort()) {
    if (TABLE_LOGS.includes(name)) throw notATable(folder, `its ${name} says which rows count, but cannot be read`);
    const [, key, value] = /^([^=]+)=(.*)$/s.exec(name) ?? [];
    if (isPassedOver(name)) continue;
    const path = join(folder, name);
    const entry = await stat(path);
    if (!entry.isDirectory()) {
      if (entry.size > 0) parts.push({ path, partition });
    } else if (key) {
      const cell = value === NO_VALUE ? "" : percentDecoded(value);
      parts.push(...(await findParts(path, [...partition, [percentDecoded(key), cell]])));
    } else throw notATable(folder, `${quoted(name)} in it is not named like a partition, column=value`);
  }
  return parts;
}

/** The parts' rows in the order of their paths. A column that only some parts have is empty in the others. */
export async function readFolder(
  folder: string,
  options: ReadOptions,
  readPart: (path: string) => Promise<Sheet>,
): Promise<Sheet> {
  const parts = await findParts(folder, []).catch((error) => Promise.reject(fileError(error, folder, "read")));
  const kinds = [...new Set(parts.map(({ path }) => extname(path.toLowerCase().replace(/\.gz$/, ""))))];
  if (kinds.length === 0) throw notATable(folder, "holds no file with content");
  if (kinds.length > 1) throw notATable(folder, `holds files of several kinds: ${listed(kinds)}`);

  const table = new SheetBuilder(folder, "row");
  const byKey = new Map<string, ColumnBuilder>();
  const columnNamed = (name: string) => {
    const column = byKey.get(nameKey(name)) ?? table.addColumn(name, table.size + 1);
    byKey.set(nameKey(name), column);
    return column;
  };
  const step = pace({ signal: options.signal }, "reading", parts.length);
  let header: string | undefined;
  for (const [done, { path, partition }] of parts.entries()) {
    const read = await readPart(path);
    if (parts.length === 1 && partition.length === 0) return read;
    // A part with no header would lose its first record to one, unnoticed.
    const names = read.places?.header && JSON.stringify(read.columns.map(({ name }) => nameKey(name)).sort());
    header ??= names || undefined;
    if (names && names !== header) {
      throw new InputError(`${path} does not have the columns of ${parts[0].path}.\nEvery part needs the same header.`);
    }
    const { columns, size } = settleNames(read);
    const targets = columns.map(({ name }) => columnNamed(name));
    const constants = partition
      .map(([name, cell]) => ({ column: columnNamed(name), cell }))
      .filter(({ column }, i, all) => !targets.includes(column) && i === all.findIndex((one) => one.column === column));
    for (let row = 0; row < size; row++) {
      for (const [i, { codes, starts, bytes }] of columns.entries()) {
        table.setBytes(targets[i], bytes, starts[codes[row]], starts[codes[row] + 1]);
      }
      for (const { column, cell } of constants) table.setText(column, cell, table.size + 1);
      table.endRow(table.size + 1);
      if (row % 1024 === 0) await step(done);
    }
  }
  return withoutEmptyParents(table.finish());
}
