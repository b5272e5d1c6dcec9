import { asArgument } from "../../table/place-names.ts";
import { shellWord } from "../../wording.ts";
import type { InputFlags } from "./flags.ts";

function argumentsOf(files: string[], { labels }: InputFlags) {
  const given = labels?.map((path) => ` --labels ${asArgument(path)}`).join("") ?? "";
  // Answers are only ever added to plain CSV.
  const answers = /\.[ct]sv$/i.test(labels?.at(-1) ?? "") ? given : `${given} --labels answers.csv`;
  return { tables: files.map(asArgument).join(" "), given, answers };
}

/** The command that calls one pair up in the browser. */
export function howToAnswer(files: string[], flags: InputFlags, pair: string[]): string {
  const { tables, answers } = argumentsOf(files, flags);
  const command = `selfsame label ${tables}${flags.within ? " --within" : ""}${answers} --pair ${pair.map(shellWord).join(" ")}`;
  return `To answer this pair yourself, with any flags for reading as they were:\n  ${command}`;
}

/** The ways on from a result that nothing has measured. */
export function nextSteps(command: "match" | "join", files: string[], flags: InputFlags): string {
  const [{ tables, given, answers }, { labels }] = [argumentsOf(files, flags), flags];
  const sheet = labels?.includes("review.xlsx") ? `review-${labels.length + 1}.xlsx` : "review.xlsx";
  const isJoin = command === "join";
  return [
    "Next, with any other flags as they were:",
    `  answer ten questions here   selfsame ${command} ${tables}${answers} --ask`,
    ...(isJoin ? [] : [`  or in a browser             selfsame label ${tables}${answers}`]),
    `  or in a spreadsheet         selfsame ${command} ${tables}${given} --review ${sheet}`,
    `  measure the accuracy        selfsame audit ${tables}${given}${isJoin ? " --join" : ""} --out audit.xlsx`,
  ].join("\n");
}
