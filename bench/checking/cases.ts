import type { Prior } from "../../src/model/prior.ts";
import { priorWithout } from "../prior/held-out.ts";
import { madeUp, type Part, type Subject } from "../speed/tables.ts";
import { type Half, readFolder, readHalf, taskNames } from "../support/tasks.ts";

export const OPTIONS = {
  /** In place of the shipped prior, one that never saw the task's family. */
  "held-out": { type: "boolean" },
  /** In place of each task's test half, its other one. */
  "training-half": { type: "boolean" },
} as const;

/** The public tasks that were named, or all. A made-up table is named as `people-100k` is. */
export async function* casesOf(
  names: string[],
  flags: { [flag in keyof typeof OPTIONS]?: boolean },
): AsyncGenerator<{ name: string; half: Half; prior?: Prior }> {
  for (const name of taskNames(names)) {
    const [, subject, part] = /^(people|patients|products)-(100k|1M)$/.exec(name) ?? [];
    if (subject) yield { name, half: readFolder(await madeUp(subject as Subject, part as Part)) };
    else {
      const half = readHalf(name, flags["training-half"] ? "train" : "test");
      yield { name, half, prior: flags["held-out"] ? priorWithout(name) : undefined };
    }
  }
}
