/** `--ask`: the labeller's questions in the terminal. */
import { existsSync } from "node:fs";
import { InputError } from "../../../errors.ts";
import type { RunOptions } from "../../../run.ts";
import { withClaim } from "../../../table/claim.ts";
import type { TrainInput } from "../../../train/train.ts";
import { counted } from "../../../wording.ts";
import type { Desk } from "../../labelling/desk.ts";
import type { TrainingFlags } from "../flags.ts";
import { readLabelsFiles } from "../input.ts";
import { answerCount, answersPath, openDesk } from "../labelling.ts";
import { clearProgress, printable, say } from "../terminal.ts";
import { pairText, wrapped } from "./pair-text.ts";
import { type Choice, choose, dropTypedAhead } from "./prompt.ts";

const ANSWERS = { yes: "match", no: "non-match", unsure: "unsure" } as const;

/** What a shell gives for a command that Ctrl+C ended. */
const INTERRUPTED = 130;

/** Refuses, before any work, a call that cannot ask. Gives the file of answers. */
export function checkAsking(tables: string[], flags: TrainingFlags): string {
  const path = answersPath(flags);
  if (process.stdin.isTTY && process.stderr.isTTY && !tables.includes("-")) return path;
  throw new InputError(
    "--ask needs a terminal to ask in, on standard input and standard error.\n" +
      "Run it in one, or use --review SHEET and answer in a spreadsheet.",
  );
}

/** Asks until `count` are answered, none is left, or the person stops. Says whether to go on to the results. */
async function askPairs(desk: Desk, count: number): Promise<boolean> {
  const earlier = answerCount(desk.view);
  let refusal = "";
  for (;;) {
    const { view } = desk;
    const { question, last, tables } = view;
    const number = answerCount(view) - earlier + 1;
    if (number > count) return true;
    if (!question) {
      say("No pair is left to ask about.");
      return true;
    }
    const choice = await choose((chosen?: Choice) => {
      const { columns, rows } = process.stderr;
      const screen = { columns, rows, hasColours: process.stderr.hasColors() };
      const lines = (text: string) => wrapped(printable(text), screen.columns - 1).join("\n");
      const keys = `[y]es  [n]o  [u]nsure  ${last ? "[b]ack  " : ""}[s]top`;
      const title = `${refusal}Question ${number} of ${count}: are these the same?`;
      return `\n${lines(title)}\n${pairText(question, tables, screen)}\n${lines(chosen ? `> ${chosen}` : keys)}`;
    });
    refusal = "";
    if (choice === undefined || choice === "stop") return choice === "stop";
    if (choice !== "back") {
      const { fields: _, equal: __, ...pair } = question;
      desk.answer({ ...pair, answer: ANSWERS[choice] });
    } else if (last) desk.undo(last);
    else refusal = "There is no answer to take back.\n";
  }
}

/** Gives the input with the answers as its labels, or nothing if the person broke off. */
export async function ask(
  tables: string[],
  input: TrainInput,
  flags: TrainingFlags & { ask?: number },
  run: RunOptions,
) {
  const path = answersPath(flags);
  const goesOn = await withClaim(path, async () => {
    const stop = new AbortController();
    const { desk } = await openDesk(tables, input, flags, run, stop.signal);
    clearProgress();
    try {
      await dropTypedAhead();
      return await askPairs(desk, flags.ask ?? 0);
    } finally {
      process.stdin.setRawMode(false).pause();
      stop.abort();
      await desk.idle();
      if (answerCount(desk.view) > 0) say(`\n${path} holds ${counted(answerCount(desk.view), "answer")}.`);
    }
  });
  if (!goesOn) {
    say("Stopped before the results were written. Run the same command to go on.");
    process.exitCode = INTERRUPTED;
    return undefined;
  }
  const paths = flags.labels?.filter((each) => each !== path || existsSync(path)) ?? [];
  return { ...input, labels: paths.length > 0 ? await readLabelsFiles(paths, flags, run) : undefined };
}
