/** Keeps the few items of the highest rank, and only the best one of each group. */
export class Top<T> {
  private kept: { item: T; rank: number; group: number }[] = [];

  constructor(private readonly size: number) {}

  /** `make` is called only for an item that is kept. Of equal ranks, the first offered wins. */
  offer(rank: number, group: number, make: () => T): void {
    const { kept, size } = this;
    if (kept.length === size && rank <= kept[size - 1].rank) return;
    if (kept.some((other) => other.group === group && other.rank >= rank)) return;
    this.kept = [...kept.filter((other) => other.group !== group), { item: make(), rank, group }]
      .sort((x, y) => Number(y.rank > x.rank) - Number(y.rank < x.rank))
      .slice(0, size);
  }

  get items(): T[] {
    return this.kept.map(({ item }) => item);
  }
}
