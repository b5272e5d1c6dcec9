/** Registries, and rows that name one of their bodies inside a longer text: postal affiliations, or lines of a statement. */
import type { Half, Pair, Row } from "../../support/tasks.ts";
import { Random } from "../random.ts";
import { COUNTRIES, type Country } from "./countries.ts";
import { items, joined, Style, some, spellings, times } from "./style.ts";
import { coined, filled } from "./values.ts";

const SUBJECTS =
  items(`Physics,Chemistry,Biology,Mathematics,Surgery,Public Health,Civil Engineering,Economics,Marine Science,Nursing,
  Computer Science,Internal Medicine,Agriculture,Psychology,Law,Materials Science,Cancer Research,Education,Forestry,
  Radiology,Energy,Plant Sciences,History,Pharmacy,Geology,Child Health,Applied Arts,Molecular Biology,Transport,Finance`);
const UNITS =
  items(`Department of @,Department of @,Department of @,School of @,Faculty of @,Division of @,Institute of @,
  Centre for @,@ Unit,@ Research Group,Laboratory of @ and @,College of @`);
/** T is a town, P a person, S a subject, C a country and W a coined word. A slash parts the names of one body. */
const BODIES =
  spellings(`University of T/Universidad de T/Universität T,University of T/Université de T,T University,T University,P University,
  P P University,T Medical University,T University of Technology/T Polytechnic,T Institute of Technology,T State University,
  T University of S,T University Hospital/University Hospital T,T General Hospital,P Hospital,T Children's Hospital,P College,
  P Institute of S,Institute of S,National Institute of S,C Academy of S,C Society of S,Ministry of S,P Foundation,City of T,
  Centre for S and S,T S Centre,W,W S,W Laboratories/W Labs,W Group/W Ltd,National Council for S/Consejo Nacional de S`);
const SHORT_FORMS = new Map(
  spellings(`University/Univ.,Department/Dept.,Institute/Inst.,National/Natl,Hospital/Hosp.,Technology/Technol.,Centre/Ctr,
  Laboratory/Lab.,Medical/Med.,Science/Sci.,Sciences/Sci.,Research/Res.,Engineering/Eng.,School/Sch.,Academy/Acad.`).map(
    ([word, short]) => [word, short],
  ),
);

const SIZES = [
  { rows: 400, bodies: 4000 },
  { rows: 400, bodies: 1500 },
  { rows: 300, bodies: 300 },
  { rows: 80, bodies: 60 },
  { rows: 25, bodies: 20 },
  { rows: 12, bodies: 8 },
];

interface Body {
  names: string[];
  initials: string;
  town: string;
  country: Country;
}

function newBody(random: Random, countries: Country[], towns: number): Body {
  const country = random.pick(countries);
  const town = random.skewed(country.towns.slice(0, towns), 8);
  const parts: Record<string, () => string> = {
    T: () => town,
    P: () => random.skewed(country.surnames, 100),
    S: () => random.pick(SUBJECTS),
    C: () => country.names[0],
    W: () => coined(random),
  };
  const drawn: string[] = [];
  const names = random.pick(BODIES).map((pattern) => {
    let at = 0;
    return pattern.replace(/\b[TPSCW]\b/g, (part) => (drawn[at++] ??= parts[part]()));
  });
  return { names, town, country, initials: (names[0].match(/\b\p{Lu}/gu) ?? []).join("") };
}

function nameIn(style: Style, { names, initials }: Body): string {
  const { random } = style;
  const name = style.slips("other name", 0.15) ? random.pick(names) : names[0];
  if (initials.length > 2 && style.slips("initials", 0.07)) return initials;
  if (initials.length > 2 && style.slips("initials too", 0.06)) return `${name} (${initials})`;
  if (style.slips("turned", 0.06)) return name.replace(/^(\w+) of (.+)/, "$2 $1");
  if (style.slips("word lost", 0.04)) return name.replace(/^National | (State|General)\b/, "");
  if (style.slips("word gained", 0.04))
    return name.replace(/ (?=\S+$)/, random.pick([" Memorial ", " Central ", " Research "]));
  return style.slips("the", 0.05) ? `The ${name}` : name;
}

function textOf(style: Style, body: Body): string {
  const { random } = style;
  const { country } = body;
  const town = style.slips("other town", 0.15) ? random.pick(country.towns) : body.town;
  const unit = () => random.pick(UNITS).replaceAll("@", () => random.pick(SUBJECTS));
  const parts = [
    nameIn(style, body),
    ...times(
      random.pick(
        style.always("units", [
          [0, 1],
          [0, 1, 1, 2],
          [1, 2, 3],
        ]),
      ),
      unit,
    ),
  ];
  const place = [
    style.slips("street", 0.2) && `${random.between(1, 200)} ${random.skewed(country.surnames, 100)} Road`,
    !style.slips("no town", 0.15) &&
      joined(" ", style.slips("postcode", 0.3) && filled(random, country.postcode), town),
    !style.slips("no country", 0.2) && style.usually("country", country.names),
  ];
  const text = joined(", ", ...(style.slips("name first", 0.15) ? parts : parts.reverse()), ...place);
  const isShort = style.slips("short forms", 0.2);
  return style.text(isShort ? text.replace(/\w+/g, (word) => SHORT_FORMS.get(word) ?? word) : text, 0.05);
}

/** Made-up affiliations on the left, and a registry that has some of their bodies. The seed sets the size, columns and noise. */
export function affiliations(seed: number, sizes?: { rows: number; bodies: number }): Required<Half> {
  const random = new Random(seed + 77);
  const { rows, bodies: count } = sizes ?? SIZES[seed % SIZES.length];
  const [countries, towns] = [
    some(random, COUNTRIES, random.pick([1, 3, 9])),
    2 + Math.ceil(count / random.pick([3, 8, 30])),
  ];
  const [hasTown, hasCountry, hasAliases] = [0.75, 0.7, 0.7].map((rate) => sizes !== undefined || random.chance(rate));
  const keyOf = ({ names, town, country }: Body) => joined(" ", names[0], hasTown && town, hasCountry && country.dial);
  const made = times(Math.ceil((sizes ? 2 : 1.3) * count), () => newBody(random, countries, towns));
  const bodies = [...new Map(made.map((body) => [keyOf(body), body])).values()];
  const listed = bodies.slice(0, Math.min(count, Math.floor(0.8 * bodies.length)));
  const right = listed.map(
    ({ names, initials, town, country }, at): Row => ({
      id: `b${at}`,
      name: names[0],
      ...(hasAliases && { aliases: names.slice(1).join("; "), acronym: initials.length > 1 && at % 4 ? initials : "" }),
      ...(hasTown && { city: town }),
      ...(hasCountry && { country: country.names[0] }),
    }),
  );
  const style = new Style(random, random.pick([0.6, 1, 1.5]));
  const matches: Pair[] = [];
  const left = times(rows, (row) => {
    const at = random.between(0, bodies.length - 1);
    if (at < listed.length) matches.push([`a${row}`, `b${at}`]);
    return { id: `a${row}`, affiliation: textOf(style, bodies[at]) };
  });
  return { left, right, matches };
}
