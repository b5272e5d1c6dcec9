import { fold, foldLetters } from "../text/fold.ts";
import { isDigit, JOINER, POINT } from "../text/words.ts";
import { alternativesOf, defineEvidence, firstFound } from "./evidence/define.ts";
import { oneEditApart } from "./evidence/spelling.ts";
import { AS_CODE } from "./measures/index.ts";
import { type ByteParser, DECLINED, FOLDED_BYTES } from "./parsing/bytes.ts";
import { nearlyAll, share } from "./profile.ts";
import type { TypeDefinition } from "./type.ts";
import { textValue, unparsedValue, type Value } from "./value.ts";
import { MAIL_PROVIDERS } from "./words/domains.ts";
import { anyOf } from "./words/lists.ts";

const ADDRESS = /(?<![^\s<>(),;:"])[^\s<>(),;:"@]{1,64}@[^\s<>(),;:"@]{1,255}/g;
const WHOLE_ADDRESS = /^[^\s@]{1,64}@[^\s@]{1,255}$/;

const ONE_ADDRESS = /^[\w.-]{1,64}@[\w.-]{1,255}$/;

const HEADER = anyOf("e?_mail courriel correo posta почта");
const USUAL = /^[a-z\d]+(?:\.[a-z\d]+)*@[a-z\d]+\.[a-z]+$/;

/** Points part words. Any other mark is a word itself, with "~" for a hyphen, so that no two addresses read alike. */
const wordsOf = (text: string) => text.replaceAll("-", "~").match(/[\p{L}\p{N}\p{M}]+|[^.]/gu) ?? [];

/** The last two words are the domain. Where it has more or fewer, an "@" marks its start. */
function addressWord(address: string): string {
  if (USUAL.test(address)) return address.replace(/[.@]/g, "-");
  const [mailbox, domain] = address.replace(/^['[]|['\]]$/g, "").split("@");
  const labels = wordsOf(domain);
  // A "+tag" reaches the same mailbox.
  return [...wordsOf(mailbox.replace(/(?<=.)\+.*/, "")), ...(labels.length === 2 ? [] : ["@"]), ...labels].join("-");
}

/** The mailbox and the domain of a normalised address. */
function mailboxOf(text: string, rarity = 0) {
  const marked = text.indexOf("-@-");
  const end = marked >= 0 ? marked : text.lastIndexOf("-", text.lastIndexOf("-") - 1);
  const mailbox = end < 0 ? text : text.slice(0, end);
  const letters = mailbox.replace(/[-_~]/g, "");
  const domain = end < 0 ? "" : text.slice(end + (marked >= 0 ? 3 : 1));
  // Gmail ignores points, and has two names.
  const gmail = domain === "gmail-com" || domain === "googlemail-com";
  return gmail ? { mailbox: letters, letters, domain: "gmail-com", rarity } : { mailbox, letters, domain, rarity };
}

const OUTCOMES = ["same", "typo", "otherDomain", "otherNumber", "colleague", "other"] as const;
type Mailbox = ReturnType<typeof mailboxOf>;
const withoutDigits = (text: string) => text.replace(/\d/g, "");

function outcomeOf(a: Mailbox, b: Mailbox): (typeof OUTCOMES)[number] {
  if (a.domain !== b.domain) {
    if (a.letters !== b.letters) return "other";
    return oneEditApart(a.domain, b.domain) ? "typo" : "otherDomain";
  }
  if (a.mailbox === b.mailbox) return "same";
  if (a.letters === b.letters) return "typo";
  if (a.letters[0] === b.letters[0] && withoutDigits(a.letters) === withoutDigits(b.letters)) return "otherNumber";
  // "asmith" and "bsmith" are two people.
  if (a.letters[0] === b.letters[0] && oneEditApart(a.letters, b.letters)) return "typo";
  return MAIL_PROVIDERS.has(a.domain.slice(0, a.domain.indexOf("-"))) ? "other" : "colleague";
}

const evidence = defineEvidence({
  agreements: {
    same: "a mailbox in common",
    rare: "the mailbox in common is rare",
    typo: "mailboxes one typo apart",
    otherDomain: "same mailbox name at another domain",
  },
  conflicts: {
    otherNumber: "same mailbox name with another number",
    colleague: "another mailbox at the same private domain",
    other: "no mailbox in common",
  },
  graded: ["rare"],
  read: (values) => alternativesOf(values).map(({ text, rarity }) => mailboxOf(text, rarity)),
  compare: firstFound(OUTCOMES, outcomeOf),
});

function parse(cell: string): Value {
  if (ONE_ADDRESS.test(cell)) return textValue(addressWord(cell.toLowerCase()));
  const addresses = foldLetters(cell).match(ADDRESS);
  if (!addresses) return unparsedValue(fold(cell).replaceAll(" ", "-"));
  return textValue(addresses.map(addressWord).filter(Boolean).join(" "));
}

const AT = "@".charCodeAt(0);
const LONGEST_MAILBOX = 64;

/** For a `USUAL` address. Each placeholder starts as a missing marker does, so none comes here. */
const parseUsual: ByteParser = (bytes, from, to, out, at) => {
  let labels = 0;
  for (let i = from, start = from; i < to; i++) {
    const byte = bytes[i];
    out[at++] = FOLDED_BYTES[byte] || JOINER;
    if (FOLDED_BYTES[byte] !== 0 && !(labels === 2 && isDigit(byte))) continue;
    if (i === start || i + 1 === to || (byte !== POINT && (byte !== AT || labels > 0))) return DECLINED;
    if (byte === AT || labels > 0) labels++;
    start = i + 1;
  }
  return labels === 2 && to - from <= LONGEST_MAILBOX ? at : DECLINED;
};

/** An email address, its words joined by "-". A cell may list several. */
export const email: TypeDefinition = {
  kind: "exact",
  measures: AS_CODE,
  behaviour: () => ({ sharedBy: "few", onePerEntity: false }),
  recognise: (profile) =>
    HEADER.test(profile.header) ? share(profile, /@/) >= 0.6 : nearlyAll(profile, WHOLE_ADDRESS),
  parse,
  parseBytes: () => parseUsual,
  keys: (text) => text.split(" ").map((address) => `mailbox:${mailboxOf(address).letters}`),
  evidence,
  find: (text) => text.match(ADDRESS)?.[0],
  placeholder: /^(?:none|null|unknown|no-?e?mail)-(?:none|null|unknown|no-?e?mail|email|example)(?:-[a-z]+)?$/,
};
