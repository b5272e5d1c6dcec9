import { type Compressors, type FileMetaData, parquetMetadata, parquetSchema, type SchemaTree } from "hyparquet";
import { assembleNested } from "hyparquet/src/assemble.js";
import { DEFAULT_PARSERS } from "hyparquet/src/convert.js";
import { markGeoColumns } from "hyparquet/src/geoparquet.js";
import { getSchemaPath } from "hyparquet/src/schema.js";
import { compressors } from "hyparquet-compressors";
import { pace } from "../../run.ts";
import { checkUnpacked, LIMITS, tooPacked } from "../../table/limits.ts";
import { RecordCollector } from "../../table/objects.ts";
import type { Sheet } from "../../table/sheet.ts";
import { parseExactly } from "../json.ts";
import type { ReadOptions } from "../options.ts";
import { readChunk } from "./pages.ts";
import { valueConverters } from "./values.ts";

/** Few enough to be turned into cells within milliseconds. */
const BATCH_ROWS = 1024;

const parsers = {
  ...DEFAULT_PARSERS,
  jsonFromBytes: (json: Uint8Array) => json && parseExactly(Buffer.from(json).toString()),
};

/** Reads a Parquet file a row group at a time, and lets the event loop turn between its pages. */
export async function readParquet(name: string, bytes: Buffer, options: ReadOptions): Promise<Sheet> {
  const file = new Uint8Array(bytes).buffer;
  const metadata = parquetMetadata(file, { geoparquet: false });
  // The library's search for geometries never ends on such a count, so it comes after this check.
  if (metadata.schema.some(({ num_children = 0 }) => num_children < 0)) throw new Error("its schema is impossible");
  markGeoColumns(metadata.schema, metadata.key_value_metadata);
  checkDeclaredSize(name, metadata, bytes.length);
  const schema = parquetSchema(metadata);
  const converters = valueConverters(schema, metadata);
  const records = new RecordCollector(name, "row");
  for (const { element } of schema.children) records.column(element.name);
  const codecs = countingCodecs(name, bytes.length);

  const step = pace({ signal: options.signal }, "reading", Number(metadata.num_rows));
  let done = 0;
  for (const group of metadata.row_groups) {
    const size = Number(group.num_rows);
    const leaves: Leaf[] = [];
    for (const { meta_data: chunk, file_path } of size > 0 ? group.columns : []) {
      if (!chunk || file_path) throw new Error("a column is encrypted, or lies in another file");
      const schemaPath = getSchemaPath(metadata.schema, chunk.path_in_schema);
      const { element, path } = schemaPath[schemaPath.length - 1];
      const decoder = { ...chunk, pathInSchema: path, element, schemaPath, parsers, compressors: codecs, utf8: false };
      const values = await readChunk(file, chunk, decoder, () => step(done));
      if (values.length < size) throw new Error("a column has too few values");
      leaves.push({ path, values, convert: converters.get(element) });
    }
    for (let first = 0; first < size; first += BATCH_ROWS) {
      const end = Math.min(size, first + BATCH_ROWS);
      const fields = schema.children.map((field) => cellsOf(field, leaves, first, end));
      for (let i = 0; i < end - first; i++) {
        records.addFields(
          schema.children.map(({ element }, field) => [element.name, fields[field][i] ?? ""]),
          ++done,
        );
      }
      await step(done);
    }
  }
  return records.finish();
}

/** A column as the file stores it: for each row a value, or lists of them. */
interface Leaf {
  path: string[];
  values: unknown[];
  convert: ((value: unknown) => unknown) | undefined;
}

/** Some rows of a top-level field, put together from its leaves. */
function cellsOf(field: SchemaTree, leaves: Leaf[], first: number, end: number): ArrayLike<unknown> {
  const parts = new Map<string, unknown[]>();
  for (const { path, values, convert } of leaves) {
    if (path[0] !== field.element.name) continue;
    const converted = (value: unknown): unknown =>
      Array.isArray(value) ? value.map(converted) : value === null || value === undefined ? value : convert?.(value);
    parts.set(path.join("."), convert ? values.slice(first, end).map(converted) : values.slice(first, end));
  }
  if (field.children.length > 0) assembleNested(parts, field, parsers);
  const cells = parts.get(field.element.name);
  if (!cells) throw new Error("a column is missing");
  return cells;
}

/** A few bytes can stand for any number of equal cells. */
function checkDeclaredSize(name: string, { row_groups }: FileMetaData, packed: number): void {
  let unpacked = 0;
  let cells = 0;
  for (const { columns, num_rows } of row_groups) {
    cells += columns.length === 0 ? Number(num_rows) : 0;
    for (const { meta_data } of columns) {
      unpacked += Number(meta_data?.total_uncompressed_size ?? 0);
      cells += Math.max(Number(num_rows), Number(meta_data?.num_values ?? 0));
    }
  }
  checkUnpacked(name, packed, unpacked);
  if (cells > Math.max(LIMITS.freeCells, packed * LIMITS.inflation)) throw tooPacked(name);
}

/** Pages state their own size, which need not be what the footer declared. */
function countingCodecs(name: string, packed: number): Compressors {
  let unpacked = 0;
  const counting = Object.entries(compressors).map(([codec, unpack]) => [
    codec,
    (input: Uint8Array, length: number) => {
      unpacked += length;
      checkUnpacked(name, packed, unpacked);
      return unpack(input, length);
    },
  ]);
  return Object.fromEntries(counting);
}
