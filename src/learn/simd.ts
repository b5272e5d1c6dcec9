import { assemble } from "./assemble.ts";
import type { Matrix } from "./matrix.ts";

// Fitting spends its time in these two loops. Each operation is rounded as IEEE 754 says and their order is fixed, so
// every processor gives the same bits. Addresses are in bytes, and a turn of a loop takes 16 columns: four vectors.

const COLUMNS_PER_TURN = 16;
const PAGE_BYTES = 65_536;

/** No matrix has this many columns. After the weights, at such steps, stand their unbounded sums, their least and their most. */
const MOST_COLUMNS = 1 << 16;
const [SUMS, LEAST, MOST, ROWS] = [1, 2, 3, 4].map((step) => (step * (MOST_COLUMNS + 64)) / 4);

const fourTimes = (line: (vector: number) => string) => [0, 1, 2, 3].map(line).join("\n");
const load = (address: string, vector: number) => `(v128.load offset=${16 * vector} (local.get ${address}))`;
const lane = (index: number) => `(f32x4.extract_lane ${index} (local.get $sum0))`;

const NEXT_TURN = `
  (local.set $to (i32.add (local.get $to) (i32.const 64)))
  (br_if 0 (i32.lt_u (local.tee $row (i32.add (local.get $row) (i32.const 64))) (local.get $end)))`;

const SOURCE = `
(func (export "dot") (param $row i32) (param $end i32) (param $to i32) (result f32)
  ;; Four sums, so that an addition need not wait for the one before it.
  ${fourTimes((i) => `(local $sum${i} v128)`)}
  (loop
    ${fourTimes((i) => `(local.set $sum${i} (f32x4.add (local.get $sum${i}) (f32x4.mul ${load("$row", i)} ${load("$to", i)})))`)}
    ${NEXT_TURN})
  (local.set $sum0 (f32x4.add
    (f32x4.add (local.get $sum0) (local.get $sum1))
    (f32x4.add (local.get $sum2) (local.get $sum3))))
  (f32.add (f32.add ${lane(0)} ${lane(1)}) (f32.add ${lane(2)} ${lane(3)})))

(func (export "add") (param $row i32) (param $end i32) (param $to i32) (param $amount f32)
  (local $amounts v128) (local $sum v128)
  (local.set $amounts (f32x4.splat (local.get $amount)))
  (loop
    ${fourTimes(
      (i) => `
      (v128.store offset=${16 * (SUMS + i)} (local.get $to)
        (local.tee $sum (f32x4.add ${load("$to", SUMS + i)} (f32x4.mul ${load("$row", i)} (local.get $amounts)))))
      (v128.store offset=${16 * i} (local.get $to)
        (f32x4.pmin (f32x4.pmax (local.get $sum) ${load("$to", LEAST + i)}) ${load("$to", MOST + i)}))`,
    )}
    ${NEXT_TURN}))`;

type Loops = {
  dot(row: number, end: number, to: number): number;
  add(row: number, end: number, to: number, amount: number): void;
};

let compiled: WebAssembly.Module | undefined;

/** A copy of a matrix's dense columns in WebAssembly's memory, after their weights. */
export class DenseRows {
  readonly weights: Float32Array;
  private readonly sums: Float32Array;
  private readonly loops: Loops;
  private readonly rowBytes: number;

  constructor({ rows, width, dense, bounds }: Matrix) {
    const padded = Math.max(1, Math.ceil(width / COLUMNS_PER_TURN)) * COLUMNS_PER_TURN;
    this.rowBytes = padded * Float32Array.BYTES_PER_ELEMENT;
    const memory = new WebAssembly.Memory({ initial: Math.ceil((16 * ROWS + rows * this.rowBytes) / PAGE_BYTES) });
    compiled ??= new WebAssembly.Module(assemble(SOURCE));
    this.loops = new WebAssembly.Instance(compiled, { env: { memory } }).exports as Loops;
    const numbers = new Float32Array(memory.buffer);
    for (let row = 0; row < rows; row++)
      numbers.set(dense.subarray(row * width, (row + 1) * width), 4 * ROWS + row * padded);
    const listAt = (vector: number) => numbers.subarray(4 * vector, 4 * vector + width);
    [this.weights, this.sums] = [listAt(0), listAt(SUMS)];
    listAt(LEAST)
      .fill(-Infinity)
      .set(bounds?.least ?? []);
    listAt(MOST)
      .fill(Infinity)
      .set(bounds?.most ?? []);
  }

  clear(): void {
    this.weights.fill(0);
    this.sums.fill(0);
  }

  timesWeights(row: number): number {
    const start = 16 * ROWS + row * this.rowBytes;
    return this.loops.dot(start, start + this.rowBytes, 0);
  }

  squaredLength(row: number): number {
    const start = 16 * ROWS + row * this.rowBytes;
    return this.loops.dot(start, start + this.rowBytes, start);
  }

  addToWeights(row: number, amount: number): void {
    const start = 16 * ROWS + row * this.rowBytes;
    this.loops.add(start, start + this.rowBytes, 0, amount);
  }
}
