import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { readFile, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { InputError } from "../../errors.ts";
import { quoted } from "../../wording.ts";
import { unusable, WEIGHTS_FILES } from "./files.ts";

/** An ONNX network, with the files beside it that hold its tensors, if it has any. */
export interface Weights {
  path: string;
  network: Uint8Array;
  externalData: { path: string; data: Uint8Array }[];
  /** The SHA-256 of all those files, end to end. */
  hash: string;
}

/** WebAssembly addresses 4 GB, and the runtime holds the weights twice while it loads them. */
const MOST_BYTES = 2 ** 31 - 1;

export function checkSize(name: string, bytes: number): void {
  if (bytes <= MOST_BYTES) return;
  throw new InputError(`${name} has more than 2 GB of weights, which is not supported.\nChoose a smaller encoder.`);
}

/** How a tensor's `external_data` entry begins in a protocol buffer: the key "location", and the tag of its value. */
const LOCATION = Buffer.from("\n\blocation\x12", "latin1");

/** The names of the files that a network keeps its tensors in. `path` names the network in errors. */
export function externalFiles(path: string, network: Buffer): string[] {
  const names = new Set<string>();
  for (let at = network.indexOf(LOCATION); at >= 0; at = network.indexOf(LOCATION, at + 1)) {
    const start = at + LOCATION.length + 1;
    const name = network.toString("utf8", start, start + network[start - 1]);
    if (network[start - 1] > 127 || !/^(\.\/)?\w[\w .-]*$/.test(name)) {
      throw new InputError(
        `${path} keeps external data in ${quoted(name)}, but only files beside it are supported.\nExport it again.`,
      );
    }
    names.add(name);
  }
  return [...names].sort();
}

export async function readWeightsIn(folder: string): Promise<Weights> {
  const path = WEIGHTS_FILES.map((file) => join(folder, file)).find(existsSync);
  if (!path) {
    throw new InputError(
      `${folder} has no ONNX file: neither ${WEIGHTS_FILES.join(" nor ")} is there.\n` +
        "Export the model to ONNX, or name one that has been, such as Xenova/all-MiniLM-L6-v2.",
    );
  }
  const hash = createHash("sha256");
  let size = 0;
  const read = async (file: string) => {
    size += (await stat(file)).size;
    checkSize(path, size);
    const bytes = await readFile(file).catch((cause) => Promise.reject(unusable(file, cause)));
    hash.update(bytes);
    return bytes;
  };
  const network = await read(path);
  const externalData: Weights["externalData"] = [];
  for (const name of externalFiles(path, network)) {
    const file = join(dirname(path), name);
    if (!existsSync(file)) {
      throw new InputError(
        `${path} keeps external data in ${quoted(name)}, which is missing.\nPut that file beside it.`,
      );
    }
    externalData.push({ path: name, data: await read(file) });
  }
  return { path, network, externalData, hash: hash.digest("hex") };
}
