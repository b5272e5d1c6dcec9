import { fold } from "../text/fold.ts";
import { romanise } from "../text/transliterate.ts";
import { nameWords, peopleEvidence } from "./evidence/people.ts";
import { AS_NAME } from "./measures/index.ts";
import { RARE_WORDS, TRIGRAMS } from "./measures/words.ts";
import { wordParser } from "./parsing/bytes.ts";
import { type Profile, share } from "./profile.ts";
import type { TypeDefinition } from "./type.ts";
import { textValue, type Value } from "./value.ts";
import { anyOf } from "./words/lists.ts";
import { BODIES, GENERIC_WORDS, LEGAL_FORMS, TRADES } from "./words/organisations.ts";
import { FULL_NAMES, GENERATIONS, GIVEN_NAMES } from "./words/people.ts";
import { wordsIn } from "./words/roles.ts";

const PARTS: [string, RegExp][] = [
  ["middle", anyOf("middle(?:_names?|_initial)? ^mi$ patronymic отчество")],
  [
    "given",
    anyOf(`(?:first|given|fore|christian|nick|preferred|f)_names? ^(?:first|given)$ vornamen? prenoms? voornaam imie
      fornamn primeiro_nome имя`),
  ],
  [
    "family",
    anyOf(`(?:last|family|sur|second|l)_names? ^(?:last|family)$ nachname familienname nom_de_famille apellidos? cognome sobrenome
      apelido achternaam nazwisko efternamn фамилия`),
  ],
];
const PERSON_HEADER = anyOf(
  "(?:full|maiden)_names? authors? autor(?:en|es)? auteurs? nom_complet nombre_completo фио 姓名",
);
/** People other than the one that the record is of. */
const RELATED_HEADER =
  anyOf(`authors? autor(?:en|es)? auteurs? editors? inventors? artists? composers? directors? actors? cast
  manager spouse partner father mother parent guardian emergency kin doctor physician teacher agent rep maiden`);
/** Headers that name people about as often as they name firms or things. */
const POSSIBLE_HEADER = anyOf(`names? nom nombre nome naam customer client cliente kunde patient person contact owner
  employee director member student donor`);
const THING_HEADER =
  anyOf(`product item site company business program file place city street brand school store supplier
  vendor organi[sz]ation`);
const NO_DIGITS = /^\D*$/;
const SURNAME_FIRST = /^([^\s,]{1,40}), ?([^\s,]{1,40}(?: \p{L}\.?){0,2})$/u;
/** The endings of Slavic, Greek and Georgian surnames, whose bearers' given names are in no list here. */
const SURNAME = /...(?:[oe]va?|enko|[cs]huk|[iy]uk|sk[iy]{1,2}|skaya|[oe]vich|poulo[su]|[aio][dkln]is|shvili|dze)$/;
const INITIAL = /(?:^| )\p{L}\.? \p{L}{2}/u;

/** Whether each person of a cell has two to four words. */
function isListOfFullNames(cell: string): boolean {
  const people = cell.replace(SURNAME_FIRST, "$2 $1").split(/[,;|\n]| and | & /);
  return NO_DIGITS.test(fold(cell)) && people.every((person) => /^\S+(?: +\S+){1,3}$/.test(person.trim()));
}

function partOf(profile: Profile): string | undefined {
  if (RELATED_HEADER.test(profile.header)) return "related";
  if (/\bsuffix\b/.test(profile.header)) return "suffix";
  const parts = PARTS.filter(([, header]) => header.test(profile.header));
  if (parts.length === 1 && !/\b(?:and|y|et|und)\b/.test(profile.header)) return parts[0][0];
  const isList = (cell: string) => /\S \S.*(?:[,;&|\n]| and ).*\S \S/.test(cell);
  return share(profile, isList) >= 0.3 ? "related" : undefined;
}

function isPersonal(cell: string): boolean {
  const words = fold(cell).split(/[ -]/);
  const last = words[words.length - 1];
  if ([LEGAL_FORMS, GENERIC_WORDS, TRADES, BODIES].some((list) => list.has(last))) return false;
  return INITIAL.test(cell) || words.map(romanise).some((word) => GIVEN_NAMES.has(word) || SURNAME.test(word));
}

function recognise(profile: Profile): boolean {
  const { header } = profile;
  if (/\bsuffix\b/.test(header)) return share(profile, (cell) => GENERATIONS.has(fold(cell))) >= 0.5;
  if (PERSON_HEADER.test(header) || PARTS.some(([, part]) => part.test(header))) {
    return share(profile, (cell) => NO_DIGITS.test(fold(cell))) >= 0.8;
  }
  // What follows a name in brackets tells namesakes apart.
  const isNames = (cell: string) => isListOfFullNames(cell.replace(/ \(.*\)$|,(?= [js]n?r\b)/i, ""));
  if (THING_HEADER.test(header) || share(profile, isNames, 0.8) < 0.8) return false;
  // Places and works are named after people too, but far fewer than this.
  return share(profile, isPersonal) >= (POSSIBLE_HEADER.test(header) ? 0.2 : 0.4);
}

/** Folding makes a word of each ideograph, which recognise a title. In a name their order matters. */
const BETWEEN_IDEOGRAPHS =
  /(?<=[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}ー])-(?=[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}ー])/gu;

function parse(cell: string): Value {
  const text = fold(cell.includes(",") ? cell.replace(SURNAME_FIRST, "$2 $1") : cell);
  return textValue(text.includes("-") ? text.replace(BETWEEN_IDEOGRAPHS, "") : text);
}

/** Each full form of the given name, and its initial, with the surname; whichever of the two stands first. */
function keys(text: string, part?: string): string[] {
  if (part === "given") return FULL_NAMES.get(text)?.map((full) => `given:${full}`) ?? [];
  if (part !== undefined) return [];
  const words = nameWords(wordsIn(text));
  if (words.length < 2) return [];
  const [first, last] = [words[0].text, words[words.length - 1].text];
  const pairs = (FULL_NAMES.get(first) ?? [first]).flatMap((a) => (FULL_NAMES.get(last) ?? [last]).map((b) => [a, b]));
  return [...pairs, [first[0], last]].map((pair) => `name:${pair.sort().join(":")}`);
}

/** The name of a person, a part of one, or a list of them. "Smith, John" reads as "john smith". */
export const name: TypeDefinition = {
  kind: "name",
  measures: [...AS_NAME, TRIGRAMS, ...RARE_WORDS],
  behaviour: () => ({ sharedBy: "many", onePerEntity: false }),
  recognise,
  parts: ["given", "middle", "family", "suffix", "related"],
  partOf,
  keys,
  evidence: peopleEvidence,
  parse,
  parseBytes: () => wordParser(),
};
