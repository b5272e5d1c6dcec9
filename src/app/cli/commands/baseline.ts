import { type BaselineInput, type BaselineRun, type BaselineSummary, runBaseline } from "../../../baseline/baseline.ts";
import { pairCells, pairHeader } from "../../../table/id-pairs.ts";
import { readTextFile } from "../../../table/text-file.ts";
import { counted } from "../../../wording.ts";
import type { InputFlags, OutputFlags } from "../flags.ts";
import { checkFiles, readInput, terminalRun } from "../input.ts";
import { describeAccuracy, emptyNote, tableTo, writeAll, writeJson } from "../output.ts";
import { describeReport, reportPath, reportTo } from "../report.ts";
import { say } from "../terminal.ts";

interface Flags extends InputFlags, OutputFlags, Pick<BaselineInput, "method" | "threshold" | "tokenizer" | "exact"> {
  stopwords?: string;
}

const readStopwords = async (path: string): Promise<string[]> => (await readTextFile(path)).match(/\S+/g) ?? [];

function* rowsOf({ eachMatch }: BaselineRun) {
  for (const match of eachMatch()) {
    yield [...pairCells(match), match.score, ...(match.fields ? [match.fields.join(" | ")] : [])];
  }
}

function describe(summary: BaselineSummary, tuned: boolean): void {
  const { method, records, candidates, matches, threshold, precision = 0, recall = 0, f1 } = summary;
  const rule = method === "cosine" ? `have a cosine of at least ${threshold}` : "share one in at least two fields";
  const scored = summary.approximate ? "that were scored" : "with a token in common";
  say(`Of ${counted(candidates, "pair")} ${scored}, ${matches.toLocaleString("en-US")} ${rule}.`);
  if (f1 !== undefined) say(`Against the labels: ${describeAccuracy({ precision, recall, f1 })}.`);
  if (tuned) say("The threshold was chosen on those same labels. selfsame compare measures on held-out ones.");
  const note = emptyNote(records, candidates);
  if (note) say(note);
}

export default async function baseline(files: string[], flags: Flags): Promise<void> {
  const { method, threshold, tokenizer, exact } = flags;
  await checkFiles([...files, flags.labels, flags.config, flags.stopwords], [flags.out, reportPath(flags)], flags);
  const run = terminalRun(flags);
  const stopwords = flags.stopwords === undefined ? undefined : await readStopwords(flags.stopwords);
  const input = await readInput(files, flags, run);
  const result = await runBaseline({ ...input, method, threshold, tokenizer, exact, stopwords }, run);

  const header = [...pairHeader(result.dataset), "score", ...(method === "shared-fields" ? ["fields"] : [])];
  const table = { header, rows: rowsOf(result), size: result.summary.matches };
  const tuned = method !== "shared-fields" && threshold === undefined;
  const report = await reportTo(flags.report, (reports) => reports.baselineReport(result, tuned, run));
  await writeAll([...tableTo(flags.out ?? (flags.json ? undefined : "-"), () => table), ...report], flags);
  describeReport(flags.report);
  if (flags.json) await writeJson(result.summary);
  else describe(result.summary, tuned);
}
