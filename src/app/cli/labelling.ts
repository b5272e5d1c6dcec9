/** What `label` and `--ask` share. */
import { basename } from "node:path";
import { InputError } from "../../errors.ts";
import { openTables } from "../../open.ts";
import type { RunOptions } from "../../run.ts";
import { requireFile } from "../../table/database/place.ts";
import { placeName } from "../../table/place-names.ts";
import type { TrainInput } from "../../train/train.ts";
import { AnswerFile } from "../labelling/answer-file.ts";
import { Desk } from "../labelling/desk.ts";
import { Labeller } from "../labelling/labeller.ts";
import { namingOf } from "../labelling/naming.ts";
import type { View } from "../labelling/protocol.ts";
import type { TrainingFlags } from "./flags.ts";
import { readLabelsFiles, together } from "./input.ts";

/** The file that answers are added to: the last of `--labels`. */
export function answersPath({ labels = [] }: TrainingFlags): string {
  const path = labels.at(-1);
  if (path === undefined || path === "-") {
    throw new InputError(
      "The answers need a file to be kept in.\nName one, as in --labels answers.csv. It need not exist yet.",
    );
  }
  requireFile(path, "The answers");
  return path;
}

/** Reads the earlier answers, and makes ready the first question. `signal` ends the refits behind later ones. */
export async function openDesk(
  tables: string[],
  input: TrainInput,
  flags: TrainingFlags,
  starting: RunOptions,
  signal: AbortSignal,
) {
  const path = answersPath(flags);
  const others = flags.labels?.filter((other) => other !== path) ?? [];
  const known = others.length > 0 ? [await readLabelsFiles(others, flags, starting)] : [];
  const naming = namingOf((await openTables(input)).dataset, flags.entityColumn);
  const file = await AnswerFile.open(path, { ...naming, marked: flags.encoding !== undefined }, starting);
  const lists = [...known, ...(file.earlier.labels ? [file.earlier.labels] : [])];
  const { minPrecision: _, partialLabels: __, ...settings } = input;
  const labeller = await Labeller.open(
    { ...settings, labels: lists.length > 0 ? together(lists, starting) : undefined },
    starting,
  );

  // Progress would be drawn over the questions.
  const run = { ...starting, onProgress: undefined, signal };
  const names = tables.map((table) => basename(placeName(table)));
  return { desk: new Desk({ labeller, file, others: known.at(0), run, tables: names }), labeller, run };
}

export const answerCount = ({ counts }: Pick<View, "counts">) => counts.match + counts["non-match"] + counts.unsure;
