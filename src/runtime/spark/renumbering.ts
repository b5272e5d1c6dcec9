function bitCount(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** Numbers some of the records afresh from 0, in the same order. It takes two bits for each record of the tables. */
export class Renumbering {
  /** The old number for each new one. */
  readonly numbers: Int32Array;
  private readonly bits: Int32Array;
  private readonly before: Int32Array;

  constructor(records: number, fill: (add: (record: number) => void) => void) {
    const bits = new Int32Array((records >>> 5) + 1);
    fill((record) => {
      bits[record >>> 5] |= 1 << record;
    });
    this.bits = bits;
    this.before = new Int32Array(bits.length + 1);
    for (let word = 0; word < bits.length; word++) this.before[word + 1] = this.before[word] + bitCount(bits[word]);
    this.numbers = new Int32Array(this.before[bits.length]);
    for (let word = 0, next = 0; word < bits.length; word++) {
      for (let rest = bits[word]; rest !== 0; rest &= rest - 1) {
        this.numbers[next++] = 32 * word + 31 - Math.clz32(rest & -rest);
      }
    }
  }

  /** How many of the chosen records are below this one, which is its new number if it is among them. */
  below(record: number): number {
    return this.before[record >>> 5] + bitCount(this.bits[record >>> 5] & ~(-1 << record));
  }

  has(record: number): boolean {
    return (this.bits[record >>> 5] & (1 << record)) !== 0;
  }
}
