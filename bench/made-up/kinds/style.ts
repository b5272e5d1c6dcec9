import type { Random } from "../random.ts";
import { typo } from "../words.ts";

/** How one table is written: its habits, and how often its rows stray from them. */
export class Style {
  private readonly habits = new Map<string, number>();

  /** A `noise` of 0 is a clean table, 1 an ordinary one and 2 a bad one. */
  constructor(
    readonly random: Random,
    readonly noise: number,
  ) {}

  /** The same choice in every row of the table. */
  always<T>(topic: string, options: readonly T[]): T {
    const habit = this.habits.get(topic) ?? this.random.next();
    this.habits.set(topic, habit);
    return options[Math.floor(habit * options.length)];
  }

  /** The table's choice, or another in some rows. Some tables have no habit on a topic. */
  usually<T>(topic: string, options: readonly T[]): T {
    const strays = this.slips(`strays from ${topic}`, 0.35);
    return strays ? this.random.pick(options) : this.always(topic, options);
  }

  /** Whether this row has a slip. Each table is prone to some slips and free of others. */
  slips(topic: string, rate: number): boolean {
    return this.random.chance(rate * this.noise * this.always(`rate of ${topic}`, [0, 0.5, 1, 1, 2.5]));
  }

  /** The text with at most one typing error, in a word long enough to stay recognisable. */
  typed(text: string, rate = 0.1): string {
    if (!this.random.chance(rate * this.noise)) return text;
    const words = text.match(/\p{L}{5,}/gu);
    return words ? text.replace(this.random.pick(words), (word) => typo(this.random, word)) : text;
  }

  /** Free text as entered: mistyped, in another case, or without its accents. */
  text(text: string, rate = 0.1): string {
    let result = this.typed(text, rate);
    if (this.slips("accents", 0.25)) result = plain(result);
    if (this.slips("spaces", 0.02)) result = result.replace(" ", "  ");
    if (this.always("capitals", [1, 0, 0, 0, 0, 0, 0, 0, 0, 0]) || this.slips("upper", 0.08))
      return result.toUpperCase();
    return this.slips("lower", 0.05) ? result.toLowerCase() : result;
  }
}

export const plain = (text: string): string =>
  text.normalize("NFD").replace(/\p{M}/gu, "").replaceAll("ß", "ss").replaceAll("ł", "l");

export const slug = (text: string): string => plain(text.toLowerCase()).replace(/[^a-z0-9]/g, "");

/** The parts that are there, with a separator between them. */
export const joined = (separator: string, ...parts: (string | false)[]): string =>
  parts.filter(Boolean).join(separator);

/** Items parted by commas, each with its spellings parted by slashes. */
export const spellings = (text: string): string[][] => items(text).map((item) => item.split("/"));

export const items = (text: string): string[] => text.trim().split(/\s*,\s*/);

/** Up to `count` different items. */
export const some = <T>(random: Random, options: readonly T[], count: number): T[] =>
  random.shuffled(options).slice(0, count);

export const times = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => make(index));
