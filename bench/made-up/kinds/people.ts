import type { Row } from "../../support/tasks.ts";
import type { Random } from "../random.ts";
import { addressCell, newAddress } from "./addresses.ts";
import { family, HOSTS, type Mix, type Person } from "./families.ts";
import { items, joined, type Style, slug, times } from "./style.ts";
import type { Cell, Entity, Scene, Subject } from "./tables.ts";
import { code, type Day, date, email, filled, misdigit, newDay, phone, spelt, text, type Value } from "./values.ts";

const JOBS = items(
  "Manager,Sales Manager,Engineer,Director,Accountant,Analyst,Buyer,Assistant,Designer,Head of IT,CEO,Nurse",
);
/** The cells that can show two rows to be one person. */
const EVIDENCE = items("born,number,email,mobile,phone,address,employer");

const nameKey = ({ given, surname }: Person): string => `${slug(given[0]).slice(0, 3)} ${slug(surname)}`;

function newEmail(random: Random, { given, surname, employer, born, suffix }: Person): Value {
  const [first, last] = [slug(random.chance(0.8) ? given[0] : random.pick(given)), slug(surname + suffix)];
  if (employer) return email(employer.host.length % 3 ? `${first}.${last}` : first.slice(0, 2) + last, employer.host);
  const user = random.pick([
    `${first}.${last}`,
    `${first}.${last}`,
    first + last,
    `${first}_${last}`,
    first[0] + last,
    `${last}.${first}`,
  ]);
  const plain = user.includes(first) && random.chance(0.6);
  return email(user + (plain ? "" : random.pick([born[0] % 100, random.between(1, 999)])), random.skewed(HOSTS, 2));
}

function nameCell(person: Person, surname: (style: Style) => string, shortens: boolean, initials: boolean): Cell {
  return (style): string | Row => {
    const { random } = style;
    let given =
      shortens && style.slips("nicknames", 0.35)
        ? person.given[random.between(0, person.given.length - 1)]
        : person.given[0];
    let last = surname(style);
    // One slip in a name at most: two would make another name.
    if (initials && style.slips("initials", 0.08)) given = given[0] + random.pick([".", ""]);
    else if (random.chance(0.4)) given = style.typed(given, 0.15);
    else last = style.typed(last, 0.15);
    if (person.middle)
      given = joined(
        " ",
        given,
        style.usually("middle", ["", person.middle, `${person.middle[0]}.`, person.middle[0]]),
      );
    const suffix = person.suffix.endsWith("r") ? person.suffix + style.usually("suffix", ["", "."]) : person.suffix;
    const title =
      style.slips("titles", 0.1) && (person.born[2] === 1 ? "Dr" : person.country.titles[Number(person.female)]);
    const forward = joined(" ", title, given, last, suffix);
    const backward = joined(" ", `${last},`, given, suffix);
    const whole = style.text(
      style.usually("order", [...times(6, () => forward), backward, backward, joined(" ", last, given, suffix)]),
      0,
    );
    const layout = style.always("name", [
      "whole",
      "whole",
      "whole",
      "whole",
      "split",
      "split",
      "split",
      "suffix",
      "mixed",
    ]);
    if (layout === "whole") return whole;
    if (style.slips("swapped", 0.05)) [given, last] = [last, given];
    const [one, other] = style.text(`${given}|${layout === "suffix" ? last : joined(" ", last, suffix)}`, 0).split("|");
    if (layout === "suffix") return { given: one, surname: other, suffix };
    if (layout === "split") return { given: one, surname: other };
    return random.chance(0.4) ? { name: whole, given: "", surname: "" } : { name: "", given: one, surname: other };
  };
}

