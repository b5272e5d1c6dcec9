import { join } from "node:path";
import { z } from "zod";
import { InputError } from "../../errors.ts";
import { readJson, SETTINGS_FILES } from "./files.ts";

/** Turns the vectors of a text's tokens, end to end, into one unit vector. */
export type Pool = (tokens: Float32Array, dimensions: number) => Float64Array;

function fold(combine: (a: number, b: number) => number): Pool {
  return (tokens, dimensions) => {
    const pooled = Float64Array.from(tokens.subarray(0, dimensions));
    for (let at = dimensions; at < tokens.length; at += dimensions) {
      for (let i = 0; i < dimensions; i++) pooled[i] = combine(pooled[i], tokens[at + i]);
    }
    return pooled;
  };
}

/** A sum serves for a mean, since the length is dropped afterwards. */
const sum = fold((a, b) => a + b);

const MODES = new Map<string, Pool>([
  ["mean", sum],
  ["mean_sqrt_len", sum],
  ["max", fold(Math.max)],
  ["cls", (tokens, dimensions) => Float64Array.from(tokens.subarray(0, dimensions))],
  ["lasttoken", (tokens, dimensions) => Float64Array.from(tokens.subarray(-dimensions))],
]);

const KNOWN_MODULE = /\.(Transformer|Pooling|Normalize)$/;
const Modules = z.array(z.object({ type: z.string() }));
const PoolingOptions = z.looseObject({ pooling_mode: z.union([z.string(), z.array(z.string())]).optional() });

/** Reads how the encoder in a folder pools its tokens. Like sentence-transformers, takes the mean if it doesn't say. */
export async function readPooling(folder: string): Promise<Pool> {
  const modulesPath = join(folder, SETTINGS_FILES.modules);
  const extra = (await readJson(modulesPath, Modules))?.find(({ type }) => !KNOWN_MODULE.test(type));
  if (extra) {
    throw new InputError(
      `${modulesPath} asks for the layer ${extra.type}, which selfsame cannot run.\n` +
        "Choose an encoder made of a transformer and pooling alone.",
    );
  }
  const path = join(folder, SETTINGS_FILES.pooling);
  const options = await readJson(path, PoolingOptions);
  const modes = options ? modesOf(options) : ["mean"];
  const pool = modes.length === 1 && MODES.get(modes[0]);
  if (!pool) {
    throw new InputError(
      `${path} asks for the pooling "${modes.join(" + ")}", which selfsame cannot do.\n` +
        `Choose an encoder that uses one of: ${[...MODES.keys()].join(", ")}.`,
    );
  }
  return (tokens, dimensions) => unit(pool(tokens, dimensions));
}

/** Newer files name the mode. Older ones have a flag for each, such as `pooling_mode_mean_tokens`. */
function modesOf(options: z.infer<typeof PoolingOptions>): string[] {
  const flagged = Object.keys(options)
    .filter((key) => key.startsWith("pooling_mode_") && options[key] === true)
    .map((key) => key.slice("pooling_mode_".length));
  return [options.pooling_mode ?? flagged].flat().map((mode) => mode.replace(/_tokens?$/, ""));
}

function unit(vector: Float64Array): Float64Array {
  const length = Math.hypot(...vector) || 1;
  return vector.map((value) => value / length);
}
