import {
  type ColumnData,
  type Compressors,
  type FileMetaData,
  parquetMetadata,
  parquetRead,
  parquetSchema,
  type SchemaElement,
} from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { pace } from "../../run.ts";
import { checkUnpacked, LIMITS, tooPacked } from "../limits.ts";
import { RecordCollector } from "../objects.ts";
import type { Sheet } from "../table.ts";
import { parseExactly } from "./json.ts";
import type { ReadOptions } from "./options.ts";

/** Reads a Parquet file a row group at a time. */
export async function readParquet(name: string, bytes: Buffer, options: ReadOptions): Promise<Sheet> {
  const file = new Uint8Array(bytes).buffer;
  const metadata = parquetMetadata(file);
  checkDeclaredSize(name, metadata, bytes.length);

  const fields = parquetSchema(metadata).children.map(({ element }) => ({
    name: element.name,
    exact: exactReader(element),
  }));
  const records = new RecordCollector(name, "row");
  for (const field of fields) records.column(field.name);
  const reading = {
    file,
    metadata,
    compressors: countingCodecs(name, bytes.length),
    parsers: { jsonFromBytes: (json: Uint8Array) => json && parseExactly(Buffer.from(json).toString()) },
  };

  const step = pace({ signal: options.signal }, "reading", Number(metadata.num_rows));
  let done = 0;
  for (const group of metadata.row_groups) {
    const [rowStart, rowEnd] = [done, done + Number(group.num_rows)];
    const columns = new Map(fields.map(({ name }) => [name, new Array<unknown>(rowEnd - rowStart)]));
    const onChunk = ({ columnName, columnData, rowStart: first }: ColumnData) => {
      const cells = columns.get(columnName) ?? [];
      for (let i = 0; i < columnData.length; i++) cells[first - rowStart + i] = columnData[i];
    };
    await parquetRead({ ...reading, rowStart, rowEnd, onChunk });
    while (done < rowEnd) {
      const row = fields.map(({ name, exact }): [string, unknown] => {
        const cell = columns.get(name)?.[done - rowStart];
        return [name, cell === null || cell === undefined ? "" : exact(cell)];
      });
      records.addFields(row, ++done);
      if (done % 1024 === 0) await step(done);
    }
  }
  return records.finish();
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

/** Gives decimals all their digits, and floats no more than theirs. Turns off the library's rounding of decimals. */
function exactReader(element: SchemaElement): (value: unknown) => unknown {
  if (element.repetition_type === "REPEATED") return (value) => value;
  if (element.type === "FLOAT") return (value) => shortestFloat(Number(value));
  if (element.converted_type !== "DECIMAL" || element.type === "BYTE_ARRAY") return (value) => value;
  element.converted_type = undefined;
  return (value) => decimalText(value, element.scale ?? 0);
}

function shortestFloat(value: number): number {
  const roundings = [6, 7, 8].map((digits) => Number(value.toPrecision(digits)));
  return roundings.find((rounded) => Math.fround(rounded) === value) ?? Number(value.toPrecision(9));
}

function decimalText(value: unknown, scale: number): string {
  const whole =
    value instanceof Uint8Array
      ? BigInt.asIntN(value.length * 8, BigInt(`0x0${Buffer.from(value).toString("hex")}`))
      : BigInt(String(value));
  const digits = String(whole < 0n ? -whole : whole).padStart(scale + 1, "0");
  return (whole < 0n ? "-" : "") + (scale > 0 ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits);
}
