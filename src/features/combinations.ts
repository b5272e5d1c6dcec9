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

/** By id: a name, and the facts that must hold, or after a "-" must not. */
const AGREEMENTS = {
  confirmed: ["same name and a detail, with nothing against", "sameName detail -otherPerson -otherEvent"],
  renamed: ["another surname, but same birth date and contact", "otherSurname birth contact -otherPerson"],
  married: [
    "another surname and address, but same birth date and contact",
    "otherSurname otherPlace birth contact -otherPerson",
  ],
  moved: ["another address, but same name and birth date", "sameName birth otherPlace -otherPerson"],
  payment: ["same amount at about the same time", "sameAmount sameDay -otherEvent"],
};
const CONFLICTS = {
  housemate: ["same home and contact, but another given name", "otherGiven contact samePlace -identifier"],
  relative: ["a shared detail, but another given name", "otherGiven detail -identifier"],
  stranger: ["same birth date, but another surname", "otherSurname birth -contact -samePlace -identifier"],
  neighbour: ["a shared contact, but another organisation", "otherFirm contact -identifier"],
  elsewhere: ["in another place", "otherPlace -person -samePlace -identifier"],
  branch: ["a shared contact, but in another place", "otherPlace contact -person -samePlace -identifier"],
  recurring: ["a usual amount on another day", "usualAmount otherDay"],
  repeated: ["same name or title, but another event", "sameParty otherEvent"],
};

/** Each is 1 where the bits of a pair's facts, among those `named`, are just those `needed`. */
export const COMBINATIONS = Object.entries({ ...AGREEMENTS, ...CONFLICTS }).map(([id, [name, facts]]) => {
  const bits = (sign: string) => FACTS.reduce((sum, { fact }, i) => sum | (+setOf(facts).has(sign + fact) << i), 0);
  const [needed, named] = [bits(""), bits("") | bits("-")];
  return { id: `together.${id}`, name, flag: true, conflict: id in CONFLICTS, needed, named };
});
