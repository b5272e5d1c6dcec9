import { asArgument } from "../../table/place-names.ts";
import type { InputFlags } from "./flags.ts";

/** The ways on from a result that nothing has measured. */
export function nextSteps(command: "match" | "join", files: string[], { labels }: InputFlags): string {
  const tables = files.map(asArgument).join(" ");
  const given = labels?.map((path) => ` --labels ${asArgument(path)}`).join("") ?? "";
  // Answers are only ever added to plain CSV.
  const answers = /\.[ct]sv$/i.test(labels?.at(-1) ?? "") ? given : `${given} --labels answers.csv`;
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
