import type { Joined } from "../../../join/join.ts";
import { joinedTable, joinFigures, unmatchedTable } from "../../../join/tables.ts";
import { loadModel } from "../../../model/file.ts";
import { withThreads } from "../../../runtime/threads/threads.ts";
import { joinTables } from "../../../train/match.ts";
import { counted } from "../../../wording.ts";
import { describeFields } from "../assumptions.ts";
import type { ResultFlags, TrainingFlags } from "../flags.ts";
import { checkFiles, terminalRun } from "../input.ts";
import { nextSteps } from "../next-steps.ts";
import { tableTo, writeAll, writeJson } from "../output.ts";
import { checkReview, describeReview, reviewTo } from "../review.ts";
import { say } from "../terminal.ts";
import { modelTo, readTrainInput } from "../training.ts";

interface Flags extends TrainingFlags, ResultFlags {
  ask?: number;
  model?: string;
  saveModel?: string;
  threshold?: number;
  unmatched?: string;
}

function describeJoin(outcome: Joined): void {
  const { rows, joined, match, doubtful, none, unmatched } = joinFigures(outcome);
  const [table, reference] = outcome.dataset.sources.map(({ sheet }) => sheet);
  const number = (count: number) => count.toLocaleString("en-US");
  say(
    `Joined ${number(joined)} of the ${counted(rows, "row")} of ${table.name} to ${reference.name}, ` +
      `of whose ${counted(reference.size, "row")} ${number(unmatched)} went unused (see --unmatched).\n` +
      `By match_status: ${number(match)} match, ${number(doubtful)} doubtful, ${number(none)} none.`,
  );
}

export default async function join(files: string[], flags: Flags): Promise<void> {
  const asking = flags.ask === undefined ? undefined : await import("../ask/ask.ts");
  const answers = asking?.checkAsking(files, flags);
  const inputs = [...files, flags.labels?.filter((path) => path !== answers), flags.config, flags.model];
  await checkFiles(inputs, [flags.out, flags.unmatched, flags.saveModel, flags.review, answers], flags);
  await checkReview(flags);
  const run = terminalRun(flags);
  const model = flags.model === undefined ? undefined : await loadModel(flags.model);
  const found = await withThreads(run, undefined, async (runner) => {
    const read = await readTrainInput(files, asking ? { ...flags, labels: undefined } : flags, runner);
    const answered = asking ? await asking.ask(files, { ...read, isJoin: true }, flags, run) : read;
    if (!answered) return undefined;
    const input = { ...answered, threshold: flags.threshold };
    const outcome = await joinTables(model, input, runner);
    const review = await reviewTo(outcome, flags);
    const outputs = [
      ...tableTo(flags.out ?? (flags.json ? undefined : "-"), () => joinedTable(outcome)),
      ...tableTo(flags.unmatched, () => unmatchedTable(outcome)),
      ...modelTo(flags.saveModel, outcome.model),
    ];
    await writeAll([...outputs, ...review], flags, runner);
    return { outcome, review };
  });
  if (!found) return;
  const { outcome, review } = found;
  if (flags.json) await writeJson({ ...joinFigures(outcome), threshold: outcome.threshold });
  else describeJoin(outcome);
  if (!model && !outcome.whole) {
    say(describeFields(outcome.model.plan));
    if (flags.review === undefined) say(nextSteps("join", files, flags));
  }
  describeReview(review, flags);
}
