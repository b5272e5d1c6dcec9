import { readFile } from "node:fs/promises";
import { InputError } from "../errors.ts";
import type { Extensions } from "../extensions.ts";
import { checkExtensions } from "../schema/extensions.ts";
import { requireFile } from "../table/database/place.ts";
import { writeWhole } from "../table/whole-file.ts";
import { checkOutputs } from "../write/check.ts";
import { FORMAT, type Model } from "./model.ts";

/** JSON with each small object on one line, so that a model reads well and its changes diff well. */
export function formatJson(value: unknown, indent = ""): string {
  const line = JSON.stringify(value);
  if (line.length <= 160 || typeof value !== "object" || value === null) return line;
  const inner = `${indent}  `;
  const parts = Object.entries(value)
    .filter(([, item]) => item !== undefined)
    .map(
      ([key, item]) => `${inner}${Array.isArray(value) ? "" : `${JSON.stringify(key)}: `}${formatJson(item, inner)}`,
    );
  return `${line[0]}\n${parts.join(",\n")}\n${indent}${line[line.length - 1]}`;
}

export const modelText = (model: Model): string => `${formatJson(model)}\n`;

export async function saveModel(path: string, model: Model): Promise<void> {
  requireFile(path, "A model");
  await checkOutputs([path], []);
  return writeWhole(path, modelText(model));
}

/** Checks a model throughout. `source` is what messages call it. */
export async function parseModel(json: unknown, source: string, extensions?: Extensions): Promise<Model> {
  const model = (await import("./check.ts")).checkModel(json, source);
  checkExtensions(model.plan, extensions);
  return model;
}

export async function loadModel(path: string, extensions?: Extensions): Promise<Model> {
  requireFile(path, "A model");
  const text = await readFile(path, "utf8").catch((cause: NodeJS.ErrnoException) => {
    const reason = cause.code === "ENOENT" ? "there is no such file" : cause.message;
    throw new InputError(
      `The model ${path} cannot be read: ${reason}.\nCheck the path, or make one with "selfsame train".`,
    );
  });
  let json: unknown;
  try {
    json = JSON.parse(text.replace(/^\uFEFF/, ""));
  } catch {
    const cause = text.includes(FORMAT) ? "is cut short or damaged: it is not whole JSON" : "is not a selfsame model";
    throw new InputError(`${path} ${cause}.\nGive a file that "selfsame train" wrote, or train again.`);
  }
  return parseModel(json, path, extensions);
}
