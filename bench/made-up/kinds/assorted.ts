import { addressCell, addressKey, newAddress, nextDoor } from "./addresses.ts";
import { newPerson } from "./families.ts";
import { organisation } from "./organisations.ts";
import { NUMBERS, personEntity } from "./people.ts";
import { places } from "./places.ts";
import { goods, products } from "./products.ts";
import { items, joined, type Style, slug, some, spellings, times } from "./style.ts";
import type { Subject } from "./tables.ts";
import { newAuthor, newTitle, numeral, series, titleKey, writeTitle } from "./titles.ts";
import { code, coined, date, filled, newDay, phone, price, spelt, text } from "./values.ts";

const pupils: Subject = {
  columns: "name guardian born|address class? phone? sex? number?",
  families(scene) {
    const { random } = scene;
    const numbers = random.pick(NUMBERS);
    return () => {
      const { country, surname, home, landline, given } = newPerson(scene);
      const children = times(random.pick([1, 1, 2, 2, 3]), () =>
        newPerson(scene, { country, surname, home, landline, born: newDay(random, 2010, 2018) }),
      );
      return children.map((child) => {
        const entity = personEntity(
          scene,
          child,
          children.filter((other) => other !== child),
          0.08,
          numbers,
        );
        const guardian = (style: Style) =>
          style.text(`${style.usually("guardian", [given[0], `${given[0][0]}.`])} ${surname}`);
        const cells = {
          guardian,
          class: text(`${2020 - child.born[0]}${random.pick("ABC")}`),
          phone: phone(country, landline),
        };
        return { ...entity, cells: { ...entity.cells, ...cells } };
      });
    };
  },
};

const pets: Subject = {
  columns: "pet owner species? phone? chip? born?",
  families: (scene) => () => {
    const { random } = scene;
    const { country, given, surname, landline } = newPerson(scene);
    const names = items(
      "Bella,Max,Luna,Charlie,Milo,Daisy,Rocky,Coco,Oscar,Pepper,Simba,Nala,Teddy,Ziggy,Willow,Felix",
    );
    return some(random, names, random.pick([1, 1, 2, 3])).map((pet) => ({
      key: `${pet} ${surname}`,
      kept: ["pet", "owner"],
      cells: {
        pet: text(pet),
        owner: (style) =>
          style.text(
            style.usually("owner", [`${given[0]} ${surname}`, `${surname}, ${given[0]}`, `${given.at(-1)} ${surname}`]),
          ),
        species: spelt("species", random.pick(spellings("Dog/Canine,Cat/Feline,Dog/Canine,Rabbit"))),
        phone: phone(country, landline),
        chip: code(filled(random, "985 ### ### ### ###")),
        born: date(country, newDay(random, 2010, 2024)),
      },
    }));
  },
};

const clubs: Subject = {
  columns: "firm town? phone? web? email?",
  families: (scene) => () => {
    const { random } = scene;
    const country = scene.country();
    const town = random.pick(country.towns);
    const sorts = spellings(
      "Football Club/FC/F.C.,Tennis Club/Tennis,Rowing Club,Primary School/Primary,High School/High Sch.,Choral Society/Choral Soc.,Parish Council",
    );
    return some(random, sorts, random.pick([1, 1, 2, 4])).map((sort) => {
      const name = (style: Style) => style.text(`${town} ${style.usually("sort", sort)}`);
      return organisation(scene, country, town + sort[0], name, `${slug(town + sort[0])}.org`, {
        cells: { town: text(town) },
      });
    });
  },
};

const films: Subject = {
  columns: "title year? director? minutes? category?",
  families(scene) {
    const { random } = scene;
    return () => {
      const [title, director, year] = [newTitle(random), newAuthor(scene), random.between(1960, 2012)];
      const genre = text(random.pick(items("Drama,Comedy,Thriller,Horror,Animation")), 0);
      return series(scene, 1).map((number) => {
        const minutes = random.between(80, 160);
        const name = (style: Style) =>
          joined(
            " ",
            writeTitle(style, title),
            number > 1 && numeral(number)(style),
            style.slips("year", 0.15) && `(${year + 3 * number})`,
          );
        return {
          key: `${titleKey(title)} ${number}`,
          kept: ["title"],
          cells: {
            title: (style) => style.text(name(style), 0),
            year: () => String(year + 3 * number),
            director,
            minutes: (style) => String(minutes + Number(style.slips("minutes", 0.2))),
            category: genre,
          },
        };
      });
    };
  },
};

const flats: Subject = {
  columns: "address rooms? area? price? agent? phone?",
  families(scene) {
    const { random } = scene;
    const agents = times(6, () => `${coined(random)} Homes`);
    return () => {
      const country = scene.country();
      const first = { ...newAddress(scene, country), ...(random.chance(0.5) && { unit: filled(random, "N") }) };
      const [agent, office] = [
        text(random.pick(agents)),
        phone(country, filled(random, random.pick(country.landlines))),
      ];
      return series(scene, 0).map((step) => {
        const [address, rooms] = [step ? nextDoor(random, first, step) : first, random.between(1, 5)];
        const area = 20 * rooms + random.between(5, 25);
        return {
          key: addressKey(address),
          kept: ["address"],
          cells: {
            address: addressCell(address),
            rooms: () => String(rooms),
            area: spelt("area", [`${area}`, `${area} m2`, `${area} sqm`]),
            price: price(area * 15),
            agent,
            phone: office,
          },
        };
      });
    };
  },
};

const MEDICINES = goods(
  "Ibuprofen,Paracetamol,Cetirizine,Omeprazole,Vitamin C/Vit C,Magnesium,Aspirin,Loratadine",
  "10mg/10 mg,20mg/20 mg,200mg/200 mg,400mg/400 mg,500mg/0.5g",
  "16 Tablets/16 tabs,32 Tablets/32 tabs,30 Capsules/30 caps,60 Capsules/60 caps",
  5,
);
const TYRES = goods(
  "Summer Tyre/Summer Tire,Winter Tyre/Winter Tire,All Season Tyre/All-Season",
  "195-65 R15/195 65R15,205-55 R16/205 55R16,205-60 R16/205 60R16,225-45 R17/225 45R17",
  "91H/91 H,91V/91 V,94W/94 W",
  90,
);

/** Kinds whose look-alikes differ in one word, one number or one column. */
export const ASSORTED: Record<string, Subject> = {
  pupils,
  pets,
  clubs,
  films,
  flats,
  medicines: products("product barcode? brand? price?", MEDICINES),
  tyres: products("product brand? model? price?", TYRES),
  lodgings: places(
    "place address position? phone? web?",
    spellings("Hotel,Inn,Guest House/Guesthouse,Bed & Breakfast/B&B,Hostel,Lodge"),
  ),
};
