import { newPerson } from "./families.ts";
import { places } from "./places.ts";
import { goods, products } from "./products.ts";
import { items, joined, type Style, some, spellings, times } from "./style.ts";
import type { Subject } from "./tables.ts";
import { newAuthor, newTitle, numeral, series, TOPICS, titleKey, writeTitle } from "./titles.ts";
import { code, coined, date, email, filled, landlines, NOUNS, newDay, price, spelt, text } from "./values.ts";

/** A live or acoustic take is another recording. */
const recordings: Subject = {
  columns: "title artist album? seconds? year?",
  families(scene) {
    const { random } = scene;
    const artists = times(40, () => random.pick([`The ${coined(random)}s`, `${coined(random)} ${random.pick(NOUNS)}`]));
    return () => {
      const [artist, album, year] = [random.pick(artists), newTitle(random), random.between(1965, 2020)];
      return times(random.between(1, 4), () => newTitle(random)).flatMap((title) =>
        ["", ...(scene.often("takes", 0.1) ? [random.pick(["Live", "Acoustic", "Remix"])] : [])].map((take) => {
          const seconds = random.between(120, 420);
          const named = (style: Style) =>
            joined(" ", writeTitle(style, title), take && style.usually("take", [`(${take})`, `- ${take}`]));
          return {
            key: `${titleKey(title)} ${artist} ${take}`,
            kept: ["title", "artist"],
            cells: {
              title: (style: Style) => style.text(named(style), 0),
              artist: text(artist),
              album: text(album),
              seconds: (style: Style) => String(seconds + Number(style.slips("seconds", 0.3))),
              year: () => String(year),
            },
          };
        }),
      );
    };
  },
};

const vacancies: Subject = {
  columns: "job employer town? salary? date?",
  families: (scene) => () => {
    const { random } = scene;
    const country = scene.country();
    const [employer, town] = [`${coined(random)} ${random.pick(["Group", "Systems", "Foods"])}`, scene.town(country)];
    const jobs = spellings(`Accountant,Warehouse Operative/Warehouse Op.,Software Engineer/Software Eng.,Receptionist,
      Sales Manager/Sales Mgr,Delivery Driver,Project Manager/Project Mgr,Electrician,Data Analyst`);
    return some(random, jobs, random.pick([1, 1, 2, 3])).map((job) => ({
      key: `${employer} ${job[0]}`,
      kept: ["job", "employer"],
      cells: {
        job: (style) => style.text(style.usually("job", job)),
        employer: (style) => style.text(employer + style.usually("form", ["", " Ltd", " Limited"])),
        town: text(town),
        salary: price(1000 * random.between(22, 90)),
        date: date(country, newDay(random, 2024)),
      },
    }));
  },
};

const doctors: Subject = {
  columns: "name speciality? clinic phone? email? town?",
  families: (scene) => () => {
    const { random } = scene;
    const country = scene.country();
    const [word, town, phone] = [coined(random), scene.town(country), landlines(random, country, 0)];
    return times(random.between(1, 5), () => newPerson(scene, { country })).map(({ given, surname }) => {
      const names = [`Dr. ${given[0]} ${surname}`, `${given[0]} ${surname}, MD`, `${surname}, ${given[0]}`];
      return {
        key: `${given[0]} ${surname}`,
        kept: ["name", "clinic"],
        cells: {
          name: (style: Style) => style.text(style.usually("doctor", names)),
          speciality: text(random.pick(items("Cardiology,Dermatology,General Practice,Paediatrics,Radiology"))),
          clinic: spelt("clinic", [`${word} Medical Centre`, `${word} Medical Ctr`]),
          phone,
          email: email("reception", `${word.toLowerCase()}.org`),
          town: text(town),
        },
      };
    });
  },
};

const vessels: Subject = {
  columns: "title owner? registry? length? built?",
  families: (scene) => () => {
    const { random } = scene;
    const [name, owner] = [`${coined(random)} ${random.pick(NOUNS)}`, `${coined(random)} Shipping`];
    return series(scene, 1).map((number) => {
      const [length, built] = [random.between(20, 300), random.between(1980, 2022)];
      const named = (style: Style) =>
        joined(" ", style.usually("prefix", ["", "MV", "M/V"]), name, number > 1 && numeral(number)(style));
      return {
        key: `${name} ${number}`,
        kept: ["title"],
        cells: {
          title: (style) => style.text(named(style)),
          owner: text(owner),
          registry: code(filled(random, "AA-######")),
          length: spelt("length", [`${length} m`, `${length}m`]),
          built: () => String(built),
        },
      };
    });
  },
};

const talks: Subject = {
  columns: "title author date? town?",
  families: (scene) => () => {
    const { random } = scene;
    const [author, country] = [newAuthor(scene), scene.country()];
    return times(random.pick([1, 1, 2]), () => {
      const title = `${random.pick(["Notes on", "Rethinking", "New Work in"])} ${random.pick(TOPICS)}: ${newTitle(random)}`;
      const cells = { author, date: date(country, newDay(random, 2020, 2024)), town: text(scene.town(country)) };
      return { key: title, kept: ["title"], cells: { ...cells, title: text(title, 0.1) } };
    });
  },
};

const FURNITURE = goods(
  "Bookcase/Book Case,Dining Table,Wardrobe,Desk,Bed Frame/Bedframe",
  "80x200 cm/80 x 200cm,90x200 cm/90 x 200cm,120x60 cm/120 x 60cm,140x70 cm/140 x 70cm",
  "Oak,Walnut,Pine,Birch",
  150,
);
const LENSES = goods(
  "Prime Lens/Lens,Macro Lens,Cine Lens",
  "24mm f2.8/24 mm F2.8,35mm f1.8/35 mm F1.8,50mm f1.4/50 mm F1.4,50mm f1.8/50 mm F1.8",
  "E Mount/E-Mount,RF Mount/RF-Mount,Z Mount/Z-Mount",
  400,
);

/** Kinds to report a figure on. Nothing is trained on them, and no rule is designed with them in sight. */
export const UNSEEN: Record<string, Subject> = {
  recordings,
  vacancies,
  doctors,
  vessels,
  talks,
  furniture: products("product barcode? brand? price?", FURNITURE),
  lenses: products("product brand? model? price?", LENSES),
  garages: places(
    "place address position? phone?",
    spellings("Garage,Motors,Auto Repair/Auto Rep.,Service Station/Svc Stn"),
  ),
};
