import type { Random } from "./random.ts";
import type { Row, Subject } from "./table.ts";
import { DIGITS, list, typo, vocabulary } from "./words.ts";

const GIVEN_NAMES = {
  F: vocabulary(
    21,
    2_000,
    "a ia ine e ika",
    "Anna Maria Ursula Monika Petra Sabine Julia Lena Emma Heike Sofia Birgit Elif",
  ),
  M: vocabulary(
    22,
    2_000,
    "o an us er ert",
    "Peter Michael Thomas Andreas Klaus Stefan Jürgen Lukas Felix Uwe Jonas Mehmet",
  ),
};
const SURNAMES = vocabulary(
  23,
  50_000,
  "er mann berg ke bach hofer inger ert ski el",
  "Müller Schmidt Schneider Fischer Weber Meyer Wagner Becker Schulz Hoffmann Schäfer Koch Bauer Richter Klein Yilmaz",
);
const TOWNS = vocabulary(24, 1_500, "heim hausen burg dorf stadt ingen feld");
const STREETS = vocabulary(
  25,
  6_000,
  "en er berg feld tal",
  "Haupt Schul Bahnhof Garten Dorf Berg Linden Kirch Wald Ring",
);
const STREET_KINDS = list("straße/str. weg/weg platz/pl. allee/allee").map((kind) => kind.split("/"));

interface Address {
  street: string;
  kind: string[];
  house: number;
  postcode: number;
  town: string;
}

interface Patient {
  given: string;
  surname: string;
  sex: "F" | "M";
  born: [day: number, month: number, year: number];
  address: Address;
  number: string;
  mobile: string;
}

/** Patients as a busy front desk enters them: most rows have an error, and many have several. */
export function patients(random: Random): Subject<Patient> {
  return { lookAlikes: () => household(random), record: (patient) => record(random, patient) };
}

function household(random: Random): Patient[] {
  const [address, surname, mobile] = [newAddress(random), random.skewed(SURNAMES, 8), newMobile(random)];
  const members = new Map<string, Patient>();
  for (let count = random.pick([1, 1, 1, 1, 2, 2, 3, 5]); count > 0; count--) {
    const sex = random.chance(0.5) ? "F" : "M";
    const given = random.skewed(GIVEN_NAMES[sex], 4);
    members.set(given, {
      given,
      surname: random.chance(0.85) ? surname : random.skewed(SURNAMES, 8),
      sex,
      born: [random.between(1, 28), random.between(1, 12), random.between(1930, 2023)],
      address,
      number: String(random.between(1_000_000_000, 4_999_999_999)),
      mobile: random.chance(0.3) ? mobile : newMobile(random),
    });
  }
  return [...members.values()];
}

function newAddress(random: Random): Address {
  const rank = Math.floor(3 * ((1 + TOWNS.length / 3) ** random.next() - 1));
  return {
    street: random.skewed(STREETS, 5),
    kind: random.skewed(STREET_KINDS, 1),
    house: 1 + Math.floor(150 * random.next() ** 2),
    // Larger towns have more postcodes.
    postcode: 10_000 + ((rank * 457) % TOWNS.length) * 59 + random.between(0, Math.floor(170 / (rank + 3))),
    town: TOWNS[rank],
  };
}

function newMobile(random: Random): string {
  return `${random.pick(["160", "170", "171", "172", "175", "179"])} ${random.between(1_000_000, 9_999_999)}`;
}

function record(random: Random, patient: Patient): Row {
  const mobile = mistyped(random, random.chance(0.2) ? newMobile(random) : patient.mobile, 0.08);
  return {
    patient: fullName(random, patient),
    sex: random.chance(0.08) ? "" : random.chance(0.02) ? random.pick("FM") : patient.sex,
    born: random.chance(0.12) ? "" : birthDate(random, patient.born),
    address: random.chance(0.12) ? "" : addressLine(random, random.chance(0.15) ? newAddress(random) : patient.address),
    national_number: random.chance(0.4) ? "" : mistyped(random, patient.number, 0.12),
    mobile: random.chance(0.4) ? "" : random.pick(["0", "0", "+49 "]) + mobile,
  };
}

/** A second slip is as likely as the first. */
function mistyped(random: Random, text: string, rate: number): string {
  if (!random.chance(rate)) return text;
  const once = typo(random, text);
  return random.chance(rate) ? typo(random, once) : once;
}

function fullName(random: Random, patient: Patient): string {
  const given = random.chance(0.08) ? `${patient.given[0]}.` : mistyped(random, patient.given, 0.2);
  const surname = mistyped(random, random.chance(0.03) ? random.skewed(SURNAMES, 8) : patient.surname, 0.22);
  const name = random.chance(0.65) ? `${given} ${surname}` : `${surname}${random.pick([", ", ", ", " "])}${given}`;
  return random.chance(0.15) ? name.toUpperCase() : name;
}

function birthDate(random: Random, [day, month, year]: Patient["born"]): string {
  const parts = random.chance(0.86)
    ? [day, month, year]
    : random.pick([
        [1, 1, year],
        [day, month, year - random.pick([-1, 1, 10])],
        [random.between(1, 28), month, year],
        day <= 12 ? [month, day, year] : [day, random.between(1, 12), year],
      ]);
  const width = random.chance(0.85) ? 2 : 1;
  return parts.map((part) => String(part).padStart(width, "0")).join(".");
}

function addressLine(random: Random, { street, kind, house, postcode, town }: Address): string {
  const number = random.chance(0.04) ? house + random.pick(DIGITS) : house;
  const code = random.chance(0.2) ? "" : `${mistyped(random, String(postcode), 0.06)} `;
  return `${mistyped(random, street, 0.2)}${random.pick(kind)} ${number}, ${code}${mistyped(random, town, 0.12)}`;
}
