import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { workspace } from "../../support/cli.ts";

/** A toy encoder's vector for each token. Its network only looks them up, so results can be worked out on paper. */
const VECTORS = {
  "[UNK]": [0, 0, 0],
  "[CLS]": [0, 0, 1],
  "[SEP]": [0, 0, 3],
  red: [3, 0, 0],
  kettle: [0, 2, 0],
};

const varint = (n: number): number[] => (n < 128 ? [n] : [(n & 127) | 128, ...varint(n >>> 7)]);

/** One field of a protocol buffer, the format of ONNX files. */
function field(tag: number, ...parts: (number | string | Uint8Array)[]): Buffer {
  if (typeof parts[0] === "number") return Buffer.from([...varint(tag << 3), ...varint(parts[0])]);
  const body = Buffer.concat(parts.map((part) => Buffer.from(part as string)));
  return Buffer.concat([Buffer.from([...varint((tag << 3) | 2), ...varint(body.length)]), body]);
}

export const toyTable = (vectors: Record<string, number[]> = VECTORS) =>
  Buffer.from(Float32Array.from(Object.values(vectors).flat()).buffer);

/** An ONNX model with one node: vectors = Gather(table, input). With `external`, the table lies in that file. */
export function toyNetwork(
  input = "input_ids",
  vectors: Record<string, number[]> = VECTORS,
  external?: string,
): Buffer {
  const [FLOAT, INT64] = [1, 7];
  const rows = Object.values(vectors);
  const numbers = external
    ? [field(13, field(1, "location"), field(2, external)), field(14, 1)]
    : [field(9, toyTable(vectors))];
  const value = (name: string, type: number) => [field(1, name), field(2, field(1, field(1, type)))];
  const graph = [
    field(1, field(1, "table"), field(1, input), field(2, "vectors"), field(4, "Gather")),
    field(2, "toy"),
    field(5, field(1, rows.length), field(1, rows[0].length), field(2, FLOAT), field(8, "table"), ...numbers),
    field(11, ...value(input, INT64)),
    field(12, ...value("vectors", FLOAT)),
  ];
  return Buffer.concat([field(1, 8), field(7, ...graph), field(8, field(2, 17))]);
}

const tokenizerOf = (vectors) => ({
  added_tokens: [],
  normalizer: null,
  pre_tokenizer: { type: "BertPreTokenizer" },
  post_processor: { type: "BertProcessing", cls: ["[CLS]", 1], sep: ["[SEP]", 2] },
  decoder: null,
  model: {
    type: "WordPiece",
    unk_token: "[UNK]",
    continuing_subword_prefix: "##",
    vocab: Object.fromEntries(Object.keys(vectors).map((token, id) => [token, id])),
  },
});

type Changes = Record<string, string | Buffer | object | undefined>;

/** The toy encoder's files. A change to `undefined` leaves one out, and an object becomes JSON. */
export function toyFiles(changes: Changes = {}): Map<string, Buffer> {
  const files = Object.entries({ "tokenizer.json": tokenizerOf(VECTORS), "onnx/model.onnx": toyNetwork(), ...changes });
  const bytes = (content) =>
    Buffer.from(typeof content === "string" || Buffer.isBuffer(content) ? content : JSON.stringify(content));
  return new Map(files.filter(([, content]) => content !== undefined).map(([name, content]) => [name, bytes(content)]));
}

/** A temporary folder that holds the toy encoder. */
export function toyFolder(changes: Changes = {}): string {
  const { folder } = workspace();
  for (const [name, bytes] of toyFiles(changes)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), bytes);
  }
  return folder;
}

/** A temporary folder with an encoder that knows these words, and gives each its vector. */
export function glossaryFolder(words: Record<string, number[]>): string {
  const nothing = Object.values(words)[0].map(() => 0);
  const vectors = { "[UNK]": nothing, "[CLS]": nothing, "[SEP]": nothing, ...words };
  return toyFolder({ "tokenizer.json": tokenizerOf(vectors), "onnx/model.onnx": toyNetwork("input_ids", vectors) });
}
