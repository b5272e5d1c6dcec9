import { readFile } from "node:fs/promises";
import type { Needs } from "../blocking/effort.ts";
import type { Cardinality } from "../cluster/cardinality.ts";
import { InputError } from "../errors.ts";
import type { PairClassifier } from "../features/scorer.ts";
import type { Calibration } from "../learn/calibration.ts";
import type { EncoderUse } from "../runtime/threads/embed.ts";
import { checkExtensions, type Extensions } from "../schema/extensions.ts";
import type { Plan } from "../schema/plan.ts";
import { requireFile } from "../table/database/place.ts";
import { writeWhole } from "../table/write/file.ts";
import type { ContextClassifier } from "./context.ts";

export const FORMAT = "selfsame-model";
export const VERSION = 1;

/** What training saw, and how well it expects to do. */
export interface TrainingSummary {
  /** Whether every true match was known, only some pairs, or none. */
  labels: "complete" | "partial" | "none";
  records: number;
  /** The pairs that blocking made. */
  candidates: number;
  /** The labelled matches. */
  truePairs: number;
  /** Those that blocking kept. In deduplication, a chain of true candidate pairs keeps a pair too. */
  truePairsKept: number;
  /** Cross-validated, from 0 to 1. Only complete labels can measure these. */
  precision?: number;
  recall?: number;
  f1?: number;
  threshold: number;
  /** For linking. */
  cardinality?: Cardinality;
}

/** All that is learned, as plain JSON. It holds no records. */
export interface Model {
  format: typeof FORMAT;
  version: typeof VERSION;
  summary: TrainingSummary;
  linking: boolean;
  /** The id columns, where the call or the config named them. */
  id?: string | { left?: string; right?: string };
  /** The column that held the labels, which is never taken for the id. */
  entityColumn?: string;
  plan: Plan;
  encoders: EncoderUse[];
  blocking: Needs;
  pair: PairClassifier;
  context?: ContextClassifier;
  /** From the level at which groups join to the score. */
  calibration: Calibration;
}

/** JSON with each small object on one line, so that a model reads well and its changes diff well. */
function format(value: unknown, indent: string): string {
  const line = JSON.stringify(value);
  if (line.length <= 160 || typeof value !== "object" || value === null) return line;
  const inner = `${indent}  `;
  const parts = Object.entries(value)
    .filter(([, item]) => item !== undefined)
    .map(([key, item]) => `${inner}${Array.isArray(value) ? "" : `${JSON.stringify(key)}: `}${format(item, inner)}`);
  return `${line[0]}\n${parts.join(",\n")}\n${indent}${line[line.length - 1]}`;
}

export async function saveModel(path: string, model: Model): Promise<void> {
  requireFile(path, "A model");
  return writeWhole(path, `${format(model, "")}\n`);
}

/** Checks a model throughout. `source` is what messages call it. */
export async function parseModel(json: unknown, source: string, extensions?: Extensions): Promise<Model> {
  const model = (await import("./model-schema.ts")).checkModel(json, source);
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
