import { spawn } from "node:child_process";
import { once } from "node:events";
import { Terminal } from "@xterm/headless";
import { onTestFinished } from "vitest";
import { CLI } from "./cli.ts";

const quoted = (word) => `'${word.replaceAll("'", "'\\''")}'`;

/** Runs `selfsame ...words` in a pseudo-terminal, by util-linux's `script`, and shows it on an emulated screen. */
export function inTerminal(
  folder: string,
  words: string[],
  { columns = 100, rows = 40, env = {}, redirect = "" } = {},
) {
  const command = `stty cols ${columns} rows ${rows}; exec ${[process.execPath, CLI, ...words].map(quoted).join(" ")} ${redirect}`;
  const child = spawn("script", ["-qefc", command, "/dev/null"], {
    cwd: folder,
    env: { PATH: process.env.PATH, TERM: "xterm-256color", SHELL: "/bin/sh", ...env },
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  const screen = new Terminal({ cols: columns || 80, rows: rows || 24, allowProposedApi: true });
  let [raw, hasEnded] = ["", false];
  child.stdout.setEncoding("utf8").on("data", (chunk) => {
    raw += chunk;
    screen.write(chunk);
  });
  const closed = once(child, "close").finally(() => {
    hasEnded = true;
  });
  const settled = () => new Promise<void>((resolve) => screen.write("", resolve));
  const lines = () => Array.from({ length: screen.buffer.active.length }, (_, y) => screen.buffer.active.getLine(y));
  const text = () =>
    lines()
      .map((line) => line.translateToString(true))
      .join("\n")
      .trimEnd();

  return {
    text,
    lines,
    raw: () => raw,
    press: (keys: string) => child.stdin.write(keys),
    /** Waits until question `number` is the one on show, and gives its text. */
    async question(number: number) {
      for (;;) {
        await settled();
        const last = text().slice(text().lastIndexOf("Question"));
        if (new RegExp(`^Question\\s+${number}\\s.*\\[s\\]top$`, "s").test(last)) return last;
        if (hasEnded) throw new Error(`It ended before question ${number}:\n${text()}`);
        await new Promise((resolve) => setTimeout(resolve, 10));
      }
    },
    /** The exit status. */
    async ended() {
      const [status] = await closed;
      await settled();
      return status;
    },
  };
}
