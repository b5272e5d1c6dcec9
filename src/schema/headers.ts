/** What headers say, apart from a column's type. */
import type { FieldType } from "../types/index.ts";
import type { Profile } from "../types/profile.ts";
import { groupsOf } from "../types/words/lists.ts";

/** Whole headers that mean the same, with "_" for a space. */
const SYNONYMS = groupsOf(`
  name title product product_name item item_name full_name titel titre titulo titolo nom nombre nome naam bezeichnung
    produkt produit producto prodotto artikel,
  description desc details beschreibung descripcion descrizione descricao omschrijving,
  brand manufacturer maker make marke hersteller marque fabricant marca fabricante merk,
  model model_no model_number modelno mpn part_number part_no modell modele modelo modello,
  category kategorie categorie categoria, colour color farbe couleur colore cor kleur, size grosse taille talla taglia maat,
  country land pays pais paese nation country_code, state province region bundesland provincia estado,
  year jahr annee ano anno jaar yr, weight gewicht poids peso, quantity qty menge quantite cantidad,
  author authors autor autoren auteur auteurs autore, publisher verlag editeur editorial editore,
  occupation job job_title profession beruf profesion, phone telephone tel phone_number, email e_mail mail email_address,
  address addr street_address, company organisation organization company_name`);

const CONCEPTS = new Map(SYNONYMS.flatMap((group) => group.map((header) => [header.replaceAll("_", " "), group[0]])));

export const conceptOf = (header: string): string | undefined => CONCEPTS.get(header);

export const isBareName = (header: string): boolean => /^(?:name|nom|nombre|nome|naam)$/.test(header);

const HANDLED =
  "created|creation|updated?|modified|changed|edited|entered|entry|added|imported|import|inserted|loaded|exported|" +
  "scraped|synced|erstellt|geandert|erfasst|angelegt|modification|saisie|creacion|alta|modificacion|aangemaakt|gewijzigd";
const AROUND = "record|row|last|date|time|timestamp|at|on|by|of|dt|ts|am|von|de|le|fecha|datum|op";
/** When or by whom a row was handled, with no word of anything else. */
const HANDLING = new RegExp(`^(?:(?:${AROUND}) )*(?:${HANDLED})(?: (?:${AROUND}))*$`);
const POSITION = /^(?:row(?: (?:no|number|num|id|index))?|line (?:no|number)|unnamed \d+|record (?:no|number))$/;
/** These are bookkeeping only if they have few values: a "source" may also be a journal, a "file" the thing itself. */
const ORIGIN =
  /^(?:(?:record|row|account|customer|lead|data|import|is) )?(?:status|statut|source|quelle|fuente|batch|active|deleted|archived|verified|file|dataset|sheet)(?: (?:file|system|name|table|id|code))*$/;
const MOST_ORIGINS = 30;

/** Whether a column tells of the row, and not of what the row describes. */
export function isBookkeeping({ header, distinct, filled }: Profile, type: FieldType): boolean {
  if (HANDLING.test(header)) return type === "date" || header.includes(" ");
  return POSITION.test(header) || (ORIGIN.test(header) && distinct <= MOST_ORIGINS && distinct < filled);
}
