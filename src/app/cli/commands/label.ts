import { join, parse } from "node:path";
import { InputError } from "../../../errors.ts";
import { withThreads } from "../../../runtime/threads/threads.ts";
import { withClaim } from "../../../table/claim.ts";
import { requireFile } from "../../../table/database/place.ts";
import { counted } from "../../../wording.ts";
import { checkOutputs } from "../../../write/check.ts";
import { openBrowser } from "../../labelling/open-browser.ts";
import type { View } from "../../labelling/protocol.ts";
import { serve } from "../../labelling/server.ts";
import { subjectOf } from "../../labelling/subject.ts";
import { rowCalled } from "../../page/records.ts";
import type { Subject } from "../../page/subject.ts";
import type { TrainingFlags } from "../flags.ts";
import { checkFiles, terminalRun } from "../input.ts";
import { answerCount, answersPath, openDesk } from "../labelling.ts";
import { writeAll } from "../output.ts";
import { resultOutputs } from "../results.ts";
import { stopSignal } from "../signals.ts";
import { say } from "../terminal.ts";
import { modelTo, readTrainInput } from "../training.ts";

interface Flags extends TrainingFlags {
  labels: string[];
  pair?: string[];
  port?: number;
  open?: boolean;
  saveModel?: string;
  out?: string;
}

export default async function label(tables: string[], flags: Flags): Promise<void> {
  const files = filesOf(flags);
  const inputs = [...tables, ...flags.labels.filter((path) => path !== files.labels)];
  await checkFiles([...inputs, flags.config], Object.values(files));
  await withClaim(files.labels, async () => {
    const [stop, starting] = [new AbortController(), terminalRun(flags)];
    const input = await withThreads(starting, undefined, (runner) =>
      readTrainInput(tables, { ...flags, labels: undefined }, runner),
    );
    const { desk, labeller, run } = await openDesk(tables, input, flags, starting, stop.signal);
    async function write(): Promise<void> {
      const outcome = await labeller.outcome(run);
      // What was checked at the start may have come into use since.
      await checkOutputs([files.model, files.matches], [...inputs, files.labels]);
      await writeAll([...modelTo(files.model, outcome.model), ...resultOutputs(outcome, { out: files.matches }, run)]);
      say(
        `Saved the model as ${files.model}, and ${counted(outcome.matchCount, "matching pair")} as ${files.matches}.`,
      );
    }
    const subject = subjectOf(desk, labeller, files);
    const place = placeOfPair(subject, flags.pair);
    const { url: start, close } = await serve(desk, { files, write, subject }, flags.port);
    const url = start + place;
    const stopped = stopSignal();
    if (answerCount(desk.view) > 0) say(`Resuming after ${counted(answerCount(desk.view), "answer")}.`);
    say(`Label pairs at ${url}\nEach answer goes straight into ${files.labels}. Press Ctrl+C to stop.`);
    if (flags.open !== false) openBrowser(url);

    await stopped;
    close();
    stop.abort();
    await desk.idle();
    say(farewell({ ...desk.view, files }));
  });
}

/** The part of the page's address that calls a pair up. */
function placeOfPair({ records }: Subject, pair?: string[]): string {
  if (!pair) return "";
  if (pair.length !== 2) throw new InputError("A pair is two ids.\nGive both, as --pair A B.");
  pair.forEach((name, place) => void rowCalled(records, name, place));
  return `#pair/${pair.map(encodeURIComponent).join("/")}`;
}

/** The only files that the page can have written. */
function filesOf(flags: Flags): View["files"] {
  const { saveModel, out } = flags;
  if ([flags.labels.at(-1), saveModel, out].includes("-")) {
    throw new InputError('label keeps its answers and results in files.\nGive the name of a file in place of "-".');
  }
  for (const path of [flags.labels.at(-1), saveModel, out]) requireFile(path, "The answers and results of label");
  const labels = answersPath(flags);
  const { dir, name } = parse(labels);
  const beside = (ending: string) => join(dir, `${name}.${ending}`);
  return { labels, model: saveModel ?? beside("model.json"), matches: out ?? beside("matches.csv") };
}

function farewell(view: View): string {
  if (answerCount(view) === 0) return "Stopped, with no answers.";
  const kept = `Stopped. ${view.files.labels} holds ${counted(answerCount(view), "answer")}.`;
  return view.saved ? kept : `${kept}\nRun the same command to go on, or give that file to train or match as --labels.`;
}
