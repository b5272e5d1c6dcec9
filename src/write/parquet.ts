import { ByteWriter, ParquetWriter, schemaFromColumnData } from "hyparquet-writer";

import type { Listing, Row } from "../table/listing.ts";

const GROUP_ROWS = 50_000;

/** The bytes of a Parquet file, a row group at a time. The first group settles each column's type. */
export function* parquetChunks(
  header: string[],
  rows: Iterable<Row>,
  numbers: Listing["numbers"] = {},
): Generator<Uint8Array> {
  const bytes = new ByteWriter();
  const drain = () => {
    const chunk = bytes.getBytes().slice();
    bytes.index = 0;
    return chunk;
  };
  let types: ColumnType[] | undefined;
  let file: ParquetWriter | undefined;
  for (const group of groupsOf(rows)) {
    types ??= header.map((name, i) =>
      Object.hasOwn(numbers, name)
        ? DECLARED[numbers[name]]
        : typeOf(
            name,
            group.map((row) => row[i]),
          ),
    );
    const columnData = types.map((type, i) => ({
      name: header[i],
      type,
      data: group.map((row) => (row[i] === "" && type !== "STRING" ? null : CASTS[type](row[i]))),
    }));
    file ??= new ParquetWriter({ writer: bytes, schema: schemaFromColumnData({ columnData }) });
    file.write({ columnData, rowGroupSize: GROUP_ROWS });
    yield drain();
  }
  file?.finish();
  yield drain();
}

const CASTS = { STRING: String, DOUBLE: Number, INT64: BigInt };
type ColumnType = keyof typeof CASTS;

const DECLARED = { integer: "INT64", real: "DOUBLE" } as const;

/** A result with no rows must have the types of one with rows, or the two cannot be read together. */
const NUMERIC_OUTPUTS = new Map<string, ColumnType>([
  ["score", "DOUBLE"],
  ["cluster_id", "INT64"],
]);

/** Only ids are taken for integers: scores that are all 1 so far may not stay so. */
function typeOf(name: string, values: Row): ColumnType {
  if (values.length === 0) return NUMERIC_OUTPUTS.get(name) ?? "STRING";
  if (values.some((value) => typeof value === "string")) return "STRING";
  return name.endsWith("id") && values.every(Number.isInteger) ? "INT64" : "DOUBLE";
}

/** There is always a last group, if only an empty one. */
function* groupsOf(rows: Iterable<Row>): Generator<Row[]> {
  let group: Row[] = [];
  for (const row of rows) {
    if (group.push([...row]) < GROUP_ROWS) continue;
    yield group;
    group = [];
  }
  yield group;
}
