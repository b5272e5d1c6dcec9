import { refusal } from "./refusal.ts";

/** Lets only so much work be in hand at once, and refuses the rest rather than queue it. */
export class Capacity {
  private taken = 0;

  constructor(
    private readonly most: number,
    private readonly unit: string,
  ) {}

  async use<T>(amount: number, work: () => Promise<T>): Promise<T> {
    if (this.taken + amount > this.most) {
      throw refusal(429, `The service takes ${this.most} ${this.unit} at once, and is full. Try again in a moment.`);
    }
    this.taken += amount;
    try {
      return await work();
    } finally {
      this.taken -= amount;
    }
  }
}
