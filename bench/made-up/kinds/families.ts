import { type Address, newAddress, nextDoor } from "./addresses.ts";
import type { Country } from "./countries.ts";
import { newFirm } from "./organisations.ts";
import { items, slug, times } from "./style.ts";
import type { Scene } from "./tables.ts";
import { type Day, email, filled, newDay, type Value } from "./values.ts";

export const HOSTS = items(
  "gmail.com,gmail.com,outlook.com,yahoo.com,hotmail.com,icloud.com,gmx.net,proton.me,aol.com",
);

export interface Person {
  country: Country;
  female: boolean;
  /** The given name, then its familiar forms. */
  given: string[];
  middle: string;
  surname: string;
  suffix: string;
  born: Day;
  home: Address;
  landline: string;
  /** At work: the employer's name and domain. The landline is then its switchboard. */
  employer?: { name: Value; host: string };
  /** A mailbox that a couple or an office shares. */
  sharedEmail?: Value;
  /** The cell that tells this person from another of the same name. */
  toldBy?: string;
}

/** How often each sort of look-alike turns up, and how often a person's details change. */
export interface Mix {
  households?: number;
  colleagues?: number;
  juniors?: number;
  namesakes?: number;
  neighbours?: number;
  changes?: number;
  /** Of households, those with one mailbox; and of people, those born on the day of a stranger. */
  mailboxes?: number;
  birthdays?: number;
  /** Those who are known by their birth date at a new address. */
  moves?: number;
}

export function newPerson(scene: Scene, known: Partial<Person> = {}): Person {
  const { random } = scene;
  const country = known.country ?? scene.country();
  const female = known.female ?? random.chance(0.5);
  const surname = () => random.skewed(country.surnames, 4);
  const double = random.chance(country.dial === "34" ? 0.7 : 0.03);
  const names = female ? country.women : country.men;
  // Given names crowd at the head of their list far more than surnames do.
  const given = () => random.skewed(random.chance(0.5) ? names.slice(0, 20) : names, 5);
  return {
    country,
    female,
    given: given(),
    middle: scene.often("middle names", 0.2) ? given()[0] : "",
    surname: double ? surname() + (country.dial === "34" ? " " : "-") + surname() : surname(),
    suffix: "",
    born: newDay(random, 1945, 2002),
    home: newAddress(scene, country),
    landline: filled(random, random.pick(country.landlines)),
    ...known,
  };
}

/** One person, or a few who are easily taken for each other. */
export function family(scene: Scene, mix: Mix): Person[] {
  const { random } = scene;
  const first = newPerson(scene);
  const { country, surname, home, landline } = first;
  const often = (topic: keyof Mix) => scene.often(topic, mix[topic] ?? 0.04);
  if (scene.has("employer") || random.chance(mix.colleagues ?? 0)) {
    const employer = newFirm(scene, country);
    const sharedEmail = scene.often("shared mailboxes", 0.06) ? email("info", employer.host) : undefined;
    const count = random.chance(mix.colleagues ?? 0.1) ? random.between(2, random.pick([3, 5, 12])) : 1;
    return times(count, () =>
      newPerson(scene, { country, home, landline, employer, sharedEmail, ...(random.chance(0.08) && { surname }) }),
    );
  }
  if (often("juniors")) {
    const father = newPerson(scene, { country, female: false, born: newDay(random, 1940, 1968) });
    const son = { ...father, born: newDay(random, father.born[0] + 21, father.born[0] + 36) };
    const suffixes = random.pick([
      ["Sr", "Jr"],
      ["Sr", "Jr"],
      ["Jr", "III"],
      ...(scene.has("born")
        ? [
            ["", "Jr"],
            ["", ""],
          ]
        : []),
    ]);
    return [father, son].map((person, at) => ({
      ...person,
      suffix: suffixes[at],
      toldBy: suffixes[0] ? "suffix" : "born",
    }));
  }
  if (often("households")) {
    const relatives = times(random.pick([1, 1, 2, 3, 4]), (at) => {
      const born =
        at === 0 ? newDay(random, first.born[0] - 4, first.born[0] + 4) : newDay(random, first.born[0] + 20, 2023);
      return newPerson(scene, { country, home, landline, born, ...(random.chance(0.88) && { surname }) });
    });
    if (random.chance(0.12)) relatives[0].born = first.born;
    if (scene.often("shared mailboxes", mix.mailboxes ?? 0.12)) {
      first.sharedEmail = email(`${slug(surname)}.${random.pick(["home", "family"])}`, random.pick(HOSTS));
      relatives[0].sharedEmail = first.sharedEmail;
    }
    return [first, ...relatives];
  }
  if (often("namesakes") && scene.has("born")) {
    const other = newPerson(scene, { country, surname, given: first.given, female: first.female });
    return [first, other].map((person) => ({ ...person, toldBy: "born" }));
  }
  if (mix.birthdays && often("birthdays")) {
    const alike = random.pick([{}, { surname }, { given: first.given, female: first.female }]);
    return [first, newPerson(scene, { country, born: first.born, ...alike })];
  }
  if (often("neighbours"))
    return [first, newPerson(scene, { country, home: nextDoor(random, home, random.between(1, 4)) })];
  return [first];
}
