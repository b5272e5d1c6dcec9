import type { Half, Pair, Row } from "../../support/tasks.ts";
import { Random } from "../random.ts";
import { COUNTRIES, type Country } from "./countries.ts";
import { EVENT_DATES, headersOf } from "./headers.ts";
import { Style, some, times } from "./style.ts";
import { date, newDay, type Value } from "./values.ts";

/** Writes one column, or spreads a name or an address over several. */
export type Cell = (style: Style) => string | Row;

export interface Entity {
  /** What a reader knows it by. Nobody could tell two entities with one key apart, so the second is left out. */
  key: string;
  cells: Record<string, Cell>;
  /** The cells that none of its rows lacks, so that the rows always show the truth. */
  kept: string[];
}

/** What the entities of one seed share. */
export interface Scene {
  random: Random;
  /** Mostly the same one, unless the tables are international. */
  country(): Country;
  town(country: Country): string;
  has(cell: string): boolean;
  /** True for a share of the families, which varies from none to twice `rate` by the seed. */
  often(topic: string, rate: number): boolean;
}

export interface Subject {
  /** Cells by name. One with a question mark is in some seeds only; of `a|b`, one is taken. */
  columns: string;
  /** Returns a maker of families: a few entities that look alike. */
  families(scene: Scene): () => Entity[];
  /** The share of seeds in which entities have up to dozens of rows. */
  crowded?: number;
  /** Cells that describe the row, not the entity. */
  bookkeeping?: string[];
  /** The shapes that its tables can have, if not all. */
  shapes?: Shape[];
  /** The share of cells that are empty, of those that a row may lack, in place of each table's own habit. */
  gaps?: number;
}

type Shape = "one table" | "one to one" | "reference";
type Drawn = { entity: number; cells: Row };

const SHAPES: Shape[] = ["one table", "one table", "one table", "one to one", "one to one", "reference"];
const SHARES = [0, 0.02, 0.05, 0.1, 0.15, 0.25, 0.35, 0.5, 0.7, 0.85, 0.97];

const BOOKKEEPING: Record<string, Value> = {
  status: ({ random }) => random.skewed(["active", "inactive", "pending", "closed"], 1),
  source: ({ random }) => random.skewed(["web", "import", "phone", "shop", "partner", "fair"], 2),
  entered: (style) => date(COUNTRIES[1], newDay(style.random, style.always("since", [2015, 2022, 2024]), 2024))(style),
  amount: ({ random }) => (10 ** (1 + 3 * random.next())).toFixed(2),
  line: (style) => style.always("line", ["INV-", "", "R"]) + style.random.between(100_000, 999_999),
  notes: ({ random }) => (random.chance(0.8) ? "" : random.pick(["checked", "to be confirmed", "from the old system"])),
};

