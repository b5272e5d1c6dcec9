import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { InputError } from "../../errors.ts";
import { readJson, SETTINGS_FILES, sha256, unusable } from "./files.ts";
import type { Peers } from "./peers.ts";

/** For an export that lost its sentence-transformers settings. Few sentence encoders were trained on longer texts. */
const DEFAULT_MAX_TOKENS = 256;

const limit = z.number().min(1).nullish();
const TokenizerOptions = z.looseObject({ model_max_length: limit });
const NetworkOptions = z.object({ max_position_embeddings: limit });
const SentenceOptions = z.object({ max_seq_length: limit, do_lower_case: z.boolean().optional() });

/** Gives a text's token ids, with the model's special tokens, cut to the length that the model takes. */
export type Tokenize = (text: string) => number[];

/** The SHA-256 of the tokenizer in an encoder's folder. Refuses a folder without one. */
export async function hashTokenizer(folder: string): Promise<string> {
  const path = join(folder, SETTINGS_FILES.tokenizer);
  if (!existsSync(path)) {
    throw new InputError(`${folder} has no ${SETTINGS_FILES.tokenizer}.\nSave the model's tokenizer in that folder.`);
  }
  return sha256(await readFile(path).catch((cause) => Promise.reject(unusable(path, cause))));
}

/** Reads the tokenizer in an encoder's folder, and sets it up as sentence-transformers would. */
export async function readTokenizer({ Tokenizer }: Peers["tokenizers"], folder: string): Promise<Tokenize> {
  const path = join(folder, SETTINGS_FILES.tokenizer);
  const definition = await readJson(path, z.looseObject({}));
  const options = await readJson(join(folder, SETTINGS_FILES.tokenizerOptions), TokenizerOptions);
  const network = await readJson(join(folder, SETTINGS_FILES.network), NetworkOptions);
  const sentences = await readJson(join(folder, SETTINGS_FILES.sentences), SentenceOptions);
  const capacity = Math.min(options?.model_max_length ?? Infinity, network?.max_position_embeddings ?? Infinity);
  const maxTokens = sentences?.max_seq_length ?? Math.min(capacity, sentences ? Infinity : DEFAULT_MAX_TOKENS);

  try {
    const tokenizer = new Tokenizer(definition ?? {}, options ?? {});
    // The special tokens that close a text have to survive the cut.
    const framed = tokenizer.post_processor?.post_process(["text"], null, true).tokens ?? ["text"];
    const closing = framed.length - 1 - framed.indexOf("text");
    // Models were trained with a tokenizer that lowers each letter alone, while JavaScript lowers a final Σ to ς.
    const sigma = tokenizer.normalizer?.normalize("Σ").includes("σ") ? "σ" : "Σ";
    return (text) => {
      const cased = sentences?.do_lower_case ? text.toLowerCase() : text.replaceAll("Σ", sigma);
      const { ids } = tokenizer.encode(cased.trim());
      return ids.length > maxTokens ? ids.toSpliced(maxTokens - closing, ids.length - maxTokens) : ids;
    };
  } catch (cause) {
    throw unusable(path, cause);
  }
}
