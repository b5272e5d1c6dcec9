/** How many records hold each hashed term: an open-addressed table, far leaner than a Map of millions. */
export class TermCounts {
  // Three numbers a slot: the term, its count, and the last record that was counted.
  private slots = new Int32Array(3 << 10);
  private shift = 22;
  private used = 0;

  /** Counts the term once for this record. A record's terms must come together. */
  add(term: number, record: number): void {
    const slot = this.claim(term);
    if (this.slots[slot + 1] > 0 && this.slots[slot + 2] === record) return;
    this.slots[slot + 1]++;
    this.slots[slot + 2] = record;
  }

  get(term: number): number {
    return this.slots[this.find(term) + 1];
  }

  private find(term: number): number {
    const { slots } = this;
    let slot = (Math.imul(term, 0x9e3779b1) >>> this.shift) * 3;
    while (slots[slot + 1] > 0 && slots[slot] !== term) slot = slot + 3 === slots.length ? 0 : slot + 3;
    return slot;
  }

  private claim(term: number): number {
    if (this.used * 5 > this.slots.length) this.grow();
    const slot = this.find(term);
    if (this.slots[slot + 1] === 0) {
      this.slots[slot] = term;
      this.used++;
    }
    return slot;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(old.length * 2);
    this.shift--;
    for (let from = 0; from < old.length; from += 3) {
      if (old[from + 1] === 0) continue;
      const to = this.find(old[from]);
      for (let i = 0; i < 3; i++) this.slots[to + i] = old[from + i];
    }
  }
}
