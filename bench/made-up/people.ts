import type { Random } from "./random.ts";
import type { Row, Subject } from "./table.ts";
import { DIGITS, list, typo, vocabulary } from "./words.ts";

const FIRST_NAMES = vocabulary(
  1,
  4_000,
  "a ia o en ie an ina el us y",
  `James Mary David Sarah Michael Elizabeth John Anna Robert Emma Thomas Laura William Susan Daniel Maria Peter
   Katherine Mohammed Helen Richard Margaret Andrew Julia Joseph Rebecca Paul Fatima Stephen Olivia Samuel Grace
   Benjamin Priya Mark Jennifer George Chloe Luis Nina Edward Alice Omar Sofia Henry Ruth Ivan Mei Oscar Hannah`,
);
const SURNAMES = vocabulary(
  2,
  60_000,
  "son er ley ton man s ez ini ski ford ett ov ing by a",
  `Smith Jones Taylor Brown Williams Wilson Davies Patel Evans Walker Khan Wright Green Hall Wood Garcia Clarke
   Hughes Lee Martin Turner Hill Moore Cooper Ward Singh Morris King Baker Chen Young Allen Nguyen Bell Kelly Novak`,
);
const TOWNS = vocabulary(3, 1_200, "ton ford bury field mouth wick ham bridge dale port");
const STREETS = vocabulary(
  4,
  8_000,
  "wood side gate hill croft brook view ley",
  "High Station Church Park Mill School Market Bridge Orchard Meadow Oak Castle Chapel Willow Harbour Spring",
);
const STREET_KINDS = list("Road/Rd Street/St Lane/Ln Avenue/Ave Close/Cl Drive/Dr").map((kind) => kind.split("/"));
const MAIL_HOSTS = list("mail post inbox letters webmail home").map((host) => `${host}.example`);
const NICKNAMES = new Map(
  list(`James/Jim David/Dave Michael/Mike Elizabeth/Liz Robert/Bob Thomas/Tom William/Bill Susan/Sue Daniel/Dan
    Katherine/Kate Richard/Rick Margaret/Maggie Andrew/Andy Joseph/Joe Rebecca/Becky Stephen/Steve Samuel/Sam
    Benjamin/Ben Jennifer/Jenny Edward/Ted`).map((pair) => pair.split("/") as [string, string]),
);

interface Home {
  street: string;
  kind: string[];
  town: string;
  postcode: string;
  landline: string;
}

interface Person {
  first: string;
  last: string;
  born: string[];
  email: string;
  phone: string;
  home: Home;
}

/** People in households, who share an address and mostly a surname. */
export function people(random: Random): Subject<Person> {
  return { lookAlikes: () => household(random), record: (person) => record(random, person) };
}

function household(random: Random): Person[] {
  const home = newHome(random);
  const surname = random.skewed(SURNAMES, 10);
  const size = random.pick([1, 1, 1, 1, 1, 1, 2, 2, 3, 4]);
  const firstNames = new Set(Array.from({ length: size }, () => random.skewed(FIRST_NAMES, 4)));
  return [...firstNames].map((first) => {
    const last = random.chance(0.85) ? surname : random.skewed(SURNAMES, 10);
    const [year, month] = [random.between(1940, 2006), random.between(1, 12)];
    const day = random.between(1, new Date(Date.UTC(year, month, 0)).getUTCDate());
    const born = [year, month, day].map((part) => String(part).padStart(2, "0"));
    const phone = random.chance(0.2) ? home.landline : newPhone(random);
    return { first, last, born, email: newEmail(random, first, last), phone, home };
  });
}

function newHome(random: Random): Home {
  const town = random.skewed(TOWNS, 3);
  const rank = TOWNS.indexOf(town);
  // Larger towns have more postcodes.
  const district = random.between(0, Math.min(69, Math.ceil(1_500 / (rank + 3))));
  return {
    street: `${1 + Math.floor(200 * random.next() ** 2)} ${random.skewed(STREETS, 5)}`,
    kind: random.skewed(STREET_KINDS, 2),
    town,
    postcode: String(10_000 + ((rank * 457) % TOWNS.length) * 70 + district),
    landline: newPhone(random),
  };
}

function newPhone(random: Random): string {
  return `0${random.between(200, 799)} ${random.string(DIGITS, 3)} ${random.string(DIGITS, 4)}`;
}

function newEmail(random: Random, first: string, last: string): string {
  const user = random.pick([`${first}.${last}`, first + last, first[0] + last, `${last}.${first[0]}`]);
  return `${user}${random.string(DIGITS, random.between(0, 3))}@${random.skewed(MAIL_HOSTS, 1)}`.toLowerCase();
}

function record(random: Random, person: Person): Row {
  const entered = (value: string, missing: number, mistyped: number) => {
    if (random.chance(missing)) return "";
    return random.chance(mistyped) ? typo(random, value) : value;
  };
  let first = random.chance(0.2) ? (NICKNAMES.get(person.first) ?? person.first) : person.first;
  if (random.chance(0.04)) first = first[0];
  let last = random.chance(0.015) ? random.skewed(SURNAMES, 10) : person.last;
  if (random.chance(0.02)) [first, last] = [last, first];
  const home = random.chance(0.07) ? newHome(random) : person.home;
  const email = random.chance(0.1) ? newEmail(random, person.first, person.last) : person.email;
  return {
    first_name: entered(first, 0.02, 0.08),
    surname: entered(last, 0.01, 0.08),
    date_of_birth: random.chance(0.1) ? "" : birthDate(random, person.born),
    street: entered(`${home.street} ${home.kind[random.chance(0.3) ? 1 : 0]}`, 0.08, 0.08),
    town: entered(home.town, 0.04, 0.04),
    postcode: entered(home.postcode, 0.12, 0.03),
    email: entered(email, 0.45, 0.04),
    phone: entered(random.chance(0.1) ? newPhone(random) : person.phone, 0.4, 0.04),
  };
}

function birthDate(random: Random, [year, month, day]: string[]): string {
  if (random.chance(0.94)) return `${year}-${month}-${day}`;
  return random.pick([
    `${year}-01-01`,
    `${Number(year) + random.pick([-10, -1, 1])}-${month}-${day}`,
    `${year}-${month}-${random.between(10, 28)}`,
    Number(day) <= 12 ? `${year}-${day}-${month}` : `${year}-0${random.between(1, 9)}-${day}`,
  ]);
}
