import type { Field } from "../../../schema/field.ts";
import { FIELD_TYPES, type FieldType } from "../../../types/index.ts";
import { DEFAULT_FORMAT } from "../../../types/type.ts";
import { BETWEEN, lettersOf, WORD_START, wordsOf } from "./letters.ts";
import type { Finder, Pattern, SearchText } from "./text.ts";

/** More typed text than this tells no more records apart. */
const MOST = { characters: 300, words: 8 };
/** A shorter piece is sought only at the start of a word, since it stands inside nearly every record. */
const SHORTEST_INSIDE = 3;
/** The text is searched closely for this far after each place that might fit. */
const STRETCH = 1000;
/** How common a word is, is counted in this much of the text. */
const SAMPLE = 1 << 19;
/** The types whose values people write in several ways. */
const RESPELT: FieldType[] = ["date", "phone", "address", "email", "website"];

const inside = (letters: Uint8Array): Pattern => [...letters].flatMap((byte) => [0x7f, byte & 0x7f]);
const atStart = (letters: Uint8Array): Pattern => [0xff, letters[0] | WORD_START, ...inside(letters.subarray(1))];
const asWords = (letters: Uint8Array): Pattern => [...atStart(letters), WORD_START, WORD_START];
const asValue = (letters: Uint8Array): Pattern => [0xff, BETWEEN, ...inside(letters), 0xff, BETWEEN];
const anywhere = (letters: Uint8Array) => (letters.length < SHORTEST_INSIDE ? atStart : inside)(letters);

/** One way to fit what was typed: a row must have all the patterns. A lower rank is a closer fit. */
interface Way {
  rank: number;
  patterns: Pattern[];
}

/** Ways to fit, and a pattern that any row which fits in one of them has. */
interface Pass {
  common: Pattern;
  ways: Way[];
}

function typedPass(text: SearchText, typed: string): Pass {
  const [letters, finderOf] = [lettersOf(typed), text.finders()];
  const countOf = (word: Uint8Array) => {
    const [find, end] = [finderOf(inside(word)), Math.min(text.end, text.start + SAMPLE)];
    let count = 0;
    for (let at = find(text.start, end); at >= 0; at = find(at + 1, end)) count++;
    return count;
  };
  const words = wordsOf(typed)
    .slice(0, MOST.words)
    .map((word) => ({ word, count: countOf(word) }))
    .sort((x, y) => x.count - y.count || y.word.length - x.word.length)
    .map(({ word }) => word);
  const ways = [
    { rank: 0, patterns: [asValue(letters)] },
    { rank: 2, patterns: [asWords(letters)] },
    { rank: 3, patterns: words.map(asWords) },
    { rank: 4, patterns: words.map(atStart) },
    { rank: 6, patterns: [anywhere(letters)] },
    { rank: 7, patterns: words.map(anywhere) },
  ];
  const distinct = ways.filter(({ patterns }, i) => ways.findIndex((way) => `${way.patterns}` === `${patterns}`) === i);
  return { common: inside(words[0]), ways: distinct };
}

/** What the fields' types make of the text, where that is spelt otherwise: "4 March 1980" is sought as 19800304 too. */
function respeltPasses(typed: string, fields: Pick<Field, "type" | "part">[]): Pass[] {
  const spellings = new Map<string, Uint8Array>();
  // As a phone, "Smith 61171" would be just its digits.
  const suits = ({ type }: { type: FieldType }) =>
    RESPELT.includes(type) && !(type === "phone" && /\p{L}/u.test(typed));
  for (const { type, part } of fields.filter(suits)) {
    for (const dateOrder of ["dmy", "mdy"] as const) {
      const value = FIELD_TYPES[type].parse(typed, { ...DEFAULT_FORMAT, dateOrder, part });
      const letters = lettersOf(value.text);
      if (!value.unparsed && letters.length >= SHORTEST_INSIDE) spellings.set(`${inside(letters)}`, letters);
    }
  }
  spellings.delete(`${inside(lettersOf(typed))}`);
  return Array.from(spellings.values(), (letters) => ({
    common: asWords(letters),
    ways: [
      { rank: 1, patterns: [asValue(letters)] },
      { rank: 5, patterns: [asWords(letters)] },
    ],
  }));
}

/**
 * Up to `limit` rows that have what was typed, the closest first, and one for each cluster. `clusterOf` gives nothing
 * for a row that is gone.
 */
export function searchRows(
  text: SearchText,
  given: string,
  fields: Pick<Field, "type" | "part">[],
  clusterOf: (row: number) => number | undefined,
  limit: number,
): number[] {
  const typed = given.trim().slice(0, MOST.characters);
  if (wordsOf(typed).length === 0) return [];
  const found = new Map<number, { row: number; rank: number }>();
  const closest = () => [...found.values()].sort((x, y) => x.rank - y.rank || x.row - y.row).slice(0, limit);
  /** Once there are enough results, only a closer fit than the last one's is wanted. */
  let worst = Infinity;

  function follow(rank: number, [first, ...others]: Finder[], from: number, to: number): void {
    for (let at = first(from, to); at >= 0 && rank < worst; ) {
      const entry = text.entryAt(at);
      at = first(entry.to, to);
      if (!others.every((find) => find(entry.from, entry.to) >= 0)) continue;
      const cluster = clusterOf(entry.row);
      if (cluster === undefined) text.drop(entry.row);
      else if (rank < (found.get(cluster)?.rank ?? Infinity)) {
        found.set(cluster, { row: entry.row, rank });
        if (found.size >= limit) worst = closest()[limit - 1].rank;
      }
    }
  }

  for (const pass of [typedPass(text, typed), ...respeltPasses(typed, fields)]) {
    const finderOf = text.finders();
    const common = finderOf(pass.common);
    const ways = pass.ways.map(({ rank, patterns }) => ({ rank, finders: patterns.map(finderOf) }));
    for (let at = common(text.start, text.end); at >= 0 && ways[0].rank < worst; ) {
      const [{ from }, { to }] = [text.entryAt(at), text.entryAt(Math.min(at + STRETCH, text.end - 1))];
      for (const { rank, finders } of ways) if (rank < worst) follow(rank, finders, from, to);
      at = common(to, text.end);
    }
  }
  return closest().map(({ row }) => row);
}
