import { InputError } from "../errors.ts";
import type { Extensions } from "../extensions.ts";
import { type Model, weighsEncoders } from "../model/model.ts";
import type { Config } from "../schema/config.ts";
import type { FieldReading } from "../schema/reading.ts";
import { type BucketShape, NO_BUCKETS } from "./file/buckets.ts";
import type { Connection } from "./file/connection.ts";

export interface Source {
  name: string;
  /** Whether duplicates are sought inside it. */
  within: boolean;
  /** Absent if its rows came with no ids, and go by their numbers. */
  idColumn?: string;
  /** The other columns, in the order of a row's cells. Later ones are added at the end. */
  columns: { name: string; unit?: string }[];
  /** How each field is read, as detected when it was last resolved whole. */
  reading?: FieldReading[];
  rows: number;
  records: number;
  /** For each source, how many of this one's records can be expected to have a partner there. */
  partnered: number[];
}

/** What an index needs to learn its model again. */
export interface Learning {
  config?: Config;
  /** How many rows were added or updated since it last learned. */
  unseen?: number;
  /** The columns that its labels keep from the model. */
  hidden?: string[];
  /** The columns that the model came to read unasked. A file may lack them, as it could before. */
  optional?: string[];
}

/** The small facts about an index, which every transaction reads whole. */
export interface State {
  /** These rise with every write, and with every change of the model. */
  generation: number;
  modelGeneration: number;
  /** Set if the index learned its model itself, and may learn it again. */
  learning?: Learning;
  sources: Source[];
  vocabularies: string[][];
  entities: number;
  /** The highest numbers given out. */
  last: Record<"row" | "record" | "entity" | "change", number>;
  /** How many rows there were after the first add, or the last rebuild or learning. */
  rowsWhenBuilt: number;
  /** How many records there were when all were last keyed. Later ones must get the learned keys of that size. */
  keyedAmong?: number;
  /** Records were removed, and copies of them may still lie in the file's unused space. */
  holdsRemoved?: boolean;
  buckets: Record<"postings" | "word_counts" | "value_counts", BucketShape>;
}

/** An index as one transaction sees it. */
export interface Snapshot {
  db: Connection;
  state: State;
  model?: Model;
  extensions?: Extensions;
}

/** One that has a model, as any with rows does. */
export type Modelled = Snapshot & { model: Model };

export const hasModel = (index: Snapshot): index is Modelled => index.model !== undefined;

export const readJson = (db: Connection, name: "state" | "model"): string | undefined =>
  db.value<string>("SELECT json FROM meta WHERE name = ?", name);

function writeJson(db: Connection, name: "state" | "model", value: State | Model): void {
  db.run("INSERT OR REPLACE INTO meta VALUES (?, ?)", name, JSON.stringify(value));
}

export function parseState(json: string | undefined): State {
  if (json !== undefined) return JSON.parse(json);
  return {
    generation: 0,
    modelGeneration: 0,
    sources: [],
    vocabularies: [],
    entities: 0,
    last: { row: 0, record: 0, entity: 0, change: 0 },
    rowsWhenBuilt: 0,
    buckets: { postings: { ...NO_BUCKETS }, word_counts: { ...NO_BUCKETS }, value_counts: { ...NO_BUCKETS } },
  };
}

export function saveState({ db, state }: Snapshot): void {
  state.generation++;
  writeJson(db, "state", state);
}

export function setModel(index: Snapshot, model: Model): asserts index is Modelled {
  if (weighsEncoders(model)) {
    throw new InputError(
      "An index keeps no sentence vectors, and this model needs them.\nTrain one with no --encoder.",
    );
  }
  index.model = model;
  index.state.modelGeneration++;
  writeJson(index.db, "model", model);
}

export const rowCount = ({ sources }: State): number => sources.reduce((sum, { rows }) => sum + rows, 0);

export const population = ({ sources }: State): number => sources.reduce((sum, { records }) => sum + records, 0);
