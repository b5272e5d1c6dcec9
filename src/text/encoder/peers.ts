import { InputError } from "../../errors.ts";

const INSTALL = "npm install onnxruntime-web @huggingface/tokenizers @huggingface/hub";

/** Loads the optional packages together, so that nothing is downloaded for a runtime that is not there. */
export async function loadPeers() {
  // ONNX Runtime reads this as it loads. Its WebAssembly build reports nothing, but an override may swap that build.
  process.env.ORT_DISABLE_TELEMETRY = "1";
  try {
    const [onnx, tokenizers, hub] = await Promise.all([
      import("onnxruntime-web"),
      import("@huggingface/tokenizers"),
      import("@huggingface/hub"),
    ]);
    return { onnx, tokenizers, hub };
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== "ERR_MODULE_NOT_FOUND") throw cause;
    throw new InputError(
      `A sentence encoder needs three optional packages. Install them beside selfsame (with -g if it is global):\n  ${INSTALL}`,
      { cause },
    );
  }
}

/** The optional packages. No type of the public API may mention this, since most installs lack them. */
export type Peers = Awaited<ReturnType<typeof loadPeers>>;
