import type { z } from "zod";
import { InputError } from "../errors.ts";
import { suggest } from "../suggest.ts";
import type { IdColumns } from "../table/open-dataset.ts";
import { readTextFile } from "../table/text-file.ts";
import type { FieldType } from "../types/index.ts";
import { quoted } from "../wording.ts";
import { configSchema, keysAt } from "./config-schema.ts";
import type { FieldOptions, MergeConfig, RulesConfig } from "./field.ts";

export { planSchema } from "./config-schema.ts";

/** One field of a config. */
export interface FieldConfig extends FieldOptions {
  /** What the field holds, which decides how it is normalised and compared. */
  type: FieldType;
  /** The column or columns of each source, by its name. By default, the column named as the field. */
  columns?: Record<string, string | string[]>;
  /** With one or two tables, the column or columns of the first. */
  left?: string | string[];
  /** The same for the second. An empty list says that a table lacks the field. */
  right?: string | string[];
}

/** Maps columns to typed fields. Whatever it leaves out is inferred. */
export interface Config {
  /** Where editors find the JSON Schema. */
  $schema?: string;
  /** The id column, or one for each table. */
  id?: IdColumns;
  /** The fields by name. Columns that no field uses are ignored. */
  fields?: Record<string, FieldConfig>;
  /** Each key is a list of field names. Records that agree on all of them become candidates. */
  blocking?: { keys?: string[][] };
  /** What outranks the model. Labels outrank these. */
  rules?: RulesConfig;
  /** By column or field, the cells that stand for no value. */
  missing?: Record<string, string[]>;
  /** Columns or fields that are not compared. They stay in the results. */
  ignore?: string[];
  /** How a cluster's rows become one record. By default each column gets its commonest value. */
  merge?: MergeConfig;
}

function describe(issue: z.core.$ZodIssue): string {
  const place = issue.path.length > 0 ? `at ${issue.path.join(".")}` : "at the top";
  if (issue.code === "unrecognized_keys") {
    return `has the unknown key ${quoted(issue.keys[0])} ${place}. ${suggest(issue.keys[0], keysAt(issue.path))}`;
  }
  if (issue.code === "invalid_value") {
    const seen = issue.input === undefined ? "needs a value" : `has ${JSON.stringify(issue.input)}`;
    return `${seen} ${place}. ${suggest(String(issue.input ?? ""), issue.values.map(String))}`;
  }
  return `is wrong ${place}: ${issue.message.replace(/^Invalid input: /, "")}.`;
}

/** Checks a config. `source` is what messages call it, such as its file's name. */
export function parseConfig(json: unknown, source: string): Config {
  const { data, error } = configSchema.safeParse(json, { reportInput: true });
  if (error) {
    // A mistyped key also leaves the right one missing, and is the better thing to report.
    const issue = error.issues.find(({ code }) => code === "unrecognized_keys") ?? error.issues[0];
    throw new InputError(`${source} ${describe(issue)}`);
  }
  if (data.fields && Object.keys(data.fields).length === 0) {
    throw new InputError(`${source} has no field in "fields". Add one, or remove "fields" to have them inferred.`);
  }
  return data;
}

function parseJson(text: string, path: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const reason = (error as SyntaxError).message.replace(
      /at position (\d+).*/,
      (_, position) => `on line ${text.slice(0, Number(position)).split("\n").length}`,
    );
    throw new InputError(`${path} is not valid JSON: ${reason}.\nCorrect it, or start again from "selfsame init".`);
  }
}

/** Reads and checks a config file. */
export async function readConfig(path: string): Promise<Config> {
  return parseConfig(parseJson(await readTextFile(path), path), path);
}
