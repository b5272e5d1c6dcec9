import { fold } from "../text/fold.ts";
import { AS_NAME } from "./measures/index.ts";
import { nearlyAll, type Profile, share } from "./profile.ts";
import type { TypeDefinition } from "./type.ts";
import { textValue, type Value } from "./value.ts";

const PERSON_HEADER = new RegExp(
  "\\b(?:(?:first|last|given|family|middle|maiden|full|nick|sur|fore|f|l) ?names?|authors?|" +
    "vorname|nachname|prenom|apellidos?|cognome|фамилия|имя|姓名)\\b|^(?:first|last|given|фамилия|имя|姓名)$",
);
/** Headers that name people about as often as they name firms or things. */
const POSSIBLE_HEADER = /\b(?:names?|nom|nombre|customer|client|patient|person|contact|owner|employee|director)\b/;
const THING_HEADER = /\b(?:product|item|site|company|business|program|file|place|city|street|brand|school|store)\b/;
const NO_DIGITS = /^\D*$/;
const SURNAME_FIRST = /^([^\s,]{1,40}), ?([^\s,]{1,40}(?: \p{L}\.?){0,2})$/u;
const INITIAL = /(?:^| )\p{L}\.? \p{L}{2}/u;
/** Frequent given names of several languages. A column of people has some of them; one of firms has few. */
const GIVEN_NAMES = new Set(
  `james john robert michael william david richard joseph thomas charles daniel paul mark george peter andrew edward
  mary patricia jennifer linda elizabeth barbara susan jessica sarah karen emma olivia emily laura anna anne alice
  jose juan luis carlos maria ana jean pierre marie hans stefan marco ali ahmed mohammed wei ivan olga`.split(/\s+/),
);

/** Whether each person of a cell has two to four words. */
function isListOfFullNames(cell: string): boolean {
  const people = cell.replace(SURNAME_FIRST, "$2 $1").split(/[,;]| and | & /);
  return NO_DIGITS.test(fold(cell)) && people.every((person) => /^\S+(?: +\S+){1,3}$/.test(person.trim()));
}

function recognise(profile: Profile): boolean {
  if (PERSON_HEADER.test(profile.header)) return share(profile, (cell) => NO_DIGITS.test(fold(cell))) >= 0.8;
  if (THING_HEADER.test(profile.header) || !nearlyAll(profile, isListOfFullNames)) return false;
  const personal = share(
    profile,
    (cell) =>
      INITIAL.test(cell) ||
      fold(cell)
        .split(" ")
        .some((w) => GIVEN_NAMES.has(w)),
  );
  return personal >= (POSSIBLE_HEADER.test(profile.header) ? 0.04 : 0.15);
}

/** Folding makes a word of each ideograph, which recognise a title. In a name their order matters. */
const BETWEEN_IDEOGRAPHS =
  /(?<=[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}ー])-(?=[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}ー])/gu;

function parse(cell: string): Value {
  const text = fold(cell.includes(",") ? cell.replace(SURNAME_FIRST, "$2 $1") : cell);
  return textValue(text.includes("-") ? text.replace(BETWEEN_IDEOGRAPHS, "") : text);
}

/** The name of a person, a part of one, or a list of them. "Smith, John" reads as "john smith". */
export const name: TypeDefinition = {
  kind: "name",
  measures: AS_NAME,
  behaviour: () => ({ sharedBy: "many", onePerEntity: false }),
  recognise,
  parse,
};
