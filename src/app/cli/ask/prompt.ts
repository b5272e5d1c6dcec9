/** Waits for one key. */
import { setTimeout as pause } from "node:timers/promises";
import { isCancel, Prompt } from "@clack/core";

const KEYS = { y: "yes", n: "no", u: "unsure", b: "back", z: "back", s: "stop", q: "stop" } as const;

export type Choice = (typeof KEYS)[keyof typeof KEYS];

const USUAL_SCREEN = { columns: 80, rows: 24 };

/** Long enough for the terminal to hand over what it has kept. */
const DRAIN_MS = 20;

class KeyPrompt extends Prompt<Choice> {
  constructor(render: (choice?: Choice) => string) {
    function draw(this: Pick<KeyPrompt, "value">) {
      return render(this.value);
    }
    super({ output: process.stderr, render: draw }, false);
    this.on("key", (character = "", { ctrl, name }) => {
      // Ctrl+D has closed the input.
      this.value = ctrl && name === "d" ? "stop" : new Map(Object.entries(KEYS)).get(character.toLowerCase());
      if (this.value) this.state = "submit";
    });
  }

  /** Enter is no answer. */
  protected override _shouldSubmit(): boolean {
    return false;
  }
}

/** Shows what `render` makes, at the terminal's size of the moment, until a key chooses. Ctrl+C and Escape give nothing. */
export async function choose(render: (choice?: Choice) => string): Promise<Choice | undefined> {
  // A terminal that was given no size says 0, and the prompt would break its lines at that.
  process.stderr.columns ||= USUAL_SCREEN.columns;
  process.stderr.rows ||= USUAL_SCREEN.rows;
  // Node pauses the input when a job that Ctrl+Z stopped goes on.
  const resume = () => setImmediate(() => process.stdin.resume());
  process.on("SIGCONT", resume);
  const choice = await new KeyPrompt(render).prompt();
  process.off("SIGCONT", resume);
  return isCancel(choice) ? undefined : choice;
}

/** Drops what was typed while the tables were read, which would answer a pair that nobody has seen. */
export async function dropTypedAhead(): Promise<void> {
  process.stdin.setRawMode(true).resume();
  await pause(DRAIN_MS);
}
