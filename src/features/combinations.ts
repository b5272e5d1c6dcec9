/** What the evidence of several types says only together, which a sum of their own weights cannot. */
import { setOf } from "../types/words/lists.ts";

/** Each fact holds if any of its evidence is found. */
const FACTS = Object.entries({
  person: "name.rare name.otherGiven name.otherSurname name.otherMiddle name.otherWord",
  sameName: "name.same name.nickname name.typo name.initial name.shorter",
  sameParty: "name.same name.typo organisation.same organisation.typo text.same text.typo",
  otherPerson: "name.otherGiven name.otherGeneration name.otherTitle date.otherBirth identifier.other",
  otherGiven: "name.otherGiven",
  otherSurname: "name.otherSurname",
  otherFirm: "organisation.otherWord organisation.onlyGeneric organisation.nothingShared organisation.otherTrade",
  birth: "date.sameBirth",
  identifier: "identifier.same",
  contact: "phone.same email.same website.sameSite",
  detail: "phone.same email.same address.same date.sameBirth identifier.same",
  samePlace: "address.same address.sameStreet location.within150",
  otherPlace: "address.otherStreet address.otherHouse address.otherTown location.over500",
  sameDay: "date.sameDay date.sameTime date.lag",
  otherDay: "date.otherDay date.longLag",
  otherEvent: "date.otherDay date.otherTime duration.otherTime code.other money.otherPaid money.otherBooked",
  sameAmount: "money.same",
  usualAmount: "money.usual",
}).map(([fact, ids]) => ({ fact, ids: setOf(ids) }));

/** A bit for each fact that a piece of evidence shows. */
export const factsOf = (id: string): number => FACTS.reduce((bits, { ids }, i) => bits | (+ids.has(id) << i), 0);

function combination(id: string, name: string, conflict: boolean, holding: string, absent = "") {
  const bits = (facts: string) => FACTS.reduce((sum, { fact }, i) => sum | (+setOf(facts).has(fact) << i), 0);
  const [all, named] = [bits(holding), bits(`${holding} ${absent}`)];
  return { id: `together.${id}`, name, flag: true, conflict, all, holds: (facts: number) => (facts & named) === all };
}

export const COMBINATIONS = [
  combination(
    "confirmed",
    "same name and a detail, with nothing against",
    false,
    "sameName detail",
    "otherPerson otherEvent",
  ),
  combination(
    "renamed",
    "another surname, but same birth date and contact",
    false,
    "otherSurname birth contact",
    "otherPerson",
  ),
  combination(
    "moved",
    "another address, but same name and birth date",
    false,
    "sameName birth otherPlace",
    "otherPerson",
  ),
  combination(
    "housemate",
    "same home and contact, but another given name",
    true,
    "otherGiven contact samePlace",
    "identifier",
  ),
  combination("relative", "a shared detail, but another given name", true, "otherGiven detail", "identifier"),
  combination(
    "stranger",
    "same birth date, but another surname",
    true,
    "otherSurname birth",
    "contact samePlace identifier",
  ),
  combination("neighbour", "a shared contact, but another organisation", true, "otherFirm contact", "identifier"),
  combination("elsewhere", "no person, and in another place", true, "otherPlace", "person samePlace identifier"),
  combination(
    "branch",
    "a shared contact, but in another place",
    true,
    "otherPlace contact",
    "person samePlace identifier",
  ),
  combination("payment", "same amount at about the same time", false, "sameAmount sameDay", "otherEvent"),
  combination("recurring", "a usual amount on another day", true, "usualAmount otherDay"),
  combination("repeated", "same name or title, but another event", true, "sameParty otherEvent"),
];
