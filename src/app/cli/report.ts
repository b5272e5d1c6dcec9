import { InputError } from "../../errors.ts";
import type { Output } from "../../write/index.ts";
import type { Report } from "../report/document.ts";
import { say } from "./terminal.ts";

type Reports = typeof import("../report/index.ts");

/** The report's file, to check with the other outputs. */
export function reportPath({ report }: { report?: string }): string | undefined {
  if (report !== "-") return report;
  throw new InputError("A report cannot go to standard output.\nGive a file, as in --report report.html.");
}

/** The output of a report, if one was asked for. Only then is its code loaded. */
export async function reportTo(
  path: string | undefined,
  make: (reports: Reports) => Report | Promise<Report>,
): Promise<Output[]> {
  if (path === undefined) return [];
  const reports = await import("../report/index.ts");
  return [{ path, text: await reports.documentOf(await make(reports)) }];
}

export function describeReport(path: string | undefined): void {
  if (path !== undefined) say(`Wrote the report to ${path}. It contains sample records.`);
}
