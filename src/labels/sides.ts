/** Which source each of a label's two ids is of, as far as the labels' own words say. */
import { InputError } from "../errors.ts";
import type { Directory } from "../table/directory.ts";
import { plainId } from "../table/formula.ts";
import { POSITIONS } from "../table/open-dataset.ts";
import { sourceName } from "../table/place-names.ts";
import { findOriginal } from "../table/source-names.ts";
import { listed, wordsOf } from "../wording.ts";
import { sideNamed } from "./columns.ts";
import type { Labels } from "./labels.ts";

/** The sources of the left and of the right ids. In one table, both are the same. */
export type Sides = [number, number];

export interface Sourcing {
  /** The source of one end of one label: -1 if there is no such source, and nothing if it may be any. */
  sourceOf(label: number, end: number): number | undefined;
  /** Where every label joins the same two sources, those two. The labels might then be the other way round. */
  sides?: Sides;
  /** What says which is which: the sources' own names, a header, names that no table has, or nothing. */
  basis: "names" | "header" | "other names" | "order";
}

/** For each source, how many of a name's words are in its own names. */
function mentions({ sources }: Directory, name: string): number[] {
  return sources.map((source) => {
    const words = wordsOf(`${source.name} ${sourceName(source.title)} ${source.idColumn ?? ""}`);
    return wordsOf(name).filter((word) => words.includes(word) || words.includes(`${word}s`)).length;
  });
}

/** The sides in the order in which two names speak of them. Nothing, if they do not. */
function orderIn(directory: Directory, names: string[], [left, right]: Sides): Sides | undefined {
  const [first, second] = names.map((name) => mentions(directory, name)).map((counts) => counts[left] - counts[right]);
  return first > second ? [left, right] : first < second ? [right, left] : undefined;
}

/** The source that a column's name speaks of more than of any other, if there is one. */
function sourceInHeader(directory: Directory, name: string): number | undefined {
  const counts = mentions(directory, name);
  const most = Math.max(...counts);
  const isNamed = (source: number) =>
    wordsOf(directory.sources[source].name).some((word) => wordsOf(name).includes(word));
  return counts.indexOf(most) === counts.lastIndexOf(most) && isNamed(counts.indexOf(most))
    ? counts.indexOf(most)
    : undefined;
}

const byColumn = (sides: Sides, basis: Sourcing["basis"]): Sourcing => ({
  sourceOf: (_, end) => sides[end],
  sides,
  basis,
});

function withoutNames(directory: Directory, { header }: Labels, usual?: Sides): Sourcing {
  if (usual && header.length === 2 && sideNamed(header[0]) === "left" && sideNamed(header[1]) === "right") {
    return byColumn(orderIn(directory, header.map(withoutSide), usual) ?? usual, "header");
  }
  const [first, second] = header.map((name) => sourceInHeader(directory, name));
  if (first !== undefined && second !== undefined) return byColumn([first, second], "header");
  if (!usual) return { sourceOf: (_, end) => [first, second][end], basis: "order" };
  const order = header.length === 2 ? orderIn(directory, header, usual) : undefined;
  return byColumn(order ?? usual, order ? "header" : "order");
}

/** Tables may be called left and right in either order, and the header's sides are those of the call. */
const withoutSide = (name: string) =>
  wordsOf(name)
    .filter((word) => !sideNamed(word))
    .join(" ");

/** `usual` are the sources of ids that come without one. Without them, such an id may be of any source. */
export function sourcingOf(directory: Directory, labels: Labels, usual?: Sides): Sourcing {
  const ends = [labels.leftSource, labels.rightSource];
  const named = [...new Set(ends.flat())].filter((name) => name !== undefined);
  if (named.length === 0) return withoutNames(directory, labels, usual);

  const names = directory.sources.map(({ name }) => name);
  const find = (name: string) => {
    const source = Math.max(findOriginal(names, name), findOriginal(names, plainId(name)));
    return source < 0 && usual ? (usual[(POSITIONS as readonly string[]).indexOf(name)] ?? -1) : source;
  };
  let found = named.map(find);
  const isAcross = named.length === 2 && ends[0].every((name, i) => name && ends[1][i] && name !== ends[1][i]);
  let basis: Sourcing["basis"] = "names";
  // One or two tables need no names, so theirs may since have changed.
  if (usual && found.includes(-1) && (usual[0] === usual[1] ? named.length === 1 : isAcross)) {
    const known = found.findIndex((source) => usual.includes(source));
    const order = known < 0 ? orderIn(directory, named, usual) : undefined;
    found = order ?? (known < 0 || found[known] === usual[known] ? usual : usual.toReversed());
    basis = "other names";
  }
  if (found.every((source) => source < 0)) throw otherSources(directory, labels);
  const sourceOf = (label: number, end: number) => {
    const name = ends[end][label];
    return name === undefined ? undefined : found[named.indexOf(name)];
  };
  return { sourceOf, basis, sides: isAcross && !found.includes(-1) ? [found[0], found[1]] : undefined };
}

export function otherSources({ sources }: Directory, labels: Labels): InputError {
  const named = [...new Set([...labels.leftSource, ...labels.rightSource])].filter((name) => name !== undefined);
  return new InputError(
    `${labels.name} names the sources ${listed(named)}, but the tables are ${listed(sources.map(({ name }) => name))}.\n` +
      "Use those names. A source is named as its file, without the extension.",
  );
}
