import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { InputError } from "../../src/errors.ts";
import { type Encoder, openEncoder } from "../../src/text/encoder/index.ts";
import { ROOT } from "../support/cli.ts";

const NAME = "Xenova/all-MiniLM-L6-v2";
const FIXTURES = join(ROOT, "test/integration/fixtures/encoder");
/** The folder that bench/encoder/export.py writes. */
const MULTILINGUAL = process.env.SELFSAME_MULTILINGUAL;

const TITLES = ["red", "blue", "green", "black", "white"].flatMap((colour) => [
  `${colour} kettle`,
  `${colour} steel kettle with a lid, 1.7 litres`,
]);

const cache = mkdtempSync(join(tmpdir(), "selfsame-"));
beforeAll(() => void vi.stubEnv("SELFSAME_CACHE", cache));
afterAll(() => rmSync(cache, { recursive: true }));

function behavesLikePython(source: string, stored: string) {
  const { cases } = JSON.parse(readFileSync(join(FIXTURES, `${stored}.json`), "utf8"));
  let encoder: Encoder;
  beforeAll(async () => {
    encoder = await openEncoder(source, {});
    return encoder.close;
  }, 600_000);

  test.each(cases)("agrees with sentence-transformers on $text", async ({ text, vector }) => {
    const ours = await encoder.encode([text], {});
    expect(ours).toHaveLength(vector.length);
    expect(Math.hypot(...ours)).toBeCloseTo(1, 5);
    expect(ours.reduce((sum, value, i) => sum + value * vector[i], 0)).toBeGreaterThanOrEqual(0.999);
  });

  test("gives a text the same bits alone, in a batch and in another order", async () => {
    const alone = [];
    for (const title of TITLES) alone.push([...(await encoder.encode([title], {}))]);
    expect([...(await encoder.encode(TITLES, {}))]).toEqual(alone.flat());
    expect([...(await encoder.encode(TITLES.toReversed(), {}))]).toEqual(alone.toReversed().flat());
  });

  test("gives the same bits on one thread as on all", async () => {
    const words = ["--import", "tsx", join(FIXTURES, "print-vectors.ts"), source, "1", ...TITLES];
    const { stdout } = await promisify(execFile)(process.execPath, words, { cwd: ROOT });
    expect(JSON.parse(stdout)).toEqual([...(await encoder.encode(TITLES, {}))]);
  });
}

describe(NAME, () => {
  behavesLikePython(NAME, "all-MiniLM-L6-v2");

  test("opens a second time without the network, and has the published hash", async () => {
    const offline = vi.spyOn(globalThis, "fetch").mockRejectedValue(new Error("offline"));
    onTestFinished(() => offline.mockRestore());
    const encoder = await openEncoder(NAME, {}, "759c3cd2b7fe7e93933ad23c4c9181b7396442a2ed746ec7c1d46192c469c46e");
    onTestFinished(encoder.close);
    expect(encoder.name).toBe(NAME);
    expect(await encoder.encode(["kettle"], {})).toHaveLength(384);
    expect(offline).not.toHaveBeenCalled();
  });

  test("is refused when other weights are expected", async () => {
    const error = await openEncoder(NAME, {}, "0".repeat(64)).catch((error) => error);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(/not the one that the model was trained with/);
  });
});

describe.skipIf(!MULTILINGUAL)("the multilingual encoder in the folder that SELFSAME_MULTILINGUAL names", () => {
  behavesLikePython(MULTILINGUAL, "paraphrase-multilingual-MiniLM-L12-v2");
});