/** Each person keeps one or two pieces of evidence in every row. The rest may be missing, mistyped or out of date. */
export function personEntity(
  scene: Scene,
  person: Person,
  relatives: Person[],
  changes: number,
  numbers: string,
  moves = false,
): Entity {
  const { random } = scene;
  const { country, employer, born } = person;
  const evidence = random.shuffled(EVIDENCE.filter(scene.has));
  const marries =
    person.female && scene.has("born") && scene.has("email") && (moves || scene.often("marriages", changes / 2));
  const kept = [
    "name",
    ...(moves ? ["born"] : evidence.slice(0, random.pick([1, 2]))),
    ...(marries ? ["born", "email"] : []),
    person.toldBy ?? "",
  ];
  const twin = relatives.some((other) => other.born === born);
  const alike = relatives.some((other) => slug(other.given[0])[0] === slug(person.given[0])[0]);
  const changing = <T extends Cell>(cell: string, make: () => T, first = make()): Cell => {
    const later =
      (moves && cell === "address") || (!kept.includes(cell) && scene.often(`new ${cell}`, changes)) ? make() : first;
    return (style) => (random.chance(0.5) ? first : later)(style);
  };
  const mistyped =
    (cell: string, value: Value): Value =>
    (style) =>
      !kept.includes(cell) && style.slips(`wrong ${cell}`, 0.04) ? misdigit(random, value(style)) : value(style);
  const mobile = () => mistyped("mobile", phone(country, filled(random, random.pick(country.mobiles))));
  const shared = phone(
    country,
    person.landline,
    employer && scene.often("extensions", 0.4) ? filled(random, "N##") : "",
  );
  const married = random.skewed(country.surnames, 4);
  const surname = () => (marries && random.chance(0.5) ? married : person.surname);
  const sex = items(person.female ? "F,F,female,Female,f" : "M,M,male,Male,m");
  const wrongDay = (): Day => (born[2] <= 12 ? [born[0], born[2], born[1]] : [born[0], born[1], born[2] - 1]);
  const mail = person.sharedEmail ?? newEmail(random, person);
  const retypedMail: Value = (style) => (evidence.length > 1 ? style.typed(mail(style), 0.03) : mail(style));
  const ownPhone = !employer && random.chance(relatives.length > 0 ? 0.15 : 0.6);
  return {
    key: nameKey(person) + (person.toldBy ? person.born : ""),
    kept,
    cells: {
      name: nameCell(
        person,
        surname,
        evidence.length > 0 || country.surnames.indexOf(person.surname) > 30,
        evidence.length > 0 && !alike && !marries,
      ),
      born: (style) =>
        date(country, !kept.includes("born") && !twin && style.slips("wrong day", 0.05) ? wrongDay() : born)(style),
      sex: (style) => style.always("sex", sex),
      number: mistyped("number", code(filled(random, numbers))),
      passport: scene.has("passport") ? code(filled(random, "AN#######")) : text(""),
      seen: (style) => date(country, newDay(random, 2022, 2024))(style),
      email: changing("email", () => newEmail(random, { ...person, employer: undefined }), retypedMail),
      phone: changing("phone", mobile, ownPhone ? mobile() : shared),
      mobile: changing("mobile", mobile),
      address: changing("address", () => addressCell(newAddress(scene, country)), addressCell(person.home)),
      town: text(person.home.town),
      postcode: code(person.home.postcode),
      country: spelt("country", country.names),
      employer: employer?.name ?? text(""),
      job: changing("job", () => text(random.skewed(JOBS, 3))),
    },
  };
}

export const NUMBERS = items("N##-##-####,N## ### ####,N#######A,AA######A,M-N#####,N########");

export function people(columns: string, mix: Mix = {}, crowded?: number): Subject {
  return {
    columns,
    crowded,
    families(scene) {
      const numbers = scene.random.pick(NUMBERS);
      const names = new Set<string>();
      return () => {
        // Namesakes come only from one family, whose rows show what tells them apart.
        const members = family(scene, mix).filter((person) => !names.has(nameKey(person)));
        for (const person of members) names.add(nameKey(person));
        return members.map((person) =>
          personEntity(
            scene,
            person,
            members.filter((other) => other !== person),
            mix.changes ?? 0.12,
            numbers,
            mix.moves !== undefined && members.length === 1 && scene.random.chance(mix.moves),
          ),
        );
      };
    },
  };
}
