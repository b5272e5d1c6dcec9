import { type RunOptions, warn } from "../run.ts";
import type { Column } from "../table/column.ts";
import type { Dataset } from "../table/dataset.ts";
import { findColumn } from "../table/sheet.ts";
import { phraseKey } from "../text/phrases.ts";
import { FIELD_TYPES } from "../types/index.ts";
import { isMissingMarker } from "../types/parsing/markers.ts";
import { compareText, profileColumn } from "../types/profile.ts";
import type { Format } from "../types/type.ts";
import { quoted } from "../wording.ts";
import { type Columns, type Field, namedFields, type Plan } from "./field.ts";
import { decideFormat } from "./formats.ts";
import { damageIn, findFillers, realMarkers } from "./missing.ts";
import { missingIn } from "./named.ts";
import { transliterator } from "./scripts.ts";
import { warnOfSigns } from "./signs.ts";
import { neededColumn, planFor } from "./sources.ts";

/** How to read one column of one table. */
export interface ColumnReading {
  /** The name as this table spells it. */
  column: string;
  format: Format;
  /** Cells that look like missing markers, but are values here. */
  real: string[];
  /** Normalised texts that are no values here. */
  fillers: string[];
  /** Cells that the config calls missing. */
  missing?: string[];
  /** Whether its cells give whole values or lists of them, and not a part of one. */
  alternative?: boolean;
}

/** Where one field comes from in one table. */
export interface FieldReading {
  columns: ColumnReading[];
  extractFrom: string[];
  fillFrom: string[];
}

/** What was decided from the tables at hand, as plain data for threads. A model does not store it. */
export interface Reading {
  /** For each table, for each field of the plan. */
  sources: FieldReading[][];
  /** For each field, the values that `fillFrom` looks for in other text. */
  vocabularies: string[][];
}

const VOCABULARY_SIZE = 20_000;
const LONGEST_ENTRY = 4;

/** The values that a category or a code is known to take. */
function vocabularyOf(field: Field, columns: Column[]): string[] {
  const { kind, find } = FIELD_TYPES[field.type];
  if (field.fillFrom === undefined || kind !== "exact" || find) return [];
  const cells = columns.flatMap((column) => profileColumn(column, VOCABULARY_SIZE).sample.map(({ cell }) => cell));
  const phrases = new Set([...cells, ...Object.entries(field.aliases ?? {}).flat()].map(phraseKey));
  return [...phrases].filter((key) => key.length > 1 && key.split("-").length <= LONGEST_ENTRY).sort(compareText);
}

/** Decides how to read the plan's fields from these tables, and warns of whatever had to be guessed. */
export function decideReading(plan: Plan, dataset: Dataset, run: RunOptions): Reading {
  const { fields, rules } = planFor(plan, dataset.sources);
  const sheets = dataset.sources.map(({ sheet }) => sheet);
  const find = (field: Field, columns: Columns | undefined, source: number) =>
    (columns?.[source] ?? []).map((name) => neededColumn(sheets[source], name, field.name));
  const own = (field: Field, source: number) => find(field, field.columns, source);
  const everywhere = (field: Field) => sheets.flatMap((_, source) => own(field, source));

  // A rule holds however many records share a value.
  const isRuled = ({ name }: Field) => namedFields([], rules).includes(name);

  const readColumn = (field: Field, source: number, column: Column): ColumnReading => {
    const place = `the column ${quoted(column.name)} of ${sheets[source].name}`;
    const besides = (columns: Column[]) => columns.filter((other) => other !== column);
    const { format, doubt } = decideFormat(field, column, besides(everywhere(field)));
    if (doubt) warn(run, `Nothing in ${place} shows ${doubt} for the field ${quoted(field.name)} in a config.`);
    const damage = damageIn(column, field.type);
    if (damage) warn(run, `In ${place} are ${damage}. Export the column as text to keep them.`);
    const { behaviour, placeholder, parse } = FIELD_TYPES[field.type];
    const identifying = behaviour(field.part).sharedBy !== "many";
    const spell = transliterator(field);
    const [fillers, missing]: string[][] = [[], missingIn(plan, column.name, field.name)];
    const textOf = (cell: string) => spell(parse(cell, format).text);
    for (const cell of identifying ? findFillers(column, besides(fields.flatMap((other) => own(other, source)))) : []) {
      const text = textOf(cell);
      if (text === "" || isMissingMarker(cell) || placeholder?.test(text) || missing.map(textOf).includes(text))
        continue;
      const seen = `${quoted(cell)} fills many unlike rows in ${place}`;
      if (isRuled(field))
        warn(run, `${seen}, and the rules go by it. If it stands for no value, list it under "missing" in a config.`);
      else {
        fillers.push(text);
        warn(run, `${seen}, so it is read as missing.`);
      }
    }
    const alternative = field.alternatives?.some((name) => findColumn(sheets[source], name) === column);
    const real = realMarkers(column, field.type);
    return { column: column.name, format, real, fillers, alternative, ...(missing.length > 0 && { missing }) };
  };

  const sources = sheets.map((_, source) =>
    fields.map((field) => ({
      columns: own(field, source).map((column) => readColumn(field, source, column)),
      extractFrom: find(field, field.extractColumns, source).map(({ name }) => name),
      fillFrom: find(field, field.fillColumns, source).map(({ name }) => name),
    })),
  );
  for (const [at, field] of fields.entries()) {
    if (isRuled(field))
      warnOfSigns(
        field,
        sheets,
        sources.map((own) => own[at].columns),
        run,
      );
  }
  return { sources, vocabularies: fields.map((field) => vocabularyOf(field, everywhere(field))) };
}
