import { InputError } from "../errors.ts";
import type { Extensions } from "../extensions.ts";
import { quoted } from "../wording.ts";
import type { Field, Plan } from "./field.ts";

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
