import { fold, foldLetters, separateWords } from "../text/fold.ts";
import { AS_CODE } from "./measures/index.ts";
import { nearlyAll, share } from "./profile.ts";
import type { TypeDefinition } from "./type.ts";
import { textValue, unparsedValue, type Value } from "./value.ts";

const ADDRESS = /(?<![^\s<>(),;:"])[^\s<>(),;:"@]{1,64}@[^\s<>(),;:"@]{1,255}/g;
const WHOLE_ADDRESS = /^[^\s@]{1,64}@[^\s@]{1,255}$/;

const ONE_ADDRESS = /^[\w.-]{1,64}@[\w.-]{1,255}$/;

function addressWord(address: string): string {
  // A "+tag" reaches the same mailbox.
  const word = separateWords(address.includes("+") ? address.replace(/\+[^@]{0,64}@/, "@") : address);
  return word.includes(".") ? word.replaceAll(".", "-") : word;
}

function parse(cell: string): Value {
  if (ONE_ADDRESS.test(cell)) return textValue(addressWord(cell.toLowerCase()));
  const addresses = foldLetters(cell).match(ADDRESS);
  if (!addresses) return unparsedValue(fold(cell).replaceAll(" ", "-"));
  return textValue(addresses.map(addressWord).filter(Boolean).join(" "));
}

/** An email address, its parts joined by "-". A cell may list several. */
export const email: TypeDefinition = {
  kind: "exact",
  measures: AS_CODE,
  behaviour: () => ({ sharedBy: "few", onePerEntity: false }),
  recognise: (profile) =>
    /\be? ?mail\b/.test(profile.header) ? share(profile, /@/) >= 0.6 : nearlyAll(profile, WHOLE_ADDRESS),
  parse,
  find: (text) => text.match(ADDRESS)?.[0],
  placeholder: /^(?:none|null|unknown|no-?e?mail)-(?:none|null|unknown|no-?e?mail|email|example)(?:-[a-z]+)?$/,
};