/** The tables of one seed. `name` keeps two kinds from drawing the same sizes and shapes. */
export function makeTables(name: string, subject: Subject, seed: number): Half {
  const random = new Random(
    [...`${seed} ${name}`].reduce((hash, c) => Math.imul(hash ^ c.charCodeAt(0), 16_777_619), 1),
  );
  const width = random.pick([0.1, 0.35, 0.55, 0.8]);
  const columns = subject.columns
    .split(" ")
    .filter((column) => !column.endsWith("?") || random.chance(width))
    .map((column) => random.pick(column.replace("?", "").split("|")));
  const home = COUNTRIES[random.chance(0.45) ? random.between(0, 1) : random.between(0, COUNTRIES.length - 1)];
  const nextFamily = subject.families(newScene(random, home, columns));
  const crowded = random.chance(subject.crowded ?? 0.08);
  const shape = random.pick((subject.shapes ?? SHAPES).filter((shape) => !crowded || shape !== "one to one"));
  const share = crowded ? 0.9 : random.pick(SHARES);
  const [low, high] = random.pick([[10, 25], [25, 60], ...times(6, () => [60, 300]), [300, 600]]);
  const size = random.between(low, high);
  const noise = random.pick([0.3, 0.6, 1, 1, 1.4, 2]);
  const styles = [noise, shape === "reference" ? 0 : noise * random.pick([0.3, 1])].map((n) => new Style(random, n));

  const sides: Drawn[][] = [[], []];
  const keys = new Set<string>();
  const room = () => size - sides[0].length - sides[1].length;
  const lean = random.pick([0.2, 0.5, 0.5, 0.8]);
  for (let tries = 0; room() > 0 && tries < 20 * size; tries++) {
    for (const entity of nextFamily()) {
      if (keys.has(entity.key)) continue;
      keys.add(entity.key);
      let copies = 2;
      if (crowded) copies += Math.floor(Math.min(60, size / 5) * random.next() ** 3);
      else while (shape !== "one to one" && copies < 6 && random.chance(0.2)) copies++;
      // The first entities go to either side, so that neither table is empty.
      const lone = keys.size <= 4 ? keys.size % 2 : Number(random.chance(lean));
      const places = random.chance(share) ? times(copies, (copy) => Number(copy === 0)) : [lone];
      if (shape === "reference" && places.length === 1 && lone === 0 && random.chance(crowded ? 0.7 : 0.2))
        places.push(0);
      for (const place of places.slice(0, room())) {
        const side = shape === "one table" ? 0 : place;
        sides[side].push({ entity: keys.size, cells: write(entity, columns, styles[side], subject.gaps) });
      }
    }
  }
  if (shape !== "one table" && random.chance(0.25)) for (const pair of [sides, styles]) pair.reverse();

  const language = random.chance(0.6) ? home.language : 0;
  const tables = sides.slice(0, shape === "one table" ? 1 : 2).map((side) => random.shuffled(side));
  const [left, right] = tables.map((table, side) => {
    const own = styles[side].noise > 0 ? (subject.bookkeeping ?? []) : [];
    const drawn = random.chance(0.3) ? some(random, Object.keys(BOOKKEEPING), random.between(1, 3)) : [];
    // Beside a date, an amount or an invoice's number would make every row an event of its own.
    const dated = columns.some((column) => column === "date" || EVENT_DATES.includes(column));
    const extra = drawn.filter((column) => !dated || (column !== "amount" && column !== "line"));
    const spoken = side === 1 && random.chance(0.25) ? random.between(0, 5) : language;
    return layOut(table, side, styles[side], [...own, ...extra], spoken);
  });
  return { left, ...(right && { right }), matches: matchesOf(tables) };
}

function newScene(random: Random, home: Country, columns: string[]): Scene {
  const abroad = random.pick([0, 0, 0, 0.1, 0.8]);
  const [firstTown, towns] = [random.between(0, 4), random.pick([1, 4, 15, 60, 300, 300])];
  const rates = new Style(random, 1);
  return {
    random,
    country: () => (random.chance(abroad) ? random.pick(COUNTRIES) : home),
    town: (country) => random.skewed(country.towns.slice(firstTown, firstTown + towns), 3),
    has: (cell) => columns.includes(cell),
    often: (topic, rate) => random.chance(rate * rates.always(topic, [0, 0.3, 1, 1, 2])),
  };
}

function write({ cells, kept }: Entity, columns: string[], style: Style, sparse?: number): Row {
  const row: Row = {};
  for (const column of columns) {
    const gaps =
      style.always(`gaps in ${column}`, [0, 0, 0, 0, 0.05, 0.1, 0.1, 0.2, 0.3, 0.5, 1]) *
      Math.min(1.3, style.noise + 0.1);
    const missing = !kept.includes(column) && style.random.chance(sparse ?? gaps);
    const value = cells[column](style);
    for (const [part, text] of Object.entries(typeof value === "string" ? { [column]: value } : value)) {
      row[part] = missing ? style.always("blank", [...times(12, () => ""), "N/A", "-"]) : text;
    }
  }
  return row;
}

const idOf = (side: number, index: number) => `${"ab"[side]}${index + 1}`;

function layOut(table: Drawn[], side: number, style: Style, bookkeeping: string[], language: number): Row[] {
  const used = table.flatMap(({ cells }) => Object.keys(cells));
  const filled = [...new Set(used)].filter((column) => table.some(({ cells }) => cells[column]));
  const all = [...new Set([...filled, ...bookkeeping])];
  const columns = style.random.chance(0.25) ? style.random.shuffled(all) : all;
  const headers = headersOf(style, columns, language);
  return table.map(({ cells }, index) => ({
    id: idOf(side, index),
    ...Object.fromEntries(
      columns.map((column, at) => [headers[at], cells[column] ?? BOOKKEEPING[column]?.(style) ?? ""]),
    ),
  }));
}

function matchesOf(tables: Drawn[][]): Pair[] {
  const last = tables.length - 1;
  return tables[0].flatMap((a, i) =>
    tables[last].flatMap((b, j): Pair[] =>
      a.entity === b.entity && (last === 1 || i < j) ? [[idOf(0, i), idOf(last, j)]] : [],
    ),
  );
}
