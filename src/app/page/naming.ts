/** What a record is called, for people: in lists, search results, previews and OpenRefine. */
import type { IndexedRecord } from "../../entities/rows.ts";
import { clipped } from "../../wording.ts";

export interface Field {
  name: string;
  type: string;
  part?: string;
  /** Of all the sources. */
  columns: string[];
}

interface Description {
  fields: Field[];
  sources: { columns: string[] }[];
  /** The fields that could name a record, from the likeliest. */
  titles: string[];
}

export interface Named {
  name: string;
  /** Its other values, to tell namesakes apart. */
  description: string;
}

const NAME_PARTS = ["given", "middle", "family"];
/** About two lines of a list. */
const MOST_CHARS = 160;

/** The field that names a record, or the parts of a person's name. Of several, tables put the main one first. */
export function namingFields({ fields, sources, titles }: Description): Field[] {
  const columns = sources.flatMap((source) => source.columns);
  const placeOf = (field: Field) => Math.min(columns.length, ...field.columns.map((name) => columns.indexOf(name)));
  const inOrder = fields.toSorted((x, y) => placeOf(x) - placeOf(y));
  const parts = NAME_PARTS.flatMap(
    (wanted) => inOrder.find(({ type, part }) => type === "name" && part === wanted) ?? [],
  );
  const names = (field: Field) =>
    parts.includes(field) ||
    field.name === titles[0] ||
    (["name", "organisation"].includes(field.type) && field.part === undefined);
  const main = inOrder.find(names) ?? inOrder.find(({ type }) => type === "text") ?? inOrder.at(0);
  return main === undefined ? [] : parts.includes(main) ? parts : [main];
}

export function namer(description: Description): (record: IndexedRecord) => Named {
  const naming = namingFields(description).flatMap(({ columns }) => columns);
  const compared = new Set(description.fields.flatMap(({ columns }) => columns));
  return ({ source, id, record }) => {
    const filled = (columns: string[]) =>
      columns.flatMap((column) => (Object.hasOwn(record, column) && record[column].trim()) || []);
    const others = Object.keys(record).filter((column) => compared.has(column) && !naming.includes(column));
    return {
      name: clipped(filled(naming).join(" ") || `${id} in ${source}`, MOST_CHARS),
      description: clipped(filled(others).join(" · "), MOST_CHARS),
    };
  };
}
