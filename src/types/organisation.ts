import { fold } from "../text/fold.ts";
import { acronymsOf, coreWords, organisationEvidence } from "./evidence/organisations.ts";
import { joined } from "./evidence/spelling.ts";
import { AS_TEXT } from "./measures/index.ts";
import { type Profile, share } from "./profile.ts";
import { text } from "./text.ts";
import type { TypeDefinition } from "./type.ts";
import { anyOf } from "./words/lists.ts";
import { BODIES, GENERIC_WORDS, LEGAL_FORMS, LEGAL_PHRASES, SHORT_FORMS, TRADES } from "./words/organisations.ts";
import { wordsIn } from "./words/roles.ts";

/** The word must end the header, or only "name" follow it: a "company size" is no company. */
const HEADER = anyOf(
  `company organi[sz]ation org firm business supplier vendor employer institution agency charity merchant contractor firma
  firmen unternehmen lieferant arbeitgeber societe entreprise fournisseur raison_sociale empresa proveedor fornecedor
  razon_social azienda ragione_sociale fornitore bedrijfs? leverancier организация компания 公司`,
  "(?: ?(?:name|naam))?(?: \\d)?$",
);
const ABOUT = anyOf("type kind line size category sector");
const RELATED = anyOf("employer arbeitgeber manufacturer maker brand publisher parent affiliation bank insurer venue");
/** More words than this are a description. */
const LONGEST = 10;

const wordsOf = (cell: string) => fold(cell.replace(/(?<=\b\p{L})\./gu, "")).split(/[ -]/);

function hasLegalForm(cell: string): boolean {
  const words = wordsOf(cell);
  if (words.length < 2 || words.length > LONGEST) return false;
  const leading = /^[^a-z]/.test(words[0]) && LEGAL_FORMS.has(words[0]);
  return leading || LEGAL_FORMS.has(words[words.length - 1]) || words.join(" ").search(LEGAL_PHRASES) >= 0;
}

function namesOrganisation(cell: string): boolean {
  const words = wordsOf(cell).map((word) => SHORT_FORMS.get(word) ?? word);
  if (words.length < 2 || words.length > LONGEST) return false;
  const last = words[words.length - 1];
  return hasLegalForm(cell) || TRADES.has(last) || GENERIC_WORDS.has(last) || words.some((word) => BODIES.has(word));
}

function recognise(profile: Profile): boolean {
  if (HEADER.test(profile.header) && !ABOUT.test(profile.header)) {
    return share(profile, (cell) => /\p{L}{2}|\p{L}\.\p{L}/u.test(cell) && wordsOf(cell).length <= LONGEST) >= 0.8;
  }
  // A few values in many rows are kinds of organisation, such as "Primary School".
  if (profile.filled > 10 * profile.distinct && profile.distinct < 20) return false;
  return share(profile, hasLegalForm) >= 0.25 || share(profile, namesOrganisation) >= 0.5;
}

function keys(normalised: string): string[] {
  const all = wordsIn(normalised);
  const core = coreWords(all);
  return [...new Set([joined(core), ...acronymsOf(core, all)])].map((key) => `short:${key}`);
}

/** The name of a firm or another body. It is `related` if the record is of something else, such as an employee. */
export const organisation: TypeDefinition = {
  kind: "words",
  measures: AS_TEXT,
  behaviour: (part) => ({ sharedBy: part === "related" ? "many" : "few", onePerEntity: false }),
  recognise,
  parts: ["related"],
  partOf: ({ header }) => (RELATED.test(header) ? "related" : undefined),
  parse: text.parse,
  keys: (normalised, part) => (part ? [] : keys(normalised)),
  evidence: organisationEvidence,
};
