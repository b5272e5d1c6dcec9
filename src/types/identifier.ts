import { code, isCode } from "./code.ts";
import { identifierEvidence } from "./evidence/identifiers.ts";
import { AS_CODE } from "./measures/index.ts";
import { share } from "./profile.ts";
import type { TypeDefinition } from "./type.ts";
import { anyOf } from "./words/lists.ts";

/** Numbers that an outside body issues. A table's own "customer id" is not among them: duplicates differ in it. */
const HEADER =
  anyOf(`ssn soc(?:ial)?_sec(?:urity)? passport passeport pasaporte passaporto reisepass national_(?:id|insurance)
  nino nhs npi tax_(?:id|no|number|code) tin ein vat ust_id(?:nr)? steuer_(?:id|nummer) tva partita_iva codice_fiscale siren
  siret nif cif dni nie cpf cnpj curp bsn kvk pesel nip personnummer abn duns lei vin imei doi orcid isin cusip isrc инн снилс
  driv(?:ers?|er_s|ing)_licen[cs]e fuhrerschein (?:company|registration|licen[cs]e|serial)_(?:no|number|nr)`);

const ABOUT = anyOf("date expiry expires issued? amount rate total");
/** Not a price, which a column called "VAT" may hold. */
const isIdentifier = (cell: string) =>
  cell.length > 5 && (isCode(cell) || /^\S*\d\S*$/.test(cell)) && !/^\d+[.,](?:\d\d|[1-9])$/.test(cell);

/** A number of which an entity has one, and which no other has, such as that of a passport. */
export const identifier: TypeDefinition = {
  kind: "exact",
  measures: AS_CODE,
  behaviour: () => ({ sharedBy: "one", onePerEntity: true }),
  recognise: (profile) =>
    HEADER.test(profile.header) && !ABOUT.test(profile.header) && share(profile, isIdentifier) >= 0.8,
  parse: code.parse,
  parseBytes: code.parseBytes,
  placeholder: code.placeholder,
  damaged: code.damaged,
  evidence: identifierEvidence("identifier", false),
};
