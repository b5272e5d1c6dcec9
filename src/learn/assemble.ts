// Assembles the little of WebAssembly's text format that simd.ts uses, so that no binary is kept and no tool is needed.
// The numbers are those of the specification's binary format.

type Expression = string | Expression[];

const TYPES: Record<string, number> = { i32: 0x7f, f32: 0x7d, v128: 0x7b };
const SIMD = 0xfd;
const END = 0x0b;
/** Loads and stores promise addresses that are multiples of 2⁴. */
const ALIGNMENT = 4;

const OPCODES: Record<string, number[]> = {
  br_if: [0x0d],
  "local.get": [0x20],
  "local.set": [0x21],
  "local.tee": [0x22],
  "i32.const": [0x41],
  "i32.lt_u": [0x49],
  "i32.add": [0x6a],
  "f32.add": [0x92],
  "v128.load": [SIMD, 0x00, ALIGNMENT],
  "v128.store": [SIMD, 0x0b, ALIGNMENT],
  "f32x4.splat": [SIMD, 0x13],
  "f32x4.extract_lane": [SIMD, 0x1f],
  "f32x4.add": [SIMD, 0xe4, 0x01],
  "f32x4.mul": [SIMD, 0xe6, 0x01],
  "f32x4.pmin": [SIMD, 0xea, 0x01],
  "f32x4.pmax": [SIMD, 0xeb, 0x01],
};

function parse(source: string): Expression[] {
  const open: Expression[][] = [[]];
  for (const token of source.replace(/;;.*/g, "").match(/[()]|[^\s()]+/g) ?? []) {
    if (token === "(") open.push([]);
    else {
      const item = token === ")" ? (open.pop() ?? []) : token;
      open[open.length - 1].push(item);
    }
  }
  return open[0];
}

/** A whole number from 0 up in LEB128, in a form that reads the same as signed and as unsigned. */
const integer = (value: number): number[] => (value < 64 ? [value] : [(value & 127) | 128, ...integer(value >>> 7)]);
const sized = (bytes: number[]) => [...integer(bytes.length), ...bytes];
const list = (items: number[][]) => [...integer(items.length), ...items.flat()];
const name = (text: string) => sized([...new TextEncoder().encode(text)]);
const section = (id: number, items: number[][]) => [id, ...sized(list(items))];

function instruction(expression: Expression, variables: Expression[]): number[] {
  const [operator, ...rest] = expression as [string, ...Expression[]];
  const operands = rest.filter(Array.isArray).flatMap((operand) => instruction(operand, variables));
  if (operator === "loop") return [0x03, 0x40, ...operands, END];
  const immediates = rest
    .filter((item) => typeof item === "string")
    .map((item) => (item.startsWith("$") ? variables.indexOf(item) : Number(item.replace("offset=", ""))));
  if (!OPCODES[operator] || !immediates.every((value) => value >= 0)) throw new Error(`Cannot assemble ${expression}.`);
  return [...operands, ...OPCODES[operator], ...immediates.flatMap(integer)];
}

const DECLARATIONS: Expression[] = ["export", "param", "result", "local"];

function compile([, ...parts]: Expression) {
  const declared = (kind: string) => parts.filter((part) => part[0] === kind);
  const types = (kind: string) => declared(kind).map((part) => [TYPES[part[part.length - 1] as string]]);
  const variables = [...declared("param"), ...declared("local")].map((part) => part[1]);
  const body = parts.filter((part) => !DECLARATIONS.includes(part[0])).flatMap((part) => instruction(part, variables));
  return {
    exported: name(JSON.parse(declared("export")[0][1] as string)),
    signature: [0x60, ...list(types("param")), ...list(types("result"))],
    code: sized([...list(types("local").map((type) => [1, ...type])), ...body, END]),
  };
}

/** The module of some exported functions, written as folded expressions. It imports its memory as `env.memory`. */
export function assemble(source: string): Uint8Array<ArrayBuffer> {
  const functions = parse(source).map(compile);
  const each = (bytes: (func: (typeof functions)[number], index: number) => number[]) => functions.map(bytes);
  const signatures = each(({ signature }) => signature);
  const indices = each((_, index) => integer(index));
  const exported = each(({ exported }, index) => [...exported, 0x00, ...integer(index)]);
  const code = each(({ code }) => code);
  return Uint8Array.from([
    ...[0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    ...section(1, signatures),
    ...section(2, [[...name("env"), ...name("memory"), 0x02, 0x00, 0]]),
    ...section(3, indices),
    ...section(7, exported),
    ...section(10, code),
  ]);
}
