import { InputError } from "../../errors.ts";
import type { Report } from "../report/document.ts";
import { writeText } from "./output.ts";
import { say } from "./terminal.ts";

type Reports = typeof import("../report/index.ts");

/** The report's file, to check with the other outputs. */
export function reportPath({ report }: { report?: string }): string | undefined {
  if (report !== "-") return report;
  throw new InputError("A report cannot go to standard output.\nGive a file, as in --report report.html.");
}

/** Writes a report if one was asked for. Only then is its code loaded. */
export async function writeReport(path: string | undefined, make: (reports: Reports) => Report | Promise<Report>) {
  if (path === undefined) return;
  const reports = await import("../report/index.ts");
  await writeText(await reports.documentOf(await make(reports)), path);
  say(`Wrote the report to ${path}. It contains sample records.`);
}
