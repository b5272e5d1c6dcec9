/** What headers say, apart from a column's type. */
import type { FieldType } from "../types/index.ts";
import type { Profile } from "../types/profile.ts";
import { anyOf, groupsOf } from "../types/words/lists.ts";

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
  duration length runtime dauer duree duracion durata duur, time uhrzeit heure hora ora tijd,
  address addr street_address, company organisation organization company_name`);

const CONCEPTS = new Map(SYNONYMS.flatMap((group) => group.map((header) => [header.replaceAll("_", " "), group[0]])));

/** Events that somebody attends, and those that are only written down. */
const ATTENDED = `reservation visit appointment appt consultation encounter check_in check_out arrival departure trip
  ride incident besuchs? termin anreise abreise visite rendez_vous rdv arrivee reserva visita cita consulta llegada arrivo
  prenotazione appuntamento afspraak bezoek aankomst wizyty`;
const EVENTS = `${ATTENDED} invoice inv bill billed billing receipt order ordered payment paid transaction trans txn tx transfer
  posted posting booking booked purchase sale shipment delivery claim ticket voucher cheque confirmation donation expense rechnungs?
  belegs? bestell(?:ung)? auftrags? zahlungs? buchungs? facture commande paiement operation factura fatura pedido pago
  pagamento operacion recibo fattura ordine operazione factuur betaal betaling boekings? transactie faktur[ay]? zamowienia
  счета заказа платежа операции`;
const DAYS = "date day dt datum tag fecha dia data jour dag dato tarih дата 日期 日付";
const NUMBERS = "no nr num number nummer numero n id ref reference referenz referencia riferimento kenmerk code номер";
const either = (words: string) => `(?:${words.replaceAll(" ", "|")})`;

const EVENT = anyOf(
  `${EVENTS} (?:value|service)_date date_of_service valuta`,
  `${either(`${DAYS} ${NUMBERS}`)}?(?: |$)`,
);
const OWNERS = anyOf(
  "customer client account patient member vendor supplier product item card phone address zip count of",
);
const EVENT_NUMBER = new RegExp(
  `^(?:(?:doc|document|check|record) )?${either(NUMBERS)}$|^documento?$|${anyOf(EVENTS, `(?:$| ?${either(NUMBERS)}$)`).source}`,
);
const PLAIN_DATE = new RegExp(`^(?:${either(DAYS)}(?: ?(?:time|hora|heure|ora|uhrzeit))?|when)$`);
/** Dates in the life of a person or thing, and those that only follow from an event's own. */
const LIFE_DATE = anyOf(
  `last latest first next recent since sign_up signed join regist enrol subscri member hire start_date end_date found
  establish incorporat releas publi launch expir valid renew due died death creat updat modif added seen letzte erste nachste
  seit eintritt anmeld fallig erschein derni premi prochain inscri adhesion cree echeance sortie ultim prim proxim alta
  vencimiento lanzamiento iscrizione inserit scadenza laatste eerste sinds verval послед регистр`,
  "",
);
const AMOUNT =
  anyOf(`amount amt total sum debit credit paid charge fare withdrawal deposit S*betrag summe umsatz montant
  importe monto valor importo totale S*bedrag totaal kwota belopp belop belob tutar сумма 金额 金額`);
/** What has added up over many events. */
const RUNNING =
  anyOf(`spent spend lifetime orders purchases visits sales limit balance ytd annual owed outstanding last first
  letzter? dernier ultimo laatste`);

const ATTENDANCE = anyOf(`${ATTENDED} of_service service_date`, "");

export const isAttendedHeader = (header: string): boolean => ATTENDANCE.test(header);
export const namesOwner = (header: string): boolean => OWNERS.test(header);
export const namesEvent = (header: string): boolean => EVENT.test(header);
export const isPlainDateHeader = (header: string): boolean => PLAIN_DATE.test(header);
export const isLifeDateHeader = (header: string): boolean => LIFE_DATE.test(header);
export const isAmountHeader = (header: string): boolean => AMOUNT.test(header) && !RUNNING.test(header);
export const isEventNumberHeader = (header: string): boolean =>
  EVENT_NUMBER.test(header) && !OWNERS.test(header) && !isAmountHeader(header) && !isLifeDateHeader(header);

const DAY = new RegExp(`${either(DAYS)}(?: |$)`);

/** What a header means, where other headers mean the same. */
export function conceptOf(header: string): string | undefined {
  if (CONCEPTS.has(header)) return CONCEPTS.get(header);
  if (isLifeDateHeader(header)) return undefined;
  if (isPlainDateHeader(header) || (namesEvent(header) && DAY.test(header))) return "event date";
  if (isAmountHeader(header)) return "amount";
  return namesEvent(header) && isEventNumberHeader(header) ? "event number" : undefined;
}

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
