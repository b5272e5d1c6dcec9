import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";

/** About a second's worth of each. SELFSAME_FUZZ multiplies them. */
const INPUTS = { csv: 200, json: 150, zip: 60, xml: 100, parquet: 150, dates: 12, numbers: 12, models: 100 };
const SCALE = Number(process.env.SELFSAME_FUZZ ?? 1);
const TIMEOUT = 100_000 * SCALE;

test.each(Object.entries(INPUTS))(
  "damaged %s: each input ends in a result or an InputError, in bounded time and memory",
  (target, count) => {
    const script = [join(import.meta.dirname, "../fuzz/run.ts"), target, "1", String(count * SCALE)];
    const { stdout, stderr } = spawnSync(process.execPath, ["--max-old-space-size=256", "--import", "tsx", ...script], {
      encoding: "utf8",
      timeout: TIMEOUT,
      maxBuffer: 1 << 28,
    });
    const lines = stdout.trim().split("\n");
    expect(
      lines.filter((line) => !/^\d+ (result|refusal)$/.test(line)),
      stderr,
    ).toEqual([]);
    expect(lines).toHaveLength(count * SCALE);
    // Inputs that are all refused at the door would try nothing.
    expect(stdout).toContain("result");
  },
  TIMEOUT + 10_000,
);
