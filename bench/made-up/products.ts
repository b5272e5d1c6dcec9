import { KINDS, type Kind } from "./product-kinds.ts";
import type { Random } from "./random.ts";
import type { Row, Subject } from "./table.ts";
import { DIGITS, inventWord, list, typo, vocabulary } from "./words.ts";

const BRANDS = vocabulary(5, 20_000, "ex o a ix on tek is ia");
const LINE_ENDINGS = list("a o is ion er us ix e");
const COLOURS = list("Black/Blk White/Wht Grey/Gray Silver/Slv Blue/Blu Red Green/Grn Pink Navy Cream").map((colour) =>
  colour.split("/"),
);
const EDITIONS = list("Pro Plus Max Lite Mini II");
const SALES_TALK = "New|Genuine|Free Delivery|Boxed|Sale|2 Year Warranty|In Stock|Latest Model".split("|");
const CODE_LETTERS = "ABCDEFGHKLMNPRSTVWXZ";

export interface Product {
  brand: string;
  line: string;
  edition: string;
  kind: Kind;
  series: string;
  model: number;
  size: string;
  colour: string[];
  price: number;
}

/** Products in families, whose members differ only in size, colour or edition, and slightly in their model codes. */
export function products(random: Random, { brandCount = BRANDS.length, largestFamily = 6 } = {}): Subject<Product> {
  const brands = BRANDS.slice(0, brandCount);
  return {
    lookAlikes: () => family(random, random.skewed(brands, 5), random.between(1, largestFamily)),
    record: (product) => listing(random, product),
  };
}

function family(random: Random, brand: string, size: number): Product[] {
  const kind = random.skewed(KINDS, 8);
  const line = inventWord(random, LINE_ENDINGS);
  const series = random.string(CODE_LETTERS, random.between(2, 3));
  const basePrice = kind.price * (0.6 + random.next());
  let model = Number(random.between(1, 8) + random.string(DIGITS, random.between(2, 3)));
  let variant = { size: random.pick(kind.sizes), colour: random.skewed(COLOURS, 3), edition: "" };
  const members = new Map<string, Product>();
  for (let left = size; left > 0; left--) {
    const price = basePrice * 1.2 ** kind.sizes.indexOf(variant.size) * (variant.edition ? 1.15 : 1);
    members.set(JSON.stringify(variant), { brand, line, kind, series, model, price, ...variant });
    model += random.pick([1, 2, 5, 10]);
    const change = random.pick([
      { size: random.pick(kind.sizes) },
      { colour: random.pick(COLOURS) },
      { edition: random.pick(EDITIONS) },
    ]);
    variant = { ...variant, ...change };
  }
  return [...members.values()];
}

/** One seller's wording. A title without the model code still has all that tells the product from its siblings. */
function listing(random: Random, product: Product): Row {
  const { brand, kind, series, model } = product;
  const code = random.chance(0.8) ? series + random.pick(["-", "-", "", " "]) + model : "";
  const optional = (text: string, dropped: number) => (code && random.chance(dropped) ? "" : text);
  const line = `${random.chance(0.06) ? typo(random, product.line) : product.line} ${product.edition}`;
  const maker = random.chance(0.1) ? "" : brand;
  const noun = random.skewed(kind.names, 1);
  const size = optional(product.size + random.pick(kind.units), 0.15);
  const colour = optional(random.skewed(product.colour, 0.3), 0.2);
  const parts = random.pick([
    [maker, optional(line, 0.1), noun, size, colour, code],
    [maker, code, optional(line, 0.1), size, noun, colour],
    [maker, line, size, colour, noun, code && `(${code})`],
    [size, noun, maker, line, code, colour && `- ${colour}`],
  ]);
  if (random.chance(0.3)) parts.push(random.pick(kind.features));
  if (random.chance(0.25)) parts.push(`- ${random.pick(SALES_TALK)}`);
  const title = parts.join(" ").replace(/ +/g, " ").trim();
  const price = Math.round(product.price * (0.9 + 0.2 * random.next())) - random.pick([0, 0.01, 0.01, 0.05]);
  return {
    title: random.chance(0.05) ? title.toUpperCase() : title,
    brand: random.chance(0.2) ? "" : brand,
    price: random.chance(0.1) ? "" : price.toFixed(2),
  };
}
