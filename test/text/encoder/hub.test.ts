import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { openEncoder, readWeights } from "../../../src/text/encoder/index.ts";
import { workspace } from "../../support/cli.ts";
import { toyFiles, toyFolder, toyNetwork, toyTable } from "./toy.ts";

const NAME = "made-up/toy";
const [FIRST, SECOND] = ["a", "b"].map((digit) => digit.repeat(40));
const RETRAINED = { a: [0, 0, 0], b: [0, 0, 0], c: [0, 0, 0], red: [0, 5, 0], kettle: [0, 0, 0] };
const EXTERNAL = {
  "onnx/model.onnx": toyNetwork("input_ids", undefined, "model.onnx_data"),
  "onnx/model.onnx_data": toyTable(),
};

const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");
const refusal = (message) => ({ name: "InputError", message: expect.stringMatching(message) });
const emptyCache = () => vi.stubEnv("SELFSAME_CACHE", workspace().folder);

afterEach(() => vi.unstubAllEnvs());

/** A hub on loopback that keeps commits. `intercept` may answer a request in its place. */
async function serve(files = toyFiles()) {
  const server = createServer((request, response) => {
    if (hub.intercept(request, response)) return;
    const [, route, revision, path] = /\/(revision|tree|resolve)\/(\w+)\/?([^?]*)/.exec(request.url);
    const sha = revision === "main" ? hub.main : revision;
    const files = hub.commits.get(sha);
    if (!files) return response.writeHead(404).end();
    if (route === "resolve") return response.end(files.get(path));
    const listing = [...files].map(([path, bytes]) => ({ type: "file", path, size: hub.size ?? bytes.length }));
    response.end(JSON.stringify(route === "tree" ? listing : { sha }));
  });
  const hub = {
    main: FIRST,
    commits: new Map([[FIRST, files]]),
    intercept: () => false,
    push(changes) {
      hub.commits.set(SECOND, toyFiles(changes));
      hub.main = SECOND;
    },
    stop: () => server.close().closeAllConnections(),
  };
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(hub.stop);
  vi.stubEnv("HF_ENDPOINT", `http://127.0.0.1:${server.address().port}`);
  vi.stubEnv("HF_TOKEN", undefined);
  emptyCache();
  return hub;
}

async function use(expected = undefined, name = NAME, run = {}) {
  const { hash, revision, tokenizerHash, encode, close } = await openEncoder(name, { threads: 1, ...run }, expected);
  return { record: { name, hash, revision, tokenizerHash }, vector: [...(await encode(["red"], {}).finally(close))] };
}

describe("a model's encoder", () => {
  test("is recorded by its commit, its weights and its tokenizer", async () => {
    await serve();
    const [hash, tokenizerHash] = ["onnx/model.onnx", "tokenizer.json"].map((path) => sha256(toyFiles().get(path)));
    expect((await use()).record).toEqual({ name: NAME, revision: FIRST, hash, tokenizerHash });
  });

  test("is fetched at its commit after the hub has moved on, and both are then kept", async () => {
    const hub = await serve();
    const trained = await use();
    hub.push({ "onnx/model.onnx": toyNetwork("input_ids", RETRAINED) });
    emptyCache();
    expect(await use(trained.record)).toEqual(trained);
    expect((await use()).vector).toEqual([0, 1, 0]);
    hub.stop();
    expect(await use(trained.record)).toEqual(trained);
    await expect(use(trained.record.hash)).rejects.toMatchObject(refusal(/original weights/));
  });

  test("is taken from the newest commit where its own is gone, if the files are the same", async () => {
    const hub = await serve();
    const trained = await use();
    hub.push({ "README.md": "new" });
    hub.commits.delete(FIRST);
    emptyCache();
    expect((await use(trained.record)).vector).toEqual(trained.vector);
  });

  test("is refused with another tokenizer", async () => {
    const { record } = await use(undefined, toyFolder());
    const other = toyFolder({ "tokenizer.json": String(toyFiles().get("tokenizer.json")).replace("red", "blue") });
    await expect(use(record, other)).rejects.toMatchObject(refusal(/original tokenizer/));
  });

  test("is refused with a revision that is no commit", async () => {
    await serve();
    await expect(use({ hash: "0", revision: "../x" })).rejects.toMatchObject(refusal(/not a commit/));
  });

  test("is checked without the runtime", async () => {
    vi.resetModules();
    vi.doMock("onnxruntime-web", () => Promise.reject(new Error("not installed")));
    onTestFinished(() => vi.doUnmock("onnxruntime-web"));
    const bare = await import("../../../src/text/encoder/index.ts");
    const folder = toyFolder();
    const { weights } = await readWeights(folder, {});
    expect((await bare.readWeights(folder, {}, weights.hash)).name).toBe(folder);
  });
});

describe("a busy hub", () => {
  test.each([429, 500, 503])("is asked again after %i, on every route", async (status) => {
    const hub = await serve();
    const asked = new Set();
    hub.intercept = ({ url }, response) =>
      !asked.has(url) && asked.add(url) && response.writeHead(status, { "retry-after": "0" }).end();
    expect((await use()).record.revision).toBe(FIRST);
  });

  test("is given up after five tries", async () => {
    const hub = await serve();
    let tries = 0;
    hub.intercept = (_, response) => ++tries && response.writeHead(503, { "retry-after": "0" }).end();
    await expect(use()).rejects.toThrow(/status 503.*Try again/s);
    expect(tries).toBe(5);
  });

  test("is not waited for once the run is stopped", async () => {
    const hub = await serve();
    const controller = new AbortController();
    hub.intercept = (_, response) =>
      response.writeHead(429, { "retry-after": "600" }).end(() => setTimeout(() => controller.abort("enough"), 50));
    await expect(use(undefined, NAME, { signal: controller.signal })).rejects.toBe("enough");
  });
});

test("a gated model says that it needs a token, and opens with one", async () => {
  const hub = await serve();
  hub.intercept = ({ url, headers }, response) =>
    url.includes("/resolve/") && headers.authorization !== "Bearer made-up" && response.writeHead(401).end();
  await expect(use()).rejects.toMatchObject(refusal(/is gated.*HF_TOKEN/s));
  vi.stubEnv("HF_TOKEN", "made-up");
  expect((await use()).record.revision).toBe(FIRST);
});

describe("external data", () => {
  test("is downloaded and used, and counts in the hash", async () => {
    await serve(toyFiles(EXTERNAL));
    const { vector, record } = await use();
    expect(vector).toEqual([0.6, 0, 0.8].map(Math.fround));
    const changed = toyFolder({ ...EXTERNAL, "onnx/model.onnx_data": toyTable(RETRAINED) });
    await expect(use(record.hash, changed)).rejects.toMatchObject(refusal(/original weights/));
  });

  test.each([
    ["model.onnx_data", /"model.onnx_data", which is missing/],
    ["../tokenizer.json", /only files beside it/],
  ])("in %s is refused by name", async (location, message) => {
    const folder = toyFolder({ "onnx/model.onnx": toyNetwork("input_ids", undefined, location) });
    await expect(use(undefined, folder)).rejects.toMatchObject(refusal(message));
  });

  test("beyond 2 GB is refused before the download", async () => {
    const hub = await serve();
    hub.size = 2 ** 31;
    await expect(use()).rejects.toMatchObject(refusal(/more than 2 GB/));
  });
});
