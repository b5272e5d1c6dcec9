import { basename } from "node:path";
import { adviceOf, basisOf, rateInWords, UNSEEN } from "../../../audit/advice.ts";
import { auditSheet, checkAnswers, type Findings, judge, sampleOf } from "../../../audit/audit.ts";
import { InputError } from "../../../errors.ts";
import { loadModel } from "../../../model/file.ts";
import { type Outcome, predict } from "../../../predict/predict.ts";
import { checkSize, refuseAnswered } from "../../../review/sheet.ts";
import { withThreads } from "../../../runtime/threads/threads.ts";
import type { Runner } from "../../../stage.ts";
import { asArgument, placeName } from "../../../table/place-names.ts";
import { joinTables, matchTables } from "../../../train/match.ts";
import { counted, shellWord } from "../../../wording.ts";
import type { OutputFlags, TrainingFlags } from "../flags.ts";
import { checkFiles, checkJoinable, readLabelsFile, terminalRun } from "../input.ts";
import { writeAll, writeJson, writeText } from "../output.ts";
import { describeReport, reportPath, reportTo } from "../report.ts";
import { describeOutcome } from "../results.ts";
import { say } from "../terminal.ts";
import { readTrainInput } from "../training.ts";

interface Flags extends TrainingFlags, OutputFlags {
  join?: boolean;
  model?: string;
  threshold?: number;
  size?: number;
  answers?: string;
}

/** What `match` gives with these flags, or `predict` if they name a model, or `join`. */
async function resultOf(files: string[], flags: Flags, runner: Runner): Promise<Outcome> {
  const model = flags.model === undefined ? undefined : await loadModel(flags.model);
  const input = { ...(await readTrainInput(files, flags, runner)), threshold: flags.threshold };
  if (flags.join) return joinTables(model, input, runner);
  return model ? predict(model, input, runner) : (await matchTables(input, runner)).outcome;
}

async function draw(files: string[], path: string, flags: Flags, runner: Runner): Promise<void> {
  await refuseAnswered(path);
  const outcome = await resultOf(files, flags, runner);
  const table = auditSheet(outcome, await sampleOf(outcome, flags.size, runner));
  // Somebody may have answered while the tables were matched.
  await refuseAnswered(path);
  await writeAll([{ path, table }]);
  if (flags.json) return writeJson({ drawn: table.size });
  describeOutcome(outcome);
  const [place, sheet] = path === "-" ? ["standard output", "SHEET"] : [path, asArgument(path)];
  say(
    `Drew ${counted(table.size, "pair")}, matches and look-alikes in random order, to ${place}. ` +
      `Write yes or no under "label", from the top and for as many as you can. ` +
      `Then run this command again, with --answers ${sheet} in place of --out.`,
  );
}

function summaryOf(findings: Findings, sheet: string): string {
  const [{ answered, precision, recall }, basis] = [findings.audit, basisOf(findings)];
  const lines = [
    `From ${counted(answered, "answer")}, with 95% intervals:`,
    `precision  ${rateInWords(precision)}`,
    `           ${basis.precision}`,
    `recall     ${rateInWords(recall)}`,
    `           ${basis.recall}`,
    ...["", UNSEEN, ""],
    ...adviceOf(findings, sheet),
  ];
  return `${lines.join("\n")}\n`;
}

async function measure(files: string[], path: string, flags: Flags, runner: Runner): Promise<void> {
  const answers = await readLabelsFile(path, flags, runner.run);
  checkAnswers(answers);
  const outcome = await resultOf(files, flags, runner);
  const findings = await judge(outcome, answers, flags.size, runner);
  const sheet = asArgument(path);
  await writeAll(
    await reportTo(flags.report, (reports) =>
      reports.auditReport(outcome, findings, shellWord(basename(placeName(path)))),
    ),
  );
  await (flags.json ? writeJson(findings.audit) : writeText(summaryOf(findings, sheet)));
  describeReport(flags.report);
}

export default async function audit(files: string[], flags: Flags): Promise<void> {
  const { out, answers, size } = flags;
  const sheet = out ?? answers;
  if (sheet === undefined) {
    throw new InputError(
      "audit needs a sheet.\nDraw one with --out audit.xlsx, and give it back filled in with --answers audit.xlsx.",
    );
  }
  if (size !== undefined) checkSize(size);
  checkJoinable(files, flags);
  await checkFiles([...files, flags.labels, flags.config, flags.model, answers], [out, reportPath(flags)], flags);
  await withThreads(terminalRun(flags), undefined, (runner) =>
    (out === undefined ? measure : draw)(files, sheet, flags, runner),
  );
}
