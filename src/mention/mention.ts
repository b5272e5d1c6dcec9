/** Finds a reference row's name inside the longer text of a row, as a university's stands in a postal address. */
import { MENTIONS } from "../parameters.ts";
import type { CountedRecords } from "../records/counts.ts";
import type { Plan, Reference } from "../schema/field.ts";
import { commonPrefix, shortens, withinOneTypo } from "../text/distance.ts";
import { mentionFields, Phrase } from "./phrase.ts";

const NONE = -1;
/** A row's words are chained by so many bits of their first letter, since no other can stand for a word of the name. */
const INITIAL = 63;

/** How well two different words of letters, with one initial, could stand for each other. */
function likeness(chars: Uint16Array, a: number, aEnd: number, b: number, bEnd: number): number {
  if (aEnd - a > bEnd - b) return likeness(chars, b, bEnd, a, aEnd);
  const letters = aEnd - a;
  const prefix = commonPrefix(chars, a, aEnd, b, bEnd);
  // Another language's form, as "universitat" is of "university", or a slip.
  if (letters >= 5 && (prefix >= Math.max(5, 0.7 * letters) || withinOneTypo(chars, a, aEnd, b, bEnd)))
    return MENTIONS.otherForm;
  const isShort =
    prefix === letters || (letters <= 5 && chars[aEnd - 1] === chars[bEnd - 1] && shortens(chars, a, aEnd, b, bEnd));
  return isShort ? (MENTIONS.otherForm * Math.min(letters, 4)) / 4 : 0;
}

/** The run of a row's words that best stands for one of a reference row's names. All but counts are weights. */
export class Run {
  merit = 0;
  /** Its first and last word in the row. */
  first = 0;
  last = 0;
  /** Of the name: its weight, how much of that the run has, and how much only as initials. */
  whole = 0;
  found = 0;
  initials = 0;
  /** How many of the name's words it has, and how often they go back in their order. */
  words = 0;
  reversals = 0;
  /** The row's other words within it. */
  intruding = 0;
  /** The name's rarest word that it lacks, and all those that the whole row lacks. */
  rarestLacking = 0;
  absent = 0;
  /** How many words the name has, and whether it is not the reference row's first. */
  nameLength = 0;
  isAlias = false;
}

/** One row at a time, against any reference rows. */
export class Mention {
  readonly row: Phrase;
  readonly run = new Run();
  /** Of the columns that only the reference has: how many have a value, and the best share that the row has of one. */
  details = 0;
  bestDetail = 0;
  /** The weight of their words in the row, outside the run and inside. */
  detailsOutside = 0;
  detailsInside = 0;

  private readonly name: Phrase;
  private readonly fields: ReturnType<typeof mentionFields>;
  private loaded = NONE;
  private readonly lastOfInitial = new Int32Array(INITIAL + 1);
  private readonly before = new Int32Array(MENTIONS.rowWords);
  /** For each of the row's words: the name's word that it stands for, how well, and for how many in a row. */
  private readonly partner = new Int32Array(MENTIONS.rowWords);
  private readonly credit = new Float64Array(MENTIONS.rowWords);
  private readonly reach = new Int32Array(MENTIONS.rowWords);
  /** For each of the name's words: its best credit in the run, and anywhere in the row. */
  private readonly inRun = new Float64Array(MENTIONS.nameWords);
  private readonly inRow = new Float64Array(MENTIONS.nameWords);

  constructor(
    private readonly records: CountedRecords,
    plan: Plan,
    reference: Reference,
  ) {
    this.fields = mentionFields(plan, reference);
    this.row = new Phrase(records, MENTIONS.rowWords);
    this.name = new Phrase(records, MENTIONS.nameWords);
  }

  /** Fills `run` and the details. Gives a merit to rank reference rows by, which is 0 if the row has nothing of the name. */
  find(row: number, reference: number): number {
    const { name, run } = this;
    if (row !== this.loaded) this.load(row);
    run.merit = 0;
    name.open(reference, this.fields.name);
    for (let isAlias = false; ; isAlias = true) {
      name.clear();
      if (!name.read()) break;
      if (this.pairWords() > run.merit) this.tryRuns(isAlias);
    }
    if (run.merit === 0) return 0;
    this.findDetails(reference);
    return run.merit + (MENTIONS.detailShare * this.detailsOutside * run.found) / run.whole;
  }

  private load(record: number): void {
    const { row, lastOfInitial, before } = this;
    this.loaded = record;
    row.readAll(record, this.fields.ofRow);
    lastOfInitial.fill(NONE);
    for (let i = 0; i < row.length; i++) {
      const initial = this.records.chars[row.from[i]] & INITIAL;
      before[i] = lastOfInitial[initial];
      lastOfInitial[initial] = i;
    }
  }

  /** How well the row's word `i` stands for the name's word `j`. */
  private creditOf(i: number, j: number): number {
    const { row, name } = this;
    if (row.words[i] === name.words[j]) return 1;
    const { chars } = this.records;
    if (!row.isLetters[i] || !name.isLetters[j] || chars[row.from[i]] !== chars[name.from[j]]) return 0;
    return likeness(chars, row.from[i], row.to[i], name.from[j], name.to[j]);
  }

