/** Writes the small tables in data/. Run with `npx tsx bench/made-up/samples.ts`. */
import { fileURLToPath } from "node:url";
import { people } from "./people.ts";
import { type Product, products } from "./products.ts";
import { Random } from "./random.ts";
import { makeRows, type Row, writeCsv } from "./table.ts";

const SHOP_SIZE = 400;
const SHARED = 280;

function save(name: string, rows: Row[]): void {
  writeCsv(fileURLToPath(new URL(`../../data/${name}`, import.meta.url)), rows);
}

function writeShops(random: Random): void {
  const subject = products(random, { brandCount: 30, largestFamily: 3 });
  const made: Product[] = [];
  while (made.length < 2 * SHOP_SIZE - SHARED) made.push(...subject.lookAlikes());
  const range = random.shuffled(made);
  const stockA = random.shuffled(range.slice(0, SHOP_SIZE));
  const stockB = random.shuffled(range.slice(SHOP_SIZE - SHARED, 2 * SHOP_SIZE - SHARED));

  const shopA = stockA.map((product, index) => {
    const { title, brand, price } = subject.record(product);
    const [first, second] = random.shuffled(product.kind.features);
    const description = random.chance(0.15) ? "" : `${product.kind.names[0]}: ${first}; ${second}`;
    return { id: `a${index + 1}`, title, description, brand, price };
  });
  const shopB = stockB.map((product, index) => {
    const { title, brand, price } = subject.record(product);
    return { id: `b${index + 1}`, name: title, manufacturer: brand, price };
  });
  const labels = stockA.flatMap((product, index) => {
    const partner = shopB[stockB.indexOf(product)];
    return partner ? [{ left_id: shopA[index].id, right_id: partner.id }] : [];
  });
  save("shop-a.csv", shopA);
  save("shop-b.csv", shopB);
  save("labels.csv", labels);
}

function writeCustomers(random: Random): void {
  // Entities are numbered as they appear, since the generator's own numbers would show who lives together.
  const names = new Map<number, string>();
  const customers = makeRows(random, people(random), 600, 0.35).map(({ entity, row }, index) => {
    const name = names.get(entity) ?? `p${names.size + 1}`;
    names.set(entity, name);
    return { id: `c${index + 1}`, ...row, entity: name };
  });
  save("customers.csv", customers);
}

writeShops(new Random(11));
writeCustomers(new Random(12));
