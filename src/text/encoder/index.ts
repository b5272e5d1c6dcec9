import { InputError } from "../../errors.ts";
import type { RunOptions } from "../../run.ts";
import { locate } from "./cache.ts";
import { encode } from "./encode.ts";
import type { Fingerprint } from "./files.ts";
import { openNetwork } from "./network.ts";
import { loadPeers } from "./peers.ts";
import { readPooling } from "./pooling.ts";
import { hashTokenizer, readTokenizer } from "./tokenizer.ts";
import { readWeightsIn } from "./weights.ts";

/** Turns texts into vectors that lie close when their meanings do. */
export interface Encoder extends Fingerprint {
  /** Its Hugging Face name, or the absolute path of its folder. */
  name: string;
  tokenizerHash: string;
  dimensions: number;
  /** The texts' unit vectors end to end, in shared memory. A vector depends on its own text alone. */
  encode(texts: readonly string[], run: RunOptions): Promise<Float32Array>;
  /** Frees the weights. */
  close(): Promise<void>;
}

/** Finds an encoder's files, and refuses any but the expected ones. Only a download needs the optional packages. */
export async function readWeights(nameOrFolder: string, run: RunOptions, expected?: string | Fingerprint) {
  run.signal?.throwIfAborted();
  const wanted = typeof expected === "string" ? { hash: expected } : expected;
  const { name, folder, revision } = await locate(nameOrFolder, wanted, run);
  const weights = await readWeightsIn(folder);
  const tokenizerHash = await hashTokenizer(folder);
  const check = (what: string, place: string, hash: string, recorded = hash) => {
    if (hash === recorded) return;
    throw new InputError(
      `The encoder "${name}" is not the one that the model was trained with: ${place} has the SHA-256 ${hash}, ` +
        `not ${recorded}.\nRestore the original ${what}, or train again.`,
    );
  };
  check("weights", weights.path, weights.hash, wanted?.hash);
  check("tokenizer", `the tokenizer in ${folder}`, tokenizerHash, wanted?.tokenizerHash);
  return { name, folder, revision, weights, tokenizerHash };
}

/**
 * Opens an ONNX sentence-transformer from a folder, or by its Hugging Face name.
 * A name is downloaded once, into the user's cache folder or `SELFSAME_CACHE`.
 * With `expected`, a fingerprint or just the weights' hash, its commit is fetched and any other files are refused.
 */
export async function openEncoder(
  nameOrFolder: string,
  run: RunOptions,
  expected?: string | Fingerprint,
): Promise<Encoder> {
  run.signal?.throwIfAborted();
  const peers = await loadPeers();
  const { name, folder, revision, weights, tokenizerHash } = await readWeights(nameOrFolder, run, expected);
  const tokenize = await readTokenizer(peers.tokenizers, folder);
  const pool = await readPooling(folder);
  const network = await openNetwork(peers.onnx, weights, tokenize("a sample"), run);
  return {
    name,
    hash: weights.hash,
    revision,
    tokenizerHash,
    dimensions: network.dimensions,
    encode: (texts, run) => encode({ tokenize, network, pool }, texts, run),
    close: network.close,
  };
}
