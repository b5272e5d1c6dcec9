import { posix } from "node:path";
import { InputError } from "../../errors.ts";
import { pace, type RunOptions } from "../../run.ts";
import { COMMIT, SETTINGS_FILES, sha256, WEIGHTS_FILES } from "./files.ts";
import { hubFetch } from "./hub.ts";
import { loadPeers, type Peers } from "./peers.ts";
import { checkSize, externalFiles } from "./weights.ts";

interface Listed {
  path: string;
  size: number;
  /** Large files are listed with their SHA-256. */
  lfs?: { oid: string };
}

interface Source {
  hub: Peers["hub"];
  name: string;
  hubUrl: string;
  fetch: typeof fetch;
}

const REFUSED = [401, 403, 404];

/**
 * Fetches an encoder's files from Hugging Face, or from the mirror in `HF_ENDPOINT`, all at one commit: the one given,
 * or else the newest. No record is sent.
 */
export async function download(name: string, commit: string | undefined, run: RunOptions) {
  const { hub } = await loadPeers();
  const hubUrl = (process.env.HF_ENDPOINT || hub.HUB_URL).replace(/\/+$/, "");
  const source: Source = { hub, name, hubUrl, fetch: hubFetch(hubUrl, run.signal) };
  let isListed = false;
  try {
    const { revision, listing } = await listAt(source, commit ?? (await newestCommit(source)));
    isListed = true;
    const wanted = chooseFiles(name, listing);
    const network = wanted[wanted.length - 1];
    checkSize(`The model "${name}"`, network.size);
    const files = await fetchFiles(source, revision, wanted, run);
    const external = externalFiles(`The model "${name}"`, files.get(network.path) ?? Buffer.alloc(0));
    const paths = external.map((file) => posix.join(posix.dirname(network.path), file));
    const data = listing.filter(({ path }) => paths.includes(path));
    checkSize(`The model "${name}"`, sizeOf([network, ...data]));
    return {
      revision,
      files: new Map<string, Uint8Array>([...files, ...(await fetchFiles(source, revision, data, run))]),
    };
  } catch (cause) {
    run.signal?.throwIfAborted();
    if (cause instanceof InputError) throw cause;
    const status = cause instanceof hub.HubApiError ? cause.statusCode : 0;
    // Anyone may list the files of a gated model.
    if ((status === 401 || status === 403) && (isListed || /gated|restricted/i.test(String(cause)))) {
      throw new InputError(
        `The encoder "${name}" is gated: it needs ${process.env.HF_TOKEN ? "another" : "a"} token.\n` +
          `Accept its terms at ${hubUrl}/${name}, and set HF_TOKEN to a token of that account.`,
        { cause },
      );
    }
    // The hub answers 401 for an unknown name too, so as not to give private ones away.
    if (REFUSED.includes(status)) {
      throw new InputError(
        `The encoder "${name}" is neither a folder here nor a public model at ${hubUrl}.\n` +
          "Check the spelling. For a private model, set HF_TOKEN to a token that may read it.",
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

/** Some mirrors serve files, and do not say which commit they are from. */
async function newestCommit({ name, hubUrl, fetch }: Source): Promise<string | undefined> {
  const response = await fetch(`${hubUrl}/api/models/${name}/revision/main`);
  const text = await response.text();
  if (REFUSED.includes(response.status)) return undefined;
  if (!response.ok) throw new Error(`it answers with status ${response.status}`);
  const { sha } = JSON.parse(text) as { sha?: unknown };
  return typeof sha === "string" && COMMIT.test(sha) ? sha : undefined;
}

/** Where the commit is not served, the newest files are listed. Their hashes then tell whether they will do. */
async function listAt(source: Source, revision: string | undefined): Promise<{ revision?: string; listing: Listed[] }> {
  const { hub, name, hubUrl, fetch } = source;
  const listing: Listed[] = [];
  try {
    const repo = { type: "model" as const, name };
    for await (const file of hub.listFiles({ repo, hubUrl, fetch, revision, recursive: true })) listing.push(file);
    return { revision, listing };
  } catch (error) {
    if (!revision || !(error instanceof hub.HubApiError) || error.statusCode !== 404) throw error;
    return listAt(source, undefined);
  }
}

const sizeOf = (files: Listed[]) => files.reduce((sum, file) => sum + file.size, 0);

async function fetchFiles(
  { hub, name, hubUrl, fetch }: Source,
  revision: string | undefined,
  wanted: Listed[],
  run: RunOptions,
) {
  const step = pace(run, "downloading the encoder", sizeOf(wanted));
  const files = new Map<string, Buffer>();
  let done = 0;
  for (const { path, size, lfs } of wanted) {
    const response = await fetch(`${hubUrl}/${name}/resolve/${revision ?? "main"}/${path}`);
    if (!response.ok) {
      await response.body?.cancel();
      throw new hub.HubApiError(response.url, response.status, undefined, `it answers with status ${response.status}`);
    }
    const chunks: Uint8Array[] = [];
    const reader = response.body?.getReader();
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
}

/** The settings that the model has, and last its network. */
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
