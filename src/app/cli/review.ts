/** `--review`. Its code is loaded only if a sheet is asked for. */
import { InputError } from "../../errors.ts";
import type { Outcome } from "../../predict/predict.ts";
import { asArgument } from "../../table/place-names.ts";
import { counted } from "../../wording.ts";
import type { Output } from "../../write/index.ts";
import type { InputFlags, ResultFlags } from "./flags.ts";
import { say } from "./terminal.ts";

/** Refuses, before any work, a sheet that cannot be written. */
export async function checkReview({ review, reviewSize }: ResultFlags): Promise<void> {
  if (review === undefined) {
    if (reviewSize === undefined) return;
    throw new InputError(
      "--review-size says how large a sheet is, and there is none.\nAdd --review SHEET, or leave it out.",
    );
  }
  if (review === "-")
    throw new InputError("A review sheet cannot go to standard output.\nGive a file, as in --review review.xlsx.");
  const { checkSize, refuseAnswered } = await import("../../review/sheet.ts");
  if (reviewSize !== undefined) checkSize(reviewSize);
  await refuseAnswered(review);
}

export async function reviewTo(outcome: Outcome, flags: ResultFlags): Promise<Output[]> {
  if (flags.review === undefined) return [];
  const { sheet } = (await import("../../review/review.ts")).reviewOf(outcome, flags.reviewSize);
  // Somebody may have answered while the tables were matched.
  await checkReview(flags);
  return [{ path: flags.review, table: sheet }];
}

export function describeReview([output]: Output[], { labels = [] }: InputFlags): void {
  if (!output || !("table" in output)) return;
  const { path, table } = output;
  const flags = [...labels, path].map((each) => `--labels ${asArgument(each)}`).join(" ");
  say(
    table.size === 0
      ? `No pair is left to review, so ${path} has none.`
      : `Wrote ${counted(table.size, "pair")} to review to ${path}, the most telling first. ` +
          `Write yes or no under "label" for as many as you like, and run again with ${flags}.`,
  );
}
