import { InputError } from "../errors.ts";
import type { Plan } from "./field.ts";

/** Your own functions, by the names that a config's fields give as `tokenizer` or `comparison`. */
export interface Extensions {
  /** Each splits a cell, as it was written, into its words. */
  tokenizers?: Record<string, (text: string) => string[]>;
  /** Each scores two normalised values from 0 to 1, and must not depend on their order. */
  comparisons?: Record<string, (a: string, b: string) => number>;
}

/** Refuses a plan that names a function which was not passed. */
export function checkExtensions(plan: Plan, extensions: Extensions = {}): void {
  for (const field of plan.fields) {
    for (const option of ["tokenizer", "comparison"] as const) {
      const name = field[option];
      const given = extensions[`${option}s`] ?? {};
      if (name === undefined || (Object.hasOwn(given, name) && typeof given[name] === "function")) continue;
      throw new InputError(
        `The field "${field.name}" needs your own ${option} "${name}", which only a program can supply.\n` +
          `Pass it to the library as { ${option}s: { ${JSON.stringify(name)}: yourFunction } }.`,
      );
    }
  }
}
