import type { Column } from "../table/column.ts";
import { FIELD_TYPE_NAMES, FIELD_TYPES, type FieldType } from "../types/index.ts";
import { compareText, mergeProfiles, share } from "../types/profile.ts";
import { commonestUnit } from "../types/quantity.ts";
import { isTitleHeader } from "../types/text.ts";
import { BOOKKEEPING } from "../types/type.ts";
import { anyOf } from "../types/words/lists.ts";
import { type Candidate, candidatesOf, inferType } from "./candidates.ts";
import { type Inferred, markEvents } from "./events.ts";
import { type Field, isShared } from "./field.ts";
import { type Group, groupColumns } from "./groups.ts";
import { isBookkeeping } from "./headers.ts";
import { findMention } from "./mentioned.ts";
import { joinOthers } from "./other-columns.ts";

/** The type of a field whose columns may each look like something else. */
function commonType(columns: Candidate[]): FieldType {
  const types = new Set(columns.map(({ type }) => type));
  if (types.size === 1) return columns[0].type;
  // On its own, a part of a name, an acronym or a town looks like any other word.
  const [known, ...others] = [...types].filter((type) => type !== "text" && type !== "category");
  if (others.length === 0 && ["name", "organisation", "address"].includes(known)) return known;
  const merged = mergeProfiles(columns.map(({ profile }) => profile));
  // Bare numbers opposite dates are serial dates, which inference accepts only under such a header.
  const header = types.has("date") ? `${merged.header} date` : merged.header;
  const fitting = FIELD_TYPE_NAMES.filter(
    (type) => types.has(type) && FIELD_TYPES[type].recognise({ ...merged, header }),
  );
  return fitting[0] ?? inferType(merged);
}

/** The part that a field's columns hold. Several parts together are a whole. */
function commonPart(columns: Candidate[], type: FieldType): string | undefined {
  if (columns.every((column) => isBookkeeping(column.profile, column.type))) return BOOKKEEPING;
  const parts = new Set(columns.filter((column) => column.type === type).map(({ part }) => part));
  // One telling header is enough for a birth date, but a whole name or address outweighs a part.
  if (type !== "name" && type !== "address") parts.delete(undefined);
  const [part] = parts.has("related") ? ["related"] : parts.size === 1 ? parts : [];
  return part !== undefined && FIELD_TYPES[type].parts?.includes(part) ? part : undefined;
}

function fieldOf(group: Group, name: string): Inferred {
  const columns = group.flat();
  const type = commonType(columns);
  const part = commonPart(columns, type);
  const profile = mergeProfiles(columns.map((column) => column.profile));
  const names = group.map((own) =>
    [...own.flatMap(({ columns }) => columns), ...own.flatMap(({ others = [] }) => others)].map(({ name }) => name),
  );
  const field: Field = { name, type, columns: names, ...(part && { part }) };
  if (type === "quantity") field.unit = commonestUnit(profile);
  return { field, profile, columns: columns.map((column) => column.profile) };
}

/** A text with more words than this describes a thing, and does not name it. */
const TITLE = /^\S+(?:\s+\S+){0,29}$/;

const OCCUPATION = new RegExp(
  anyOf(`manager director officer supervisor assistant administrator coordinator consultant specialist analyst accountant
    engineer developer designer technician operator operative driver mechanic electrician nurse teacher clerk
    receptionist cashier chef cook cleaner representative executive intern`),
  "i",
);

const NAMED: FieldType[] = ["name", "organisation"];

