import { KINDS as DEVICES } from "../product-kinds.ts";
import { items, joined, type Style, some, spellings, times } from "./style.ts";
import type { Entity, Scene, Subject } from "./tables.ts";
import { barcode, checked, code, coined, filled, NOUNS, price, text } from "./values.ts";

/** A sort of goods: its names, and the two ways in which its variants differ. Each has its spellings. */
export interface Goods {
  names: string[];
  sizes: string[][];
  looks: string[][];
  price: number;
}

export function goods(names: string, sizes: string, looks: string, price: number): Goods[] {
  return spellings(names).map((names) => ({ names, sizes: spellings(sizes), looks: spellings(looks), price }));
}

const COLOURS = "Black/Black/Blk,White/White/Wht,Red,Blue,Grey/Gray,Green,Silver,Navy,Pink,Yellow,Beige";
export const ELECTRONICS = DEVICES.map(({ names, sizes, units, price }) => ({
  names,
  sizes: sizes.map((size) => units.map((unit) => size + unit)),
  looks: spellings(COLOURS),
  price,
}));
export const CLOTHES = [
  ...goods(
    "T-Shirt/Tee,Hoodie,Rain Jacket,Jumper/Sweater,Polo Shirt/Polo,Dress",
    "S/Small,M/Medium,L/Large,XL/X-Large,XS,XXL/2XL",
    COLOURS,
    35,
  ),
  ...goods("Running Shoe/Running Shoes,Boots,Sandals", "38/EU 38,39/EU 39,40/EU 40,42/EU 42,44/Size 44", COLOURS, 80),
];
export const GROCERIES = [
  ...goods(
    "Juice,Sparkling Water,Iced Tea,Squash",
    "330ml/330 ml/33cl,500ml/0.5L/50 cl,1L/1 litre/1000ml,1.5L/1.5 l,6 x 330ml/6x330ml",
    "Orange,Apple,Lemon,Peach,Cherry,Mango",
    2,
  ),
  ...goods(
    "Yoghurt/Yogurt,Granola,Biscuits,Chocolate Spread",
    "150g/150 g,250g/250 g,500g/0.5kg,1kg/1 kg/1000g",
    "Vanilla,Strawberry,Hazelnut,Original,Honey,Coconut",
    3,
  ),
  ...goods(
    "Tea Bags,Coffee Pods",
    "10 Pack/10pk/x10,20 Pack/Pack of 20/20ct,40 Pack/40pk/x40,80 Pack/80ct",
    "Classic,Decaf,Strong,Mild",
    4,
  ),
  ...goods(
    "Shampoo,Hand Soap,Washing Liquid",
    "250ml/250 ml,400ml/400 ml,750ml/75cl,2 Pack/2pk/2-pack",
    "Lavender,Citrus,Sensitive,Aloe Vera",
    4,
  ),
];
export const HARDWARE = [
  ...goods(
    "Wood Screws,Hex Bolts,Wall Plugs",
    "4x30mm/4 x 30 mm,4x40mm/4 x 40 mm,5x40mm/5 x 40 mm,6x60mm/6 x 60 mm",
    "50 pcs/Pack of 50/50pk,100 pcs/Box of 100/100pk,200 pcs/200pk",
    7,
  ),
  ...goods("LED Bulb/LED Lamp,Spotlight", "5W/5 W,9W/9 watt,12W/12 W", "E27,E14,GU10,B22", 6),
  ...goods("HDMI Cable,Network Cable,Extension Lead", "1m/1 m,2m/2 m/2 metre,5m/5 m,10m/10 m", COLOURS, 9),
  ...goods("Wall Paint,Wood Stain", "750ml/0.75L,2.5L/2.5 litre,5L/5 l", COLOURS, 22),
];

/** Words cut as a till prints them. */
const tillName = (style: Style, words: string): string =>
  words.toUpperCase().replace(/[A-Z]{5,}/g, (word) =>
    style.always("till", [
      word.slice(0, 4),
      word[0] +
        word
          .slice(1)
          .replace(/[AEIOU]/g, "")
          .slice(0, 4),
    ]),
  );

