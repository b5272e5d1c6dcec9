import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { defineConfig } from "vitest/config";
import { durations, LongestFirst } from "./test/support/durations.ts";

const files = readdirSync("test", { recursive: true })
  .filter((file) => file.endsWith(".test.ts") && !file.startsWith("integration"))
  .map((file) => join("test", file).replaceAll("\\", "/"));

/** Only Vite's runner can replace a module, and the replacement must not reach other files. */
const mocking = files.filter((file) => /\bvi\.(?:mock|doMock|resetModules)\(/.test(readFileSync(file, "utf8")));

/** The folders that Node loads itself. Folders above the project may have such names too. */
const source = /(?<!\/test)\/(?:src|bench)\/(?!.*\b(?:test|node_modules)\/)/;
/** Vite's runner reads every import through a getter, which slows the hot loops, so Node loads the source. */
const loadedByNode = { server: { deps: { external: [source] } }, execArgv: ["--import", "tsx"] };
const within = (seconds) => ({ testTimeout: seconds * 1000, hookTimeout: seconds * 1000 });

export default defineConfig({
  test: {
    // The default leaves one core idle, which on a small machine is half of them.
    maxWorkers: "100%",
    sequence: { sequencer: LongestFirst },
    reporters: ["dot", durations],
    projects: [
      {
        test: {
          ...within(120),
          ...loadedByNode,
          name: "unit",
          include: files.filter((file) => !mocking.includes(file)),
          // A worker keeps its modules from file to file, and with them the trained models that tests share.
          isolate: false,
          setupFiles: ["test/support/reset.ts"],
        },
      },
      { test: { ...within(120), name: "mocking", include: mocking } },
      {
        test: {
          ...within(600),
          ...loadedByNode,
          name: "integration",
          include: ["test/integration/**/*.test.ts"],
        },
      },
    ],
  },
});