  /** Whether the row's word `i` is the initials of the name's words from `j` on. */
  private areInitials(i: number, j: number): boolean {
    const { row, name } = this;
    const { chars } = this.records;
    const letters = row.to[i] - row.from[i];
    if (letters < 2 || j + letters > name.length) return false;
    for (let k = 0; k < letters; k++) if (chars[row.from[i] + k] !== chars[name.from[j + k]]) return false;
    return true;
  }

  /** Gives each of the row's words its partner in the name. Returns the merit that no run can exceed. */
  private pairWords(): number {
    const { row, name, partner, credit, reach, inRow, before } = this;
    for (let i = 0; i < row.length; i++) credit[i] = 0;
    for (let j = 0; j < name.length; j++) {
      inRow[j] = 0;
      // A word counts once, since the row's words each have one partner.
      for (let earlier = 0; earlier < j; earlier++) {
        if (name.words[earlier] !== name.words[j]) continue;
        name.weight -= name.weights[j];
        name.weights[j] = 0;
      }
    }
    let found = 0;
    for (let j = 0; j < name.length; j++) {
      for (let i = this.lastOfInitial[this.records.chars[name.from[j]] & INITIAL]; i !== NONE; i = before[i]) {
        const letters = this.areInitials(i, j) ? row.to[i] - row.from[i] : 0;
        const [asWord, asInitials] = [this.creditOf(i, j), letters / (letters + 2)];
        const own = Math.max(asWord, asInitials);
        if (own <= credit[i]) continue;
        partner[i] = j;
        credit[i] = own;
        reach[i] = asWord < asInitials ? letters : 1;
        for (let k = j; k < j + reach[i]; k++) inRow[k] = Math.max(inRow[k], own);
      }
      found += inRow[j] * name.weights[j];
    }
    return found === 0 ? 0 : (found * found) / name.weight;
  }

  private tryRuns(isAlias: boolean): void {
    const { row, name, partner, credit, reach, inRun, run } = this;
    for (let first = 0; first < row.length; first++) {
      if (credit[first] === 0) continue;
      for (let j = 0; j < name.length; j++) inRun[j] = 0;
      let [found, initials, words, reversals, intruding, latest] = [0, 0, 0, 0, 0, NONE];
      for (let last = first; last < row.length && intruding < name.weight; last++) {
        if (credit[last] === 0 || credit[last] <= inRun[partner[last]]) {
          // A word that the name repeats may be repeated.
          if (credit[last] === 0 || !this.isRepeated(partner[last])) intruding += row.weights[last];
          continue;
        }
        for (let j = partner[last]; j < partner[last] + reach[last]; j++) {
          const gain = Math.max(0, credit[last] - inRun[j]);
          found += gain * name.weights[j];
          if (reach[last] > 1) initials += gain * name.weights[j];
          if (inRun[j] === 0) words++;
          inRun[j] += gain;
        }
        if (partner[last] < latest) reversals++;
        latest = partner[last];
        const merit = (found * found) / name.weight - MENTIONS.intrusion * intruding - MENTIONS.reversal * reversals;
        if (merit <= run.merit) continue;
        run.merit = merit;
        run.first = first;
        run.last = last;
        run.found = found;
        run.initials = initials;
        run.words = words;
        run.reversals = reversals;
        run.intruding = intruding;
        this.noteName(isAlias);
      }
    }
  }

  private isRepeated(j: number): boolean {
    const { words, length } = this.name;
    for (let later = j + 1; later < length; later++) if (words[later] === words[j]) return true;
    return false;
  }

  private noteName(isAlias: boolean): void {
    const { name, run, inRun, inRow } = this;
    run.whole = name.weight;
    run.nameLength = name.length;
    run.isAlias = isAlias;
    run.rarestLacking = run.absent = 0;
    for (let j = 0; j < name.length; j++) {
      if (inRun[j] === 0) run.rarestLacking = Math.max(run.rarestLacking, name.weights[j]);
      if (inRow[j] === 0) run.absent += name.weights[j];
    }
  }

  private findDetails(reference: number): void {
    const { name: detail, run, before } = this;
    this.details = this.bestDetail = this.detailsOutside = this.detailsInside = 0;
    for (const field of this.fields.details) {
      detail.clear();
      detail.open(reference, field);
      if (!detail.read() || detail.length === 0) continue;
      let found = 0;
      for (let j = 0; j < detail.length; j++) {
        let [inside, outside] = [0, 0];
        for (let i = this.lastOfInitial[this.records.chars[detail.from[j]] & INITIAL]; i !== NONE; i = before[i]) {
          if (i >= run.first && i <= run.last) inside = Math.max(inside, this.creditOf(i, j));
          else outside = Math.max(outside, this.creditOf(i, j));
        }
        found += Math.max(inside, outside) * detail.weights[j];
        this.detailsOutside += outside * detail.weights[j];
        this.detailsInside += inside * detail.weights[j];
      }
      this.details++;
      this.bestDetail = Math.max(this.bestDetail, found / detail.weight);
    }
  }
}
