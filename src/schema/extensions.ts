import { InputError } from "../errors.ts";
import { quoted } from "../wording.ts";
import type { Field, Plan } from "./field.ts";

/** Your own functions, by the names that a config's fields give as `tokenizer` or `comparison`. */
export interface Extensions {
  /** Each splits a cell, as it was written, into its words. */
  tokenizers?: Record<string, (text: string) => string[]>;
  /** Each scores two normalised values from 0 to 1, and must not depend on their order. */
  comparisons?: Record<string, (a: string, b: string) => number>;
}

/** Refuses a field whose tokenizer or comparison was not passed. */
export function checkFunction(field: Field, option: "tokenizer" | "comparison", extensions: Extensions): void {
  const name = field[option];
  const given = extensions[`${option}s`] ?? {};
  if (name === undefined || (Object.hasOwn(given, name) && typeof given[name] === "function")) return;
  throw new InputError(
    `The field ${quoted(field.name)} needs your own ${option} ${quoted(name)}, which only a program can supply.\n` +
      `Pass it to the library as { ${option}s: { ${quoted(name)}: yourFunction } }.`,
  );
}

/** Refuses a plan that names a function which was not passed. */
export function checkExtensions(plan: Plan, extensions: Extensions = {}): void {
  for (const field of plan.fields) {
    checkFunction(field, "tokenizer", extensions);
    checkFunction(field, "comparison", extensions);
  }
}
