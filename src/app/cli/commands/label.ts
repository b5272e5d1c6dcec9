import { basename, join, parse } from "node:path";
import { InputError } from "../../../errors.ts";
import { openTables } from "../../../open.ts";
import { withThreads } from "../../../runtime/threads/threads.ts";
import { withClaim } from "../../../table/claim.ts";
import { requireFile } from "../../../table/database/place.ts";
import { placeName } from "../../../table/place-names.ts";
import { counted } from "../../../wording.ts";
import { checkOutputs } from "../../../write/check.ts";
import { AnswerFile } from "../../labelling/answer-file.ts";
import { Desk } from "../../labelling/desk.ts";
import { Labeller } from "../../labelling/labeller.ts";
import { namingOf } from "../../labelling/naming.ts";
import { openBrowser } from "../../labelling/open-browser.ts";
import type { View } from "../../labelling/protocol.ts";
import { serve } from "../../labelling/server.ts";
import type { TrainingFlags } from "../flags.ts";
import { checkFiles, terminalRun } from "../input.ts";
import { writeAll } from "../output.ts";
import { resultOutputs } from "../results.ts";
import { stopSignal } from "../signals.ts";
import { say } from "../terminal.ts";
import { modelTo, readTrainInput } from "../training.ts";

interface Flags extends TrainingFlags {
  labels: string;
  port?: number;
  open?: boolean;
  saveModel?: string;
  out?: string;
}

export default async function label(tables: string[], flags: Flags): Promise<void> {
  const files = filesOf(flags);
  await checkFiles([...tables, flags.config], Object.values(files));
  await withClaim(files.labels, async () => {
    const stop = new AbortController();
    const desk = await openDesk(tables, files, flags, stop.signal);
    const { url, close } = await serve(desk, flags.port);
    const stopped = stopSignal();
    if (answerCount(desk.view) > 0) say(`Resuming after ${counted(answerCount(desk.view), "answer")}.`);
    say(`Label pairs at ${url}\nEach answer goes straight into ${files.labels}. Press Ctrl+C to stop.`);
    if (flags.open !== false) openBrowser(url);

    await stopped;
    close();
    stop.abort();
    await desk.idle();
    say(farewell(desk.view));
  });
}

/** The only files that the page can have written. */
function filesOf({ labels, saveModel, out }: Flags): View["files"] {
  if ([labels, saveModel, out].includes("-")) {
    throw new InputError('label keeps its answers and results in files.\nGive the name of a file in place of "-".');
  }
  for (const path of [labels, saveModel, out]) requireFile(path, "The answers and results of label");
  const { dir, name } = parse(labels);
  const beside = (ending: string) => join(dir, `${name}.${ending}`);
  return { labels, model: saveModel ?? beside("model.json"), matches: out ?? beside("matches.csv") };
}

async function openDesk(tables: string[], files: View["files"], flags: Flags, signal: AbortSignal): Promise<Desk> {
  const starting = terminalRun(flags);
  const input = await withThreads(starting, undefined, (runner) =>
    readTrainInput(tables, { ...flags, labels: undefined }, runner),
  );
  const naming = namingOf((await openTables(input)).dataset, flags.entityColumn);
  const file = await AnswerFile.open(files.labels, { ...naming, marked: flags.encoding !== undefined }, starting);
  const labeller = await Labeller.open({ ...input, labels: file.earlier.labels }, starting);

  // From here on the page shows the progress.
  const run = { ...starting, onProgress: undefined, signal };
  async function write(): Promise<void> {
    const outcome = await labeller.outcome(run);
    // What was checked at the start may have come into use since.
    await checkOutputs([files.model, files.matches], [...tables, files.labels]);
    await writeAll([...modelTo(files.model, outcome.model), ...resultOutputs(outcome, { out: files.matches })]);
    say(`Saved the model as ${files.model}, and ${counted(outcome.matchCount, "matching pair")} as ${files.matches}.`);
  }
  const names = tables.map((path) => basename(placeName(path)));
  return new Desk({ labeller, file, write, run, files, tables: names });
}

const answerCount = ({ counts }: View) => counts.match + counts["non-match"] + counts.unsure;

function farewell(view: View): string {
  if (answerCount(view) === 0) return "Stopped, with no answers.";
  const kept = `Stopped. ${view.files.labels} holds ${counted(answerCount(view), "answer")}.`;
  return view.saved ? kept : `${kept}\nRun the same command to go on, or give that file to train or match as --labels.`;
}