/** Settles what the records are of: people, organisations, or things with a title. Other names are only related. */
function markSubject(all: Inferred[], rows: number): void {
  for (const { field, profile } of all) {
    // A name that few rows have is not what the table lists.
    if (field.type === "name" && !field.part && profile.filled < rows / 10) field.part = "related";
  }
  const shared = all.filter(({ field }) => isShared(field));
  const related = shared.filter(({ field }) => field.part === "related");
  const namesSubject = ({ field, profile }: Inferred) =>
    field.type === "text" ? isTitleHeader(profile.header) : field.part !== "related" && NAMED.includes(field.type);
  // A list of doctors or of makers, with no other name or title, is of those.
  if (related.length === 1 && !shared.some(namesSubject) && related[0].profile.distinct * 4 > rows) {
    delete related[0].field.part;
  }
  const own = (type: FieldType) =>
    shared.filter(({ field }) => field.type === type && field.part !== "related" && field.part !== BOOKKEEPING);
  const [people, organisations] = [own("name"), own("organisation")];
  const mark = (fields: Inferred[], part: string) => {
    for (const { field } of fields) field.part = part;
  };
  // A person changes jobs, but an employer's jobs are different things.
  for (const { field, profile } of people.length === 0 && organisations.length > 0 ? shared : []) {
    if (["text", "category"].includes(field.type) && share(profile, OCCUPATION) >= 0.5)
      Object.assign(field, { type: "category", part: "variant" });
  }
  const texts = own("text");
  const variety = (fields: Inferred[]) => Math.max(0, ...fields.map(({ profile }) => profile.distinct));
  const named = ({ profile }: Inferred) => Number(isTitleHeader(profile.header));
  const [title] = texts
    .filter(({ profile }) => share(profile, TITLE) >= 0.5 || isTitleHeader(profile.header))
    .sort((a, b) => named(b) - named(a) || variety([b]) - variety([a]) || compareText(a.field.name, b.field.name));
  // Beside names, a title is that of a job, unless it has more values or stands in the rows that have no name.
  const names = [...people, ...organisations];
  const leads = (one: Inferred) =>
    variety([one]) > variety(names) || names.every(({ profile }) => profile.filled + one.profile.filled <= rows);
  const titled = title !== undefined && (names.length === 0 || (named(title) === 1 && leads(title)));
  mark(
    all.filter(({ field }) => field.type === "text" && !field.part),
    "detail",
  );
  if (titled) mark([title], "title");
  if (titled && title.profile.filled > rows * 0.9)
    mark(
      people.filter(({ profile }) => profile.filled < rows / 2),
      "related",
    );
  const areContacts = people.every(({ profile }) => /\b(?:contact|owner)\b/.test(profile.header));
  const areSuppliers = organisations.some(({ profile }) =>
    /\b(?:supplier|vendor|business)\b|^name\b/.test(profile.header),
  );
  if (areContacts && areSuppliers) mark(people, "related");
  else if (people.length > 0 || titled) mark(organisations, "related");
  else
    mark(
      organisations.filter((one) => variety([one]) * 2 < variety(organisations)),
      "related",
    );
}

/** The groups of a join's columns. A text that mentions the reference's names is read as those are, and goes first. */
function groupForJoin(tables: Candidate[][]): { groups: Group[]; alternatives?: string[] } {
  const mention = findMention(tables);
  if (!mention) return { groups: groupColumns(tables) };
  const { text, name } = mention;
  const others = [name, ...mention.others].flatMap((one) => [
    ...(one === name ? [] : one.columns),
    ...(one.others ?? []),
  ]);
  const rest = tables.map((table) => table.filter((one) => ![text, name, ...mention.others].includes(one)));
  return {
    groups: [[[{ ...text, type: name.type, part: name.part }], [{ ...name, others }]], ...groupColumns(rest)],
    alternatives: mention.others.length > 0 ? others.map((column) => column.name) : undefined,
  };
}

/** Makes a field of every column that has values, given the columns of each table. Those `named` join no other as alternatives. */
export function inferFields(tables: Column[][], named: unknown[] = [], isJoin = false): Field[] {
  const taken = new Set<string>();
  const candidates = tables.map((columns) => joinOthers(candidatesOf(columns), named));
  const { groups, alternatives } = isJoin ? groupForJoin(candidates) : { groups: groupColumns(candidates) };
  const all = groups.map((group) => {
    let { name } = (group.find(({ length }) => length === 1) ?? group.flat())[0];
    while (taken.has(name)) name += "_";
    taken.add(name);
    return fieldOf(group, name);
  });
  if (alternatives) all[0].field.alternatives = alternatives;
  markEvents(all, tables.length);
  markSubject(
    all,
    tables.reduce((rows, columns) => rows + (columns[0]?.codes.length ?? 0), 0),
  );
  return all.map(({ field }) => field);
}
