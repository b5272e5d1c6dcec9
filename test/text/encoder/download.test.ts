import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { InputError } from "../../../src/errors.ts";
import { openEncoder } from "../../../src/text/encoder/index.ts";
import { workspace } from "../../support/cli.ts";
import { toyFiles } from "./toy.ts";

const NAME = "made-up/toy";
const WEIGHTS = `encoders/${NAME}/onnx/model.onnx`;

afterEach(() => vi.unstubAllEnvs());

/** Serves one model on loopback, and gives the test an empty cache. `sendWeights` may spoil the largest download. */
async function serve(files = toyFiles()) {
  const listing = [...files].map(([path, bytes]) => ({
    type: "file",
    path,
    size: bytes.length,
    lfs: path.endsWith(".onnx") ? { oid: createHash("sha256").update(bytes).digest("hex") } : undefined,
  }));
  const server = createServer(({ url = "" }, response) => {
    hub.requests.push(url);
    const bytes = files.get(url.replace(`/${NAME}/resolve/main/`, ""));
    if (url.startsWith(`/api/models/${NAME}/tree/`)) response.end(JSON.stringify(listing));
    else if (!bytes) response.writeHead(401).end();
    else if (url.endsWith(".onnx")) hub.sendWeights(response, bytes);
    else response.end(bytes);
  });
  const hub = {
    cache: workspace(),
    requests: [],
    sendWeights: (response, bytes) => response.end(bytes),
    stop: () => server.close().closeAllConnections(),
  };
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(hub.stop);
  vi.stubEnv("HF_ENDPOINT", `http://127.0.0.1:${server.address().port}/`);
  vi.stubEnv("SELFSAME_CACHE", hub.cache.folder);
  return hub;
}

async function use(name = NAME, run = {}) {
  const encoder = await openEncoder(name, { threads: 1, ...run });
  return encoder.encode(["red kettle"], {}).finally(encoder.close);
}

test("an encoder is downloaded once with its settings, and then needs no network", async () => {
  const hub = await serve(toyFiles({ "1_Pooling/config.json": { pooling_mode: "cls" }, "pytorch_model.bin": "x" }));
  expect([...(await use())]).toEqual([0, 0, 1]);
  expect(hub.requests.join()).not.toMatch(/pytorch|kettle/);
  hub.stop();
  expect([...(await use())]).toEqual([0, 0, 1]);
});

test("the cache follows XDG_CACHE_HOME unless SELFSAME_CACHE is set", async () => {
  const { cache } = await serve();
  vi.stubEnv("SELFSAME_CACHE", undefined);
  vi.stubEnv("XDG_CACHE_HOME", cache.folder);
  await use();
  expect(cache.has(`selfsame/${WEIGHTS}`)).toBe(true);
});

test.each([
  ["breaks off", (response, bytes) => response.write(bytes.subarray(0, 9), () => response.destroy())],
  ["ends early", (response, bytes) => response.end(bytes.subarray(0, 9))],
  ["has other bytes", (response, bytes) => response.end(Buffer.from(bytes).reverse())],
  ["meets a server error", (response) => response.writeHead(500).end()],
])("a download that %s leaves nothing behind, and can be tried again", async (_, spoilt) => {
  const hub = await serve();
  const sound = hub.sendWeights;
  hub.sendWeights = spoilt;
  await expect(use()).rejects.toThrow(/Could not download the encoder "made-up\/toy"/);
  expect(hub.cache.list()).toEqual([]);
  hub.sendWeights = sound;
  expect(await use()).toHaveLength(3);
});

test("a stalled download can be aborted", async () => {
  const hub = await serve();
  const stop = new AbortController();
  hub.sendWeights = () => stop.abort(new Error("enough"));
  await expect(use(NAME, { signal: stop.signal })).rejects.toThrow(/^enough$/);
  expect(hub.cache.list()).toEqual([]);
});

test("a first use without a network says what failed and what to do", async () => {
  (await serve()).stop();
  await expect(use()).rejects.toThrow(/ECONNREFUSED.*\nIts first use needs the network/);
});

test("an unknown name is an input error", async () => {
  await serve();
  const error = await use("made-up/other").catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(/"made-up\/other" is neither a folder here nor a public model/);
});

test.each(["", "toy", "./no/folder", "../toy", "package.json"])("%j is refused without a request", async (name) => {
  const hub = await serve();
  await expect(use(name)).rejects.toThrow(/neither a folder nor a Hugging Face name/);
  expect(hub.requests).toEqual([]);
});

test("a model that was never exported to ONNX is refused before any download", async () => {
  const hub = await serve(toyFiles({ "onnx/model.onnx": undefined }));
  await expect(use()).rejects.toThrow(/has no ONNX file/);
  expect(hub.requests.join()).not.toContain("/resolve/");
});

test("damage in the cache is found, and the error names the folder to delete", async () => {
  const { cache } = await serve();
  await use();
  cache.write(WEIGHTS, "rot");
  await expect(use()).rejects.toThrow(`Delete ${cache.path(`encoders/${NAME}`)},`);
});
