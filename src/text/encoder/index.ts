import { readFile } from "node:fs/promises";
import { InputError } from "../../errors.ts";
import type { RunOptions } from "../../run.ts";
import { locate } from "./cache.ts";
import { encode } from "./encode.ts";
import { findWeights, sha256, unusable } from "./files.ts";
import { openNetwork } from "./network.ts";
import { loadPeers } from "./peers.ts";
import { readPooling } from "./pooling.ts";
import { readTokenizer } from "./tokenizer.ts";

/** Turns texts into vectors that lie close when their meanings do. */
export interface Encoder {
  /** Its Hugging Face name, or the absolute path of its folder. */
  name: string;
  /** The SHA-256 of its weights, in hexadecimal. */
  hash: string;
  dimensions: number;
  /** The texts' unit vectors end to end, in shared memory. A vector depends on its own text alone. */
  encode(texts: readonly string[], run: RunOptions): Promise<Float32Array>;
  /** Frees the weights. */
  close(): Promise<void>;
}

/** Finds an encoder's weights, and refuses any but the expected ones. */
export async function readWeights(nameOrFolder: string, run: RunOptions, expectedHash?: string) {
  run.signal?.throwIfAborted();
  const peers = await loadPeers();
  const { name, folder } = await locate(peers.hub, nameOrFolder, run);
  const path = findWeights(folder);
  const weights = await readFile(path).catch((cause) => {
    throw unusable(path, cause);
  });
  const hash = sha256(weights);
  if (expectedHash !== undefined && hash !== expectedHash) {
    throw new InputError(
      `The encoder "${name}" is not the one that the model was trained with: ${path} has the SHA-256 ${hash}, ` +
        `not ${expectedHash}.\nRestore the original weights, or train again with these.`,
    );
  }
  return { peers, name, folder, path, weights, hash };
}

/**
 * Opens an ONNX sentence-transformer from a folder, or by its Hugging Face name.
 * A name is downloaded once, into the user's cache folder or `SELFSAME_CACHE`.
 * With `expectedHash`, any other weights are refused.
 */
export async function openEncoder(nameOrFolder: string, run: RunOptions, expectedHash?: string): Promise<Encoder> {
  const { peers, name, folder, path, weights, hash } = await readWeights(nameOrFolder, run, expectedHash);
  const tokenize = await readTokenizer(peers.tokenizers, folder);
  const pool = await readPooling(folder);
  const network = await openNetwork(peers.onnx, { path, weights, sample: tokenize("a sample") }, run);
  return {
    name,
    hash,
    dimensions: network.dimensions,
    encode: (texts, run) => encode({ tokenize, network, pool }, texts, run),
    close: network.close,
  };
}
