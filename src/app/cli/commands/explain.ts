import { explain } from "../../../explain/explain.ts";
import type { Explanation } from "../../../explain/explanation.ts";
import { pairNames } from "../../../explain/steps.ts";
import type { Cardinality } from "../../../labels/cardinality.ts";
import { loadModel } from "../../../model/file.ts";
import { withThreads } from "../../../runtime/threads/threads.ts";
import { chanceOf, signed, waterfallOf } from "../../report/waterfall.ts";
import type { InputFlags } from "../flags.ts";
import { checkFiles, readInput, terminalRun } from "../input.ts";
import { howToAnswer } from "../next-steps.ts";
import { inColumns, writeJson, writeText } from "../output.ts";
import { say } from "../terminal.ts";

interface Flags extends InputFlags {
  model: string;
  pair: [string, string];
  threshold?: number;
  cardinality?: Cardinality;
  json?: boolean;
}

const MOST_CHARS = 200;

function oneLine(text: string): string {
  const characters = [...text.replace(/\s+/g, " ").trim()];
  return characters.slice(0, MOST_CHARS).join("") + (characters.length > MOST_CHARS ? "..." : "");
}

function describeRecords({ fields, findings, ...named }: Explanation): string {
  const pair = pairNames(named);
  const width = Math.max(...pair.map((id) => id.length));
  const lines = fields.flatMap(({ written, normalised }, at) => [
    findings[at].heading,
    ...pair.flatMap((id, side) => {
      const [before, after] = [oneLine(written[side]), oneLine(normalised[side]) || "(missing)"];
      const start = `  ${id.padEnd(width)}  `;
      if (before === "" || before === after) return start + after;
      return [start + before, `${"=".padStart(width + 2)}  ${after}`];
    }),
  ]);
  return `${lines.join("\n")}\n`;
}

function describeSteps(explanation: Explanation): string {
  const lines = waterfallOf(explanation);
  const cells = lines.map(({ name, from, to }) => [
    ...(from === undefined ? [name, "", signed(to)] : [`  ${oneLine(name)}`, signed(to - from), ""]),
    chanceOf(to),
  ]);
  return inColumns([["log-odds", "push", "total", "chance"], ...cells])
    .split("\n")
    .map((row, i) => `${row}  ${oneLine(lines[i - 1]?.detail ?? "")}`.trimEnd())
    .join("\n");
}

export default async function explainCommand(files: string[], flags: Flags): Promise<void> {
  const { pair, threshold, cardinality } = flags;
  await checkFiles([...files, flags.labels, flags.model], []);
  const run = terminalRun(flags);
  const model = await loadModel(flags.model);
  const input = await readInput(files, flags, run);
  const explanation = await withThreads(run, undefined, (runner) =>
    explain(model, { ...input, pair, threshold, cardinality }, runner),
  );
  if (flags.json) return writeJson(explanation);

  const decision = `${pairNames(explanation).join(" and ")} ${explanation.match ? "match" : "do not match"}.`;
  const reasons = `${decision}\n${explanation.summary}\n${explanation.reason}\n`;
  const parts = [describeRecords(explanation), describeSteps(explanation), reasons];
  await writeText(parts.join("\n"));
  say(`\n${howToAnswer(files, flags, pairNames(explanation))}`);
}
