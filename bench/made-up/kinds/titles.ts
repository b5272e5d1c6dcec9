import type { Random } from "../random.ts";
import { list } from "../words.ts";
import { newPerson } from "./families.ts";
import { items, joined, type Style, slug, some, spellings, times } from "./style.ts";
import type { Scene, Subject } from "./tables.ts";
import { code, coined, date, filled, isbn, NOUNS, newDay, price, spelt, text, type Value } from "./values.ts";

export const ADJECTIVES = list(
  "Last Silent Hidden Little Broken Golden Dark Lost Wild Long Secret Distant Burning Quiet Bitter Frozen Empty Red",
);
export const TOPICS =
  items(`Statistics,Organic Chemistry,Economics,Linear Algebra,Art History,Marketing,Genetics,Philosophy,Databases,Spanish,
  Accounting,Geology,Contract Law,Physics,Nutrition,Robotics,Photography,Psychology,Calculus,Ecology,Music Theory,Anatomy`);
const ROMAN = list("I II III IV V VI VII VIII IX X XI XII");
const ORDINALS = list(
  "1st/First 2nd/Second 3rd/Third 4th/Fourth 5th/Fifth 6th/Sixth 7th/Seventh 8th/Eighth 9th/Ninth 10th/Tenth 11th/Eleventh 12th/Twelfth",
);

export const numeral = (number: number): Value => spelt("numeral", [String(number), String(number), ROMAN[number - 1]]);
export const ordinal = (number: number): Value => spelt("ordinal", ORDINALS[number - 1].split("/"));

/** One number, or a few in a row for the members of a series. */
export function series(scene: Scene, first: number, rate = 0.3): number[] {
  return times(scene.often("series", rate) ? scene.random.between(2, 4) : 1, (step) => first + step);
}

export function newTitle(random: Random): string {
  const [noun, other] = some(random, NOUNS, 2);
  const [adjective, name] = [random.pick(ADJECTIVES), coined(random)];
  return random.pick([
    `The ${adjective} ${noun}`,
    `The ${noun} of ${name}`,
    `${noun} and ${other}`,
    `${adjective} ${noun}`,
    `Return to ${name}`,
    name,
    `A ${noun} in the ${adjective} ${other}`,
  ]);
}

export const titleKey = (title: string): string => title.replace(/^(The|A) /, "");

export function writeTitle(style: Style, title: string): string {
  const moved = style.slips("article", 0.2)
    ? title.replace(/^(The|A) (.*)/, style.random.pick(["$2, $1", "$2"]))
    : title;
  return style.typed(style.slips("and", 0.3) ? moved.replace(" and ", " & ") : moved, 0.08);
}

export function newAuthor(scene: Scene): Value {
  const { given, surname } = newPerson(scene);
  const forms = [
    `${given[0]} ${surname}`,
    `${given[0]} ${surname}`,
    `${surname}, ${given[0]}`,
    `${given[0][0]}. ${surname}`,
  ];
  return (style) => style.text(style.usually("author", forms), 0.05);
}

/** Another volume or edition is another book. */
export const books = (columns: string): Subject => ({
  columns,
  families(scene) {
    const { random } = scene;
    const authors = times(random.pick([15, 80, 400]), () => newAuthor(scene));
    const publishers = times(12, () => [
      `${coined(random)} ${random.pick(["Press", "Books", "Publishing"])}`,
      filled(random, `${random.pick("013")}###`),
    ]);
    const titles = new Set<string>();
    return () => {
      const textbook = random.chance(0.3);
      const title = textbook
        ? `${random.pick(["Principles of", "A Handbook of", "Essential", "Modern", "Understanding"])} ${random.pick(TOPICS)}`
        : newTitle(random);
      if (titles.has(titleKey(title))) return [];
      titles.add(titleKey(title));
      const [author, [publisher, prefix]] = [random.skewed(authors, 10), random.skewed(publishers, 3)];
      const [year, item, numbers] = [
        random.between(1965, 2015),
        random.between(10_000, 99_000),
        series(scene, random.pick([1, 1, 2])),
      ];
      return numbers.map((number) => {
        const part = (style: Style) =>
          textbook
            ? `${ordinal(number)(style)} ${style.usually("edition", ["Edition", "ed.", "edn"])}`
            : `${style.usually("volume", ["Volume", "Vol.", "Book"])} ${numeral(number)(style)}`;
        const full = (style: Style) => {
          const told = numbers.length > 1 && part(style);
          const tail = told ? style.usually("part", [`, ${told}`, ` (${told})`, `: ${told}`, ` ${told}`]) : "";
          return style.text(
            writeTitle(style, title) +
              tail +
              (style.slips("binding", 0.08) ? (textbook ? " [Paperback]" : ": A Novel") : ""),
            0,
          );
        };
        const cells = {
          title: full,
          author,
          isbn: isbn(prefix + (item + number)),
          publisher: spelt("publisher", [publisher, publisher.split(" ")[0]]),
        };
        return {
          key: `${title} ${number}`,
          kept: ["title"],
          cells: { ...cells, year: () => String(year + 2 * number), price: price(random.between(6, 60) - 0.01) },
        };
      });
    };
  },
});