function variants(scene: Scene, sort: Goods, brand: string, prefix: string): Entity[] {
  const { random, has } = scene;
  const line = random.chance(0.5) ? random.pick(NOUNS) : coined(random);
  const stem = filled(random, random.pick(["AA-N#", "AAN#", "A-N##", "AAA-N"]));
  const count = () => (scene.often("variants", 0.45) ? random.between(2, 3) : 1);
  const lines = scene.often("generations", 0.12)
    ? random.pick([
        [" 2", " 3"],
        ["", " Pro"],
        [" II", " III"],
        ["", " Plus"],
      ])
    : [""];
  const [sizes, looks] = [some(random, sort.sizes, count()), some(random, sort.looks, count())];
  const all = lines.flatMap((step) => sizes.flatMap((size) => looks.map((look) => ({ step, size, look }))));
  const cost = sort.price * (0.5 + random.next());
  const firstItem = random.between(10_000, 99_000);
  return some(random, all, 6).map(({ step, size, look }, at) => {
    const model = `${stem}${at + 1}${random.pick(["0", "5"])}${look[0][0]}`;
    const scanned = has("barcode") && random.chance(0.85);
    const product = (style: Style) => {
      const apart = style.always("variant columns", [false, false, true]);
      const [sized, looking] = [style.usually("size", size), style.usually("look", look)];
      const maker = !(has("brand") && style.usually("brand in name", [true, false])) && brand;
      const name = style.typed(joined(" ", maker, line + step, style.usually("sort", sort.names)), 0.06);
      const ends = [
        ` ${looking} ${sized}`,
        ` ${sized} ${looking}`,
        ` - ${looking}, ${sized}`,
        ` (${sized}, ${looking})`,
        `, ${sized}, ${looking}`,
      ];
      const coded =
        sort.price > 10 && style.usually("model in name", [false, false, false, true]) && code(model)(style);
      const puff = style.slips("puff", 0.08) && random.pick(["NEW", "- Free Delivery", "Sale", "(Genuine)"]);
      const whole = joined(" ", apart ? name : name + style.usually("variant order", ends), coded, puff);
      const tills = scanned && style.noise > 0 && style.usually("till names", [false, true]);
      const written = tills ? tillName(style, whole) : style.text(whole, 0);
      return {
        product: written,
        ...(apart && { size: sized, [sort.looks[0][0] === "Black" ? "colour" : "option"]: looking }),
      };
    };
    return {
      key: joined(" ", brand, line + step, sort.names[0], size[0], look[0]),
      kept: ["product", "brand", scanned ? "barcode" : ""],
      cells: {
        product,
        brand: text(brand, 0.02),
        model: code(model),
        barcode: barcode(checked(prefix + (firstItem + at))),
        price: price(Math.ceil(cost * (1 + 0.25 * sort.sizes.indexOf(size))) - 0.01),
        category: (style) => style.always("category", sort.names),
      },
    };
  });
}

export function products(columns: string, range: Goods[]): Subject {
  return {
    columns,
    families(scene) {
      const { random } = scene;
      const sorts = some(random, range, random.pick([2, 5, 20]));
      const brands = times(random.pick([3, 10, 40]), () => [
        coined(random),
        filled(random, random.pick(["7#####", "40#####", "50#####"])),
      ]);
      return () => {
        const [brand, prefix] = random.skewed(brands, 3);
        return variants(scene, random.pick(sorts), brand, prefix);
      };
    },
  };
}

const MAKES =
  items(`Volkswagen/VW:Golf Polo Passat,Ford:Focus Fiesta Transit,Toyota:Corolla Yaris RAV4,Mercedes-Benz/Mercedes:C200 E220 Sprinter,
  BMW:320d 520d X3,Renault:Clio Mégane,Peugeot:208 308 3008,Chevrolet/Chevy:Malibu Silverado,Volvo:V60 XC60`).map(
    (make) => make.split(":"),
  );

/** A fleet has many cars that differ in their plates and serial numbers alone. */
export const vehicles: Subject = {
  columns: "plate|serial brand model year? colour? plate? serial? town?",
  families(scene) {
    const { random } = scene;
    const plates = random.pick(["AA## AAA", "AA-###-AA", "NAAA###", "A-AA N###"]);
    return () => {
      const [make, models] = random.skewed(MAKES, 4);
      const [model, year, batch] = [
        random.pick(models.split(" ")),
        random.between(2008, 2024),
        filled(random, "AAAAAN#A#AA###"),
      ];
      const town = text(scene.town(scene.country()));
      return times(scene.often("fleets", 0.2) ? random.between(2, 6) : 1, () => {
        const [plate, colour] = [filled(random, plates), random.skewed(spellings(COLOURS), 2)];
        const serial = batch + filled(random, "###");
        return {
          key: scene.has("serial") ? serial : plate,
          kept: some(random, ["plate", "serial"].filter(scene.has), 1),
          cells: {
            plate: code(plate),
            serial: code(serial),
            brand: (style) => style.text(style.usually("make", make.split("/")), 0.04),
            model: text(model),
            year: () => String(year),
            colour: (style) => style.usually("colour", colour),
            town,
          },
        };
      });
    };
  },
};
