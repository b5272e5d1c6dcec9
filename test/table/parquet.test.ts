import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { parquetMetadata } from "hyparquet";
import { parquetWriteBuffer } from "hyparquet-writer";
import { describe, expect, test } from "vitest";
import { file, folder, read, readPath, refusal } from "./files.ts";
import { writeRows } from "./write-rows.ts";

const parquet = (columns, options = {}) => {
  const columnData = Object.entries(columns).map(([name, data]) => ({ name, data }));
  return Buffer.from(parquetWriteBuffer({ columnData, ...options }));
};

const NESTED = [
  { name: "root", num_children: 1 },
  { name: "at", repetition_type: "OPTIONAL", num_children: 1 },
  { name: "town", repetition_type: "OPTIONAL", type: "BYTE_ARRAY", converted_type: "UTF8" },
];

test("bytes, times of day and zoned times are written out", async () => {
  // Made-up values, saved by pyarrow.
  const { rows } = await readPath(join(import.meta.dirname, "fixtures/types.parquet"));
  expect(rows.map(Object.values)).toEqual([
    ["f001", "07:05:00", "17:00:00", "1991-07-09", "2001-01-02", "0.1; 2.3"],
    ["f101", "23:59:59.25", "00:00:00", "1991-07-09T01:30:00+09:00", "2001-01-01T21:30:00-03:30", ""],
    ["6162", "", "", "", "", ""],
  ]);
});

test("where the writer may not mark its text, only bytes that are no text are hexadecimal", async () => {
  const { rows } = await read(parquet({ key: [Buffer.from("Zoë"), Buffer.from([0xfe]), Buffer.from([0xff])] }));
  expect(rows.map(({ key }) => key)).toEqual(["Zoë", "fe", "ff"]);
});

describe("a forged count is refused", () => {
  // Thrift and Parquet's runs both write this many as 80808001, which leaves room for a far larger number.
  const whole = Buffer.from(
    parquetWriteBuffer({
      columnData: [{ name: "n", type: "INT32", data: Array(2 ** 20).fill(null) }],
      codec: "UNCOMPRESSED",
      rowGroupSize: 2 ** 20,
    }),
  );
  const footer = whole.length - 8 - whole.readUInt32LE(whole.length - 8);
  test.each([
    ["in a page's header", whole.indexOf("80808001", 0, "hex")],
    ["in a run of its levels", whole.lastIndexOf("80808001", footer, "hex")],
  ])("%s", async (_, at) => {
    const bytes = Buffer.from(whole);
    bytes.write("feffff7f", at, "hex");
    await expect(read(bytes)).rejects.toMatchObject(refusal(/claims more values/));
  });
});

test("a group with fewer than no fields is refused", async () => {
  const bytes = parquet({ at: [{ town: "Ely" }] }, { schema: NESTED });
  // After the name "at" comes its count of fields, and Thrift writes -1 as 1.
  bytes[bytes.indexOf("at\x15\x02") + 3] = 1;
  await expect(read(bytes)).rejects.toMatchObject(refusal(/schema is impossible/));
});

test("one large row group can be stopped before all its pages are decoded", async () => {
  const cells = Array.from({ length: 400_000 }, (_, i) => `value ${i}`);
  const bytes = parquet({ cells }, { rowGroupSize: cells.length, pageSize: 1 << 14 });
  const controller = new AbortController();
  const { decode } = TextDecoder.prototype;
  let decoded = 0;
  TextDecoder.prototype.decode = function (...given) {
    if (++decoded === 1000) setImmediate(() => controller.abort("enough"));
    return decode.apply(this, given);
  };
  try {
    await expect(readPath(file(bytes), { signal: controller.signal })).rejects.toBe("enough");
  } finally {
    TextDecoder.prototype.decode = decode;
  }
  expect(decoded).toBeLessThan(cells.length);
});

test("a result with no rows has the types of one with rows", async () => {
  const types = async (rows) => {
    const path = join(folder(), "out.parquet");
    await writeRows(path, ["cluster_id", "left_id", "score"], rows);
    return parquetMetadata(new Uint8Array(readFileSync(path)).buffer).schema.map(({ type }) => type);
  };
  expect(await types([])).toEqual(await types([[1, "a", 0.5]]));
});

describe("a folder of parts", () => {
  function readParts(files) {
    const place = folder();
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(place, name)), { recursive: true });
      writeFileSync(join(place, name), content);
    }
    return readPath(place);
  }

  test("is one table, with the columns of all parts and of their partitions", async () => {
    const { rows } = await readParts({
      _SUCCESS: "",
      "town=St%2E Ives/.part-0.snappy.parquet.crc": "crc",
      "town=St%2E Ives/part-0.snappy.parquet": parquet({ id: ["1"] }),
      "town=__HIVE_DEFAULT_PARTITION__/part-0.snappy.parquet": parquet({ name: ["Bo"], id: ["2"] }),
    });
    expect(rows).toEqual([
      { id: "1", town: "St. Ives", name: "" },
      { id: "2", town: "", name: "Bo" },
    ]);
  });

  test.each([
    [{ "part-0.csv": "id,name\n1,Ann\n", "part-1.csv": "", "part-2.csv.gz": gzipSync("name,id\nBo,2\n") }],
    [{ "part-0.json": '{"id":1,"name":"Ann"}\n', "part-1.json": '{"id":2,"name":"Bo"}\n' }],
  ])("may hold text: case %#", async (files) => {
    expect((await readParts(files)).rows).toEqual([
      { id: "1", name: "Ann" },
      { id: "2", name: "Bo" },
    ]);
  });

  test.each([
    [{ "part-0.csv": "1,Ann\n", "part-1.csv": "2,Bo\n" }, /same header/],
    [{ "a.csv": "id\n1\n", "notes.md": "x" }, /several kinds/],
    [{ "a.csv": "id\n1\n", "old/a.csv": "id\n1\n" }, /"old".*partition/],
    [{ "a.parquet": parquet({ id: ["1"] }), "_delta_log/0.json": "{}" }, /_delta_log/],
  ])("is refused if rows could be lost or added: case %#", async (files, message) => {
    await expect(readParts(files)).rejects.toMatchObject(refusal(message));
  });
});
