import { availableParallelism } from "node:os";
import type { RunOptions } from "../../run.ts";
import { unusable } from "./files.ts";
import type { Peers } from "./peers.ts";
import type { Weights } from "./weights.ts";

/** A transformer, loaded and ready. */
export interface Network {
  dimensions: number;
  /** Gives a vector for each token, end to end. The texts must be equally long, so that none is padded. */
  run(batch: readonly number[][]): Promise<Float32Array>;
  close(): Promise<void>;
}

/** What exporters call the tokens' vectors. Failing these, they are taken to be the first output. */
const TOKEN_OUTPUTS = ["last_hidden_state", "token_embeddings"];

/** Threads share each batch, which is too small to keep many of them busy. */
const DEFAULT_MAX_THREADS = 8;

/** Loads ONNX weights, and proves them on a sample text's tokens. */
export async function openNetwork(
  onnx: Peers["onnx"],
  { path, network, externalData }: Weights,
  sample: number[],
  run: RunOptions,
): Promise<Network> {
  // The runtime starts its threads once in a process, so the first encoder's count holds for later ones.
  onnx.env.wasm.numThreads ||= Math.min(run.threads ?? DEFAULT_MAX_THREADS, availableParallelism());
  // Its errors are thrown as well as logged, and once is enough.
  onnx.env.logLevel = "fatal";
  const session = await onnx.InferenceSession.create(network, { logSeverityLevel: 4, externalData }).catch((cause) => {
    throw unusable(path, cause);
  });
  const output = TOKEN_OUTPUTS.find((name) => session.outputNames.includes(name)) ?? session.outputNames[0];

  async function infer(batch: readonly number[][]) {
    const ids = BigInt64Array.from(batch.flat(), BigInt);
    const tensor = (values: BigInt64Array) => new onnx.Tensor("int64", values, [batch.length, batch[0].length]);
    const inputs = Object.entries({
      input_ids: tensor(ids),
      attention_mask: tensor(new BigInt64Array(ids.length).fill(1n)),
      token_type_ids: tensor(new BigInt64Array(ids.length)),
    }).filter(([name]) => session.inputNames.includes(name));
    return (await session.run(Object.fromEntries(inputs), [output]))[output];
  }

  try {
    const { dims, type } = await infer([sample]);
    if (type !== "float32" || dims.length !== 3 || dims[1] !== sample.length) {
      throw new Error(`its output "${output}" is not a vector of 32-bit floats for each token.`);
    }
    return {
      dimensions: dims[2],
      run: async (batch) => (await infer(batch)).data as Float32Array,
      close: () => session.release(),
    };
  } catch (cause) {
    await session.release();
    throw unusable(path, cause);
  }
}
