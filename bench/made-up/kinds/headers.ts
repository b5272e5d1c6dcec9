import { items, type Style } from "./style.ts";

/** Each column's headers in English, German, French, Spanish, Italian and Dutch. */
const HEADERS = new Map(
  `name: name,full name,contact,customer name,person|Name,Kunde|nom complet,client|nombre completo,cliente|nominativo|naam
given: first name,given name,forename,fname|Vorname|prénom|nombre|nome|voornaam
surname: last name,surname,family name,lname|Nachname|nom|apellidos|cognome|achternaam
suffix: suffix,name suffix|Zusatz|suffixe|sufijo|suffisso|achtervoegsel
born: dob,date of birth,birth date,born|Geburtsdatum|date de naissance|fecha de nacimiento|data di nascita|geboortedatum
sex: sex,gender|Geschlecht|sexe|sexo|sesso|geslacht
email: email,e-mail,email address,mail|E-Mail|courriel,email|correo|email|e-mailadres
phone: phone,telephone,tel,phone number|Telefon|téléphone|teléfono|telefono|telefoon
mobile: mobile,cell,phone 2|Handy,Mobil|portable|móvil|cellulare|mobiel
address: address,addr,location,postal address|Anschrift,Adresse|adresse|dirección|indirizzo|adres
street: street,address line 1,street address|Straße|rue,voie|calle|via|straat
house: house number,no|Hausnummer|numéro|número|civico|huisnummer
unit: unit,address line 2,apt|Wohnung|complément|piso|interno|toevoeging
town: city,town,locality|Ort,Stadt|ville|ciudad,localidad|città,comune|plaats
postcode: zip,postcode,postal code|PLZ|code postal|código postal|CAP|postcode
country: country|Land|pays|país|paese|land
number: member no,national id,ssn,card number|Versichertennummer|numéro adhérent|DNI|codice fiscale|BSN
employer: company,employer,organisation|Firma|société|empresa|azienda|werkgever
job: job title,role,position|Funktion|fonction|cargo|ruolo|functie
firm: name,company,company name,supplier,vendor,organisation|Firma,Lieferant|raison sociale|razón social,proveedor|ragione sociale|bedrijfsnaam
tax: vat,tax id,vat number,registration no|USt-IdNr|numéro TVA|CIF|partita IVA|btw-nummer
web: website,url,web,homepage|Webseite|site web|sitio web|sito|website
category: category,type,group|Kategorie|catégorie|categoría|categoria|categorie
product: name,product,title,description,item|Artikel,Bezeichnung|désignation|producto|prodotto|omschrijving
brand: brand,manufacturer,make|Marke,Hersteller|marque|marca|marca|merk
model: model,mpn,part number|Modell|référence|modelo|modello|model
colour: colour,color|Farbe|couleur|color|colore|kleur
size: size,variant|Größe|taille|tamaño|taglia|maat
barcode: barcode,ean,gtin,upc|EAN|code-barres|código de barras|EAN|streepjescode
price: price,unit price,cost|Preis|prix|precio|prezzo|prijs
title: title,name|Titel|titre|título|titolo|titel
author: author,authors,by|Autor|auteur|autor|autore|auteur
publisher: publisher,imprint|Verlag|éditeur|editorial|editore|uitgever
isbn: isbn,ISBN13,book code|ISBN|ISBN|ISBN|ISBN|ISBN
year: year,yr|Jahr|année|año|anno|jaar
date: date,starts,day|Datum|date|fecha|data|datum
place: name,place,site,venue|Name|nom|nombre|nome|naam
latitude: lat,latitude|Breite|latitude|latitud|latitudine|breedtegraad
longitude: lon,lng,longitude|Länge|longitude|longitud|longitudine|lengtegraad
position: coordinates,latlng,geo|Koordinaten|coordonnées|coordenadas|coordinate|coördinaten
plate: plate,registration|Kennzeichen|immatriculation|matrícula|targa|kenteken
serial: vin,serial number,chassis|Seriennummer|numéro de série|número de serie|telaio|serienummer
code: code,ref|Kennung|code|código|codice|code
status: status,state,stage|Status|statut|estado|stato|status
entered: created at,date entered,updated,last modified|Erfasst am|créé le|fecha de alta|inserito il|aangemaakt
source: source,channel,entered by|Quelle|source|origen|fonte|bron
amount: amount,total,balance|Betrag|montant|importe|importo|bedrag
line: invoice no,order no,record ref|Belegnummer|numéro de pièce|factura|documento|factuurnummer
paid: date,transaction date,posted,payment date|Buchungstag,Datum|date opération|fecha|data|datum
payee: payee,description,merchant,details|Empfänger,Buchungstext|libellé|concepto|descrizione|omschrijving
sum: amount,total,amount paid|Betrag|montant|importe|importo|bedrag
billed: invoice date,date,bill date|Rechnungsdatum,Datum|date de facture|fecha|data fattura|factuurdatum
due: due date,due|Fällig am|échéance|vencimiento|scadenza|vervaldatum
visited: visit date,appointment,date of service|Termin|date de visite|fecha de cita|data visita|afspraak
time: time,start time|Uhrzeit|heure|hora|ora|tijd
reason: reason,service|Anlass|motif|motivo|motivo|reden
arrival: check in,arrival|Anreise|arrivée|llegada|data prenotazione|boekingsdatum
booking: booking ref,confirmation no|Buchungsnummer|réservation|reserva|prenotazione|boekingsnummer
seen: last visit,last order,signup date|Letzter Besuch|dernière visite|última visita|ultima visita|laatste bezoek
artist: artist,performer|Interpret|artiste|artista|artista|artiest
duration: duration,length,time|Dauer|durée|duración|durata|duur
passport: passport,passport no|Reisepass|passeport|pasaporte|passaporto|passport
notes: notes,comment|Bemerkung|remarques|notas|note|opmerking`
    .split("\n")
    .map((line) => line.split(": "))
    .map(([column, headers]) => [column, headers.split("|").map(items)]),
);

export const EVENT_DATES = ["paid", "billed", "visited", "arrival"];

const CASES = [
  (header: string) => header.toLowerCase().replaceAll(" ", "_"),
  (header: string) => header.toLowerCase().replaceAll(" ", "_"),
  (header: string) => header[0].toUpperCase() + header.slice(1),
  (header: string) => header.replace(/ (.)/g, (_, letter: string) => letter.toUpperCase()),
  (header: string) => header.toUpperCase().replaceAll(" ", "_"),
];

/** Distinct headers for the columns, in one language. A few tables have headers that say nothing. */
export function headersOf(style: Style, columns: string[], language: number): string[] {
  // Without headers, nobody could tell the date of an event from that of a row.
  const nameless = style.random.chance(0.04) && !columns.some((column) => EVENT_DATES.includes(column));
  const taken = new Set(["id"]);
  return columns.map((column, index) => {
    const word = nameless ? `column ${index + 1}` : style.random.pick(HEADERS.get(column)?.[language] ?? [column]);
    const header = taken.has(word.toLowerCase()) ? `${word} ${index + 1}` : word;
    taken.add(header.toLowerCase());
    return style.always("header case", CASES)(header);
  });
}
