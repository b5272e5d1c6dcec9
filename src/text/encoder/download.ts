import { InputError } from "../../errors.ts";
import { pace, type RunOptions } from "../../run.ts";
import { SETTINGS_FILES, sha256, WEIGHTS_FILES } from "./files.ts";
import type { Peers } from "./peers.ts";

interface Listed {
  path: string;
  size: number;
  oid?: string;
  /** Large files are listed with their SHA-256. */
  lfs?: { oid: string };
}

/** Fetches an encoder's files from Hugging Face, or from the mirror in `HF_ENDPOINT`. Sends nothing but their names. */
export async function download(hub: Peers["hub"], name: string, run: RunOptions): Promise<Map<string, Uint8Array>> {
  const hubUrl = (process.env.HF_ENDPOINT || hub.HUB_URL).replace(/\/+$/, "");
  const stoppable: typeof fetch = (url, init) => fetch(url, { ...init, signal: run.signal });
  const source = { repo: { type: "model" as const, name }, hubUrl, fetch: stoppable };
  try {
    const listing: Listed[] = [];
    for await (const file of hub.listFiles({ ...source, recursive: true })) listing.push(file);
    const wanted = chooseFiles(name, listing);
    const total = wanted.reduce((sum, file) => sum + file.size, 0);
    const step = pace(run, "downloading the encoder", total);
    const files = new Map<string, Uint8Array>();
    let done = 0;
    for (const { path, size, oid = "", lfs } of wanted) {
      // Given what the listing said, the client skips a probe that some mirrors cannot answer.
      const downloadInfo = { size, etag: oid, url: `${hubUrl}/${name}/resolve/main/${path}` };
      const blob = await hub.downloadFile({ ...source, path, downloadInfo });
      const chunks: Uint8Array[] = [];
      const reader = blob?.stream().getReader();
      for (let chunk = await reader?.read(); chunk?.value; chunk = await reader?.read()) {
        chunks.push(chunk.value);
        done += chunk.value.length;
        await step(done);
      }
      const bytes = Buffer.concat(chunks);
      if (bytes.length !== size || (lfs && sha256(bytes) !== lfs.oid)) throw new Error(`${path} arrived damaged`);
      files.set(path, bytes);
    }
    return files;
  } catch (cause) {
    run.signal?.throwIfAborted();
    if (cause instanceof InputError) throw cause;
    // The hub answers 401 for an unknown name too, so as not to give private ones away.
    if (cause instanceof hub.HubApiError && [401, 403, 404].includes(cause.statusCode)) {
      throw new InputError(
        `The encoder "${name}" is neither a folder here nor a public model at ${hubUrl}.\n` +
          "Check the spelling. For a private model, download it yourself and give its folder.",
        { cause },
      );
    }
    throw new Error(
      `Could not download the encoder "${name}" from ${hubUrl}: ${innermostMessage(cause)}.\n` +
        "Its first use needs the network. Try again, name a mirror in HF_ENDPOINT, or give a folder that holds it.",
      { cause },
    );
  }
}

function chooseFiles(name: string, listing: Listed[]): Listed[] {
  const listed = (paths: string[]) => paths.flatMap((path) => listing.filter((file) => file.path === path));
  const [weights] = listed(WEIGHTS_FILES);
  if (weights && listed([SETTINGS_FILES.tokenizer]).length > 0) {
    return [...listed(Object.values(SETTINGS_FILES)), weights];
  }
  const missing = weights ? SETTINGS_FILES.tokenizer : `ONNX file (${WEIGHTS_FILES.join(" or ")})`;
  throw new InputError(
    `The model "${name}" has no ${missing}.\n` +
      "Export it to ONNX and give the folder, or name one that has been, such as Xenova/all-MiniLM-L6-v2.",
  );
}

/** `fetch` says only "fetch failed", and keeps the reason in its cause. */
function innermostMessage(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return (error.cause ? innermostMessage(error.cause) : "") || error.message;
}