export const courses: Subject = {
  columns: "title code? author? category?",
  families: (scene) => () => {
    const { random } = scene;
    const topic = random.pick(TOPICS);
    const level = random.pick(
      spellings(
        "Introduction to @/Intro to @,Advanced @/Adv. @,Applied @,@ Laboratory/@ Lab,@ Seminar,History of @,@ for Teachers,Research Methods in @,@ Workshop",
      ),
    );
    const [teacher, numbers, stem] = [newAuthor(scene), series(scene, 1, 0.4), filled(random, "N#")];
    return numbers.map((number) => ({
      key: `${level[0]} ${topic} ${number}`,
      kept: ["title"],
      cells: {
        title: (style) => style.text(`${style.usually("level", level).replace("@", topic)} ${numeral(number)(style)}`),
        code: code(`${slug(topic).slice(0, 4).toUpperCase()}-${stem}${number}`),
        author: random.chance(0.6) ? teacher : newAuthor(scene),
        category: text(topic, 0),
      },
    }));
  },
};

/** Each year's event is another event. */
export const events: Subject = {
  columns: "title date? town? web?",
  families: (scene) => () => {
    const { random } = scene;
    const country = scene.country();
    const town = scene.town(country);
    const sort = random.pick(
      spellings("Marathon,Jazz Festival/Jazz Fest,Book Fair,Film Festival/Film Fest,Regatta,Food Market,Trade Show"),
    );
    const [owner, forms] = random.pick([
      [town, sort],
      [coined(random), sort],
      [random.pick(TOPICS), random.pick(spellings("Conference/Conf.,Symposium/Symp.,Summit"))],
    ] as [string, string[]][]);
    // These follow from the name, since nobody could tell whether the 5th fair was that of 2015.
    const [counted, founded] = [(owner + forms[0]).length % 5 < 2, 2008 + (owner.length % 7)];
    return series(scene, random.between(1, 9), 0.45).map((number) => {
      const year = founded + number;
      const title = (style: Style) => {
        const name = `${owner} ${style.usually("sort", forms)}`;
        if (counted)
          return style.text(joined(" ", ordinal(number)(style), style.slips("annual", 0.2) && "Annual", name));
        return style.text(
          style.usually("year", [
            `${name} ${year}`,
            `${name} ${year}`,
            `${year} ${name}`,
            `${name} '${String(year).slice(2)}`,
          ]),
        );
      };
      return {
        key: `${owner} ${forms[0]} ${counted ? number : year}`,
        kept: ["title"],
        cells: {
          title,
          date: date(country, newDay(random, year)),
          town: text(town),
          web: () => `www.${slug(owner + forms[0])}.org`,
        },
      };
    });
  },
};

/** Another vintage or grape is another wine. */
export const wines: Subject = {
  columns: "product country? price? category?",
  families: (scene) => () => {
    const { random } = scene;
    const country = scene.country();
    const estate = random.pick(
      spellings("Château @/Ch. @/Chateau @,Domaine @/Dom. @,@ Estate/@,Bodegas @/@,Weingut @/@,@ Vineyards/@"),
    );
    const name = random.skewed(country.surnames, 500);
    const grapes = spellings(
      "Cabernet Sauvignon/Cab Sauv,Sauvignon Blanc/Sauv Blanc,Merlot,Pinot Noir,Pinot Gris,Riesling,Chardonnay/Chard,Syrah,Rosé",
    );
    return some(random, grapes, random.pick([1, 1, 2, 3])).flatMap((grape) =>
      series(scene, random.between(2008, 2020)).map((year) => ({
        key: `${name} ${grape[0]} ${year}`,
        kept: ["product"],
        cells: {
          product(style: Style) {
            const wine = `${style.usually("estate", estate).replace("@", name)} ${style.usually("grape", grape)}`;
            if (style.always("year apart", [false, false, true]))
              return { product: style.text(wine), year: String(year) };
            return style.text(style.usually("vintage", [`${wine} ${year}`, `${year} ${wine}`, `${wine} ${year} 75cl`]));
          },
          country: spelt("country", country.names),
          price: price(random.between(7, 60) - 0.05),
          category: text(grape[0], 0),
        },
      })),
    );
  },
};
