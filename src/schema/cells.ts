import { stemmer } from "stemmer";
import type { Extensions } from "../extensions.ts";
import { foldToWord } from "../text/fold.ts";
import { phraseKey, phraseReplacer } from "../text/phrases.ts";
import { ENGLISH_STOPWORDS } from "../text/stopwords.ts";
import { FIELD_TYPES } from "../types/index.ts";
import { DEFAULT_FORMAT, type Format } from "../types/type.ts";
import { MISSING, textValue, type Value } from "../types/value.ts";
import { checkFunction } from "./extensions.ts";
import type { Field } from "./field.ts";
import { transliterator } from "./scripts.ts";

type CellReader = (cell: string, format: Format) => Value;

const ENGLISH_WORD = /(?<![^ -])[a-z]{3,30}(?![^ -])/g;

/** The steps that a field's options add for its words: aliases, then stop words, then stems. */
function wordSteps({ type, aliases, stopwords, stem }: Field): ((text: string) => string)[] {
  const normal = (text: string) => FIELD_TYPES[type].parse(text, DEFAULT_FORMAT).text;
  const replacer = (pairs: string[][]) =>
    phraseReplacer(new Map(pairs.map(([from, to]) => [phraseKey(normal(from)), normal(to)])));
  const steps = [];
  if (aliases) steps.push(replacer(Object.entries(aliases)));
  if (stopwords) steps.push(replacer((stopwords === true ? ENGLISH_STOPWORDS : stopwords).map((word) => [word, ""])));
  if (stem) steps.push((text: string) => text.replace(ENGLISH_WORD, (word) => stemmer(word)));
  return steps;
}

/** Gives the function that normalises one cell by a field's type and options. */
export function cellReader(field: Field, extensions: Extensions): CellReader {
  checkFunction(field, "tokenizer", extensions);
  const type = FIELD_TYPES[field.type];
  const tokenize = field.tokenizer === undefined ? undefined : extensions.tokenizers?.[field.tokenizer];
  const read: CellReader = tokenize
    ? (cell) => textValue(tokenize(cell).map(foldToWord).filter(Boolean).join(" "))
    : type.parse;

  const spell = transliterator(field);
  if (type.kind === "words" || type.kind === "name") {
    const steps = wordSteps(field);
    if (field.transliterate) steps.push(spell);
    if (steps.length === 0) return read;
    return (cell, format) => textValue(steps.reduce((text, step) => step(text), read(cell, format).text));
  }
  const aliases = new Map(Object.entries(field.aliases ?? {}).map(([from, to]) => [phraseKey(from), to]));
  return (cell, format) => {
    const value = read(aliases.size === 0 ? cell : (aliases.get(phraseKey(cell)) ?? cell), format);
    if (type.placeholder?.test(value.text)) return MISSING;
    return field.transliterate ? textValue(spell(value.text)) : value;
  };
}
