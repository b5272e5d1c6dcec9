import { SVM } from "../parameters.ts";
import type { Matrix } from "./matrix.ts";
import assembled from "./simd.json" with { type: "json" };

/** The weights, their unbounded sums, their least and their most stand this far apart. No matrix has as many columns. */
const LIST_BYTES = 0x40100;
const FIRST_ROW = 4 * LIST_BYTES;
const COLUMNS_PER_TURN = 16;
const PAGE_BYTES = 65_536;

/** Those of simd.wat. */
type Loops = {
  dot(row: number, end: number, to: number): number;
  add(row: number, end: number, amount: number): void;
};
let compiled: WebAssembly.Module | undefined;

/** A hyperplane that is being fitted. It copies the matrix's dense columns into WebAssembly's memory, so fits share one. */
export class Plane {
  private readonly lists: Float32Array[];
  private readonly sparseWeights: Float64Array;
  private bias = 0;
  private readonly loops: Loops;
  private readonly rowBytes: number;

  constructor(readonly matrix: Matrix) {
    const { rows, width, dense, bounds } = matrix;
    this.rowBytes = 4 * Math.max(1, Math.ceil(width / COLUMNS_PER_TURN)) * COLUMNS_PER_TURN;
    const memory = new WebAssembly.Memory({ initial: Math.ceil((FIRST_ROW + rows * this.rowBytes) / PAGE_BYTES) });
    compiled ??= new WebAssembly.Module(Buffer.from(assembled, "base64"));
    this.loops = new WebAssembly.Instance(compiled, { env: { memory } }).exports as Loops;
    const listAt = (address: number) => new Float32Array(memory.buffer, address, width);
    for (let row = 0; row < rows; row++)
      listAt(FIRST_ROW + row * this.rowBytes).set(dense.subarray(row * width, (row + 1) * width));
    const [weights, sums, least, most] = [0, 1, 2, 3].map((list) => listAt(list * LIST_BYTES));
    least.fill(-Infinity).set(bounds?.least ?? []);
    most.fill(Infinity).set(bounds?.most ?? []);
    this.lists = [weights, sums];
    this.sparseWeights = new Float64Array(matrix.sparseWidth);
  }

  clear(): void {
    for (const list of [...this.lists, this.sparseWeights]) list.fill(0);
    this.bias = 0;
  }

  /** Those of the dense columns, then the sparse ones, and last the bias. */
  weights(): Float64Array {
    return Float64Array.from([...this.lists[0], ...this.sparseWeights, this.bias]);
  }

  valueAt(row: number): number {
    const { sparseWeights, rowBytes } = this;
    const { sparse, sparseStarts } = this.matrix;
    const start = FIRST_ROW + row * rowBytes;
    let sum = this.bias + this.loops.dot(start, start + rowBytes, 0);
    for (let one = sparseStarts[row], end = sparseStarts[row + 1]; one < end; one++) sum += sparseWeights[sparse[one]];
    return sum;
  }

  add(row: number, amount: number, sparseFreedom: number): void {
    const { sparseWeights, rowBytes } = this;
    const { sparse, sparseStarts } = this.matrix;
    this.loops.add(FIRST_ROW + row * rowBytes, FIRST_ROW + (row + 1) * rowBytes, amount);
    this.bias += amount * SVM.biasFreedom;
    for (let one = sparseStarts[row], end = sparseStarts[row + 1]; one < end && sparseFreedom > 0; one++)
      sparseWeights[sparse[one]] += amount * sparseFreedom;
  }

  squaredLength(row: number, sparseFreedom: number): number {
    const { sparseStarts } = this.matrix;
    const start = FIRST_ROW + row * this.rowBytes;
    const dense = this.loops.dot(start, start + this.rowBytes, start);
    return SVM.biasFreedom + sparseFreedom * (sparseStarts[row + 1] - sparseStarts[row]) + dense;
  }
}
