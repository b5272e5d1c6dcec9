/** hyparquet decodes a whole column at once, and believes the counts in its pages. This gives it one checked page at a time. */
import type { ColumnMetaData, DecodedArray } from "hyparquet";
import { parquetHeader, readPage } from "hyparquet/src/column.js";
import { convert } from "hyparquet/src/convert.js";
import { decompressPage } from "hyparquet/src/datapage.js";
import { getMaxDefinitionLevel, getMaxRepetitionLevel } from "hyparquet/src/schema.js";
import { readVarInt } from "hyparquet/src/thrift.js";

type Decoder = Parameters<typeof readPage>[2];
type Header = ReturnType<typeof parquetHeader>;

const readerOf = (bytes: Uint8Array) => ({
  view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length),
  offset: 0,
});

const forged = () => new Error("a page claims more values than its column has");

/** The value of each row in one column of a row group. `pause` is awaited after each page. */
export async function readChunk(
  file: ArrayBuffer,
  chunk: ColumnMetaData,
  decoder: Decoder,
  pause: () => unknown,
): Promise<unknown[]> {
  const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
  const bytes = new Uint8Array(file).subarray(start, start + Number(chunk.total_compressed_size));
  const reader = readerOf(bytes);
  const rows: unknown[] = [];
  let dictionary: DecodedArray | undefined;
  for (let left = Number(chunk.num_values); left > 0 && reader.offset < bytes.length - 1; await pause()) {
    const header = parquetHeader(reader);
    if (!(header.compressed_page_size >= 0)) throw new Error("a page has no size");
    const packed = bytes.subarray(reader.offset, reader.offset + header.compressed_page_size);
    reader.offset += header.compressed_page_size;
    const page = unpack(packed, header, decoder);

    const isDictionary = header.type === "DICTIONARY_PAGE";
    const own = header.type === "DATA_PAGE" ? header.data_page_header : header.data_page_header_v2;
    const count = (isDictionary ? header.dictionary_page_header : own)?.num_values ?? -1;
    // A dictionary's entries take a bit each, at least.
    if (!(count >= 0 && count <= (isDictionary ? page.length * 8 : left))) throw forged();
    if (!isDictionary) checkRuns(page, header, count, decoder);

    const plain = { ...header, compressed_page_size: page.length, uncompressed_page_size: page.length };
    const { data = [] } = readPage(readerOf(page), plain, { ...decoder, codec: "UNCOMPRESSED" }, dictionary, rows, 0);
    if (isDictionary) dictionary = convert(data, decoder);
    else {
      left -= count;
      if (data !== rows) for (const value of data) rows.push(value);
    }
  }
  return rows;
}

/** A page of the second version leaves its levels unpacked, before its values. */
function unpack(packed: Uint8Array, header: Header, { codec, compressors }: Decoder): Uint8Array {
  const v2 = header.type === "DATA_PAGE_V2" ? header.data_page_header_v2 : undefined;
  const levels = v2 ? v2.repetition_levels_byte_length + v2.definition_levels_byte_length : 0;
  const size = header.uncompressed_page_size - levels;
  if (!(size >= 0)) throw new Error("a page has no size");
  if (v2?.is_compressed === false) return packed;
  // The LZ4 decoder fails on an empty page, such as the dictionary of a column of nulls.
  if (size === 0) return packed.subarray(0, levels);
  const values = decompressPage(packed.subarray(levels), size, codec, compressors);
  return levels === 0 ? values : Buffer.concat([packed.subarray(0, levels), values]);
}

/** Writers fill up their last run of packed values, though not by this many. */
const RUN_PADDING = 4096;

/** Levels, dictionary indexes and booleans come in runs, each of which states its own length. */
function checkRuns(page: Uint8Array, header: Header, count: number, { schemaPath, type }: Decoder): void {
  const v2 = header.type === "DATA_PAGE_V2" ? header.data_page_header_v2 : undefined;
  if (v2 && !(v2.num_nulls >= 0)) throw forged();
  const reader = readerOf(page);
  const lengthPrefix = () => {
    reader.offset += 4;
    return reader.view.getUint32(reader.offset - 4, true);
  };
  const scan = (width: number, length: number) => {
    const end = reader.offset + length;
    let seen = 0;
    while (seen < count && reader.offset < end) {
      const run = readVarInt(reader) >>> 0;
      const values = run & 1 ? (run >>> 1) * 8 : run >>> 1;
      seen += values;
      if (seen > count + RUN_PADDING) throw forged();
      reader.offset += Math.ceil(((run & 1 ? values : 1) * width) / 8);
    }
    reader.offset = end;
    return seen;
  };
  const levels = [
    [getMaxRepetitionLevel(schemaPath), v2?.repetition_levels_byte_length],
    [getMaxDefinitionLevel(schemaPath), v2?.definition_levels_byte_length],
  ];
  for (const [most, length] of levels) {
    if (!most) reader.offset += length ?? 0;
    else if (scan(32 - Math.clz32(most), length ?? lengthPrefix()) < count) throw forged();
  }
  const encoding = (v2 ?? header.data_page_header)?.encoding ?? "";
  if (!/^RLE|DICTIONARY$/.test(encoding) || reader.offset >= page.length) return;
  if (type === "BOOLEAN") lengthPrefix();
  const width = type === "BOOLEAN" ? 1 : page[reader.offset++];
  scan(width, page.length - reader.offset);
}
