import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { copyFileSync, mkdirSync } from "node:fs";
import { join, relative } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { InputError } from "../../../src/errors.ts";
import { openEncoder } from "../../../src/text/encoder/index.ts";
import { ROOT, workspace } from "../../support/cli.ts";
import { toyFolder, toyNetwork } from "./toy.ts";

async function open(changes = {}) {
  const encoder = await openEncoder(toyFolder(changes), { threads: 1 });
  onTestFinished(encoder.close);
  return encoder;
}

const unit = (...vector: number[]) => vector.map((value) => expect.closeTo(value / Math.hypot(...vector), 6));

test("texts become unit vectors of their tokens' mean, in their own order and in shared memory", async () => {
  const encoder = await open();
  const vectors = await encoder.encode(["red kettle", "", "red", "red kettle", "kettle"], {});
  expect(encoder.dimensions).toBe(3);
  expect([...vectors]).toEqual([unit(3, 2, 4), unit(0, 0, 4), unit(3, 0, 4), unit(3, 2, 4), unit(0, 2, 4)].flat());
  expect(vectors.buffer).toBeInstanceOf(SharedArrayBuffer);
  expect(await encoder.encode([], {})).toHaveLength(0);
});

test.each([
  [{ pooling_mode_cls_token: true, pooling_mode_mean_tokens: false }, [0, 0, 1]],
  [{ pooling_mode_max_tokens: true }, [3, 2, 3]],
  [{ pooling_mode_mean_sqrt_len_tokens: true }, [6, 2, 4]],
  [{ pooling_mode: "max" }, [3, 2, 3]],
  [{ pooling_mode: "lasttoken" }, [0, 0, 3]],
])("pooling follows the setting %j", async (pooling, expected) => {
  const encoder = await open({ "1_Pooling/config.json": pooling });
  expect([...(await encoder.encode(["red red kettle"], {}))]).toEqual(unit(...expected));
});

test.each([
  [{ "sentence_bert_config.json": { max_seq_length: 4 }, "tokenizer_config.json": { model_max_length: 9 } }, 2],
  [{ "sentence_bert_config.json": {}, "tokenizer_config.json": { model_max_length: 280 } }, 278],
  [{ "tokenizer_config.json": { model_max_length: 1e30 }, "config.json": { max_position_embeddings: 7 } }, 5],
  [{}, 254],
])("with the settings %j, a long text keeps %i words and its closing token", async (settings, words) => {
  const encoder = await open(settings);
  expect([...(await encoder.encode(["red ".repeat(300)], {}))]).toEqual(unit(3 * words, 0, 4));
});

test("texts are put in lower case only if the settings ask for it", async () => {
  const lower = await open({ "sentence_bert_config.json": { do_lower_case: true } });
  expect([...(await lower.encode(["RED"], {}))]).toEqual(unit(3, 0, 4));
  expect([...(await (await open()).encode(["RED"], {}))]).toEqual(unit(0, 0, 4));
});

test("a repeated text is encoded once, and progress reaches its total", async () => {
  const reports = [];
  await (await open()).encode(Array(500).fill("red kettle"), { onProgress: (report) => reports.push(report) });
  expect(reports.at(-1)).toMatchObject({ stage: "encoding tokens", done: 4, total: 4 });
});

test("aborting rejects with the signal's reason, and leaves the encoder usable", async () => {
  const encoder = await open();
  const stop = new AbortController();
  const onProgress = ({ stage }) => stage === "encoding tokens" && stop.abort(new Error("enough"));
  await expect(encoder.encode(["red", "red kettle"], { signal: stop.signal, onProgress })).rejects.toThrow("enough");
  expect([...(await encoder.encode(["red"], {}))]).toEqual(unit(3, 0, 4));
});

test("an encoder is known by its folder's full path and the SHA-256 of its weights", async () => {
  const folder = toyFolder();
  const hash = createHash("sha256").update(toyNetwork()).digest("hex");
  const encoder = await openEncoder(relative(".", folder), { threads: 1 }, hash);
  onTestFinished(encoder.close);
  expect(encoder).toMatchObject({ name: folder, hash });
  await expect(openEncoder(folder, {}, "0".repeat(64))).rejects.toThrow(InputError);
});

test.each([
  ["no network", { "onnx/model.onnx": undefined }, /has no ONNX file/],
  ["a cut network", { "onnx/model.onnx": toyNetwork().subarray(0, 60) }, /model\.onnx is damaged/],
  ["an empty network", { "onnx/model.onnx": "" }, /model\.onnx is damaged/],
  ["a network for pictures", { "onnx/model.onnx": toyNetwork("pixels") }, /not part of a sentence encoder.*pixels/],
  ["no tokenizer", { "tokenizer.json": undefined }, /has no tokenizer\.json/],
  ["a cut tokenizer", { "tokenizer.json": '{"model":' }, /tokenizer\.json is damaged/],
  ["an empty tokenizer", { "tokenizer.json": {} }, /tokenizer\.json is damaged/],
  ["a length in words", { "sentence_bert_config.json": { max_seq_length: "long" } }, /damaged.*max_seq_length/],
  ["an unknown pooling", { "1_Pooling/config.json": { pooling_mode: "weightedmean" } }, /pooling "weightedmean"/],
  ["a further layer", { "modules.json": [{ type: "sentence_transformers.models.Dense" }] }, /layer .*Dense/],
])("a folder with %s is refused", async (_, changes, message) => {
  const error = await open(changes).catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test("without the optional packages, the error gives the command that installs them", () => {
  // A copy outside the project has no node_modules above it.
  const { path, write } = workspace({ "package.json": '{"type":"module"}' });
  mkdirSync(path("text/encoder"), { recursive: true });
  for (const file of ["errors.ts", "text/encoder/peers.ts"]) copyFileSync(join(ROOT, "src", file), path(file));
  write("main.ts", 'import { loadPeers } from "./text/encoder/peers.ts"; await loadPeers();');
  const { stderr } = spawnSync(process.execPath, ["--import", "tsx", path("main.ts")], { cwd: ROOT, encoding: "utf8" });
  expect(stderr).toMatch(
    /InputError: .*\n {2}npm install onnxruntime-web @huggingface\/tokenizers @huggingface\/hub\n/,
  );
});
