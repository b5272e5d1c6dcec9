export type Cell = string | number | Uint8Array | null;

/** SQL for the numbers of a parameter from `JSON.stringify`, to follow `IN`. */
export const LIST = "(SELECT value FROM json_each(?1))";

/** SQL for all rows as one text, for `Connection.json`. Each column must be a number or JSON. */
export const asJson = (...columns: string[]): string => `group_concat('[' || ${columns.join(" || ',' || ")} || ']')`;

export function bytesOf(numbers: Int32Array): Uint8Array {
  return new Uint8Array(numbers.buffer, numbers.byteOffset, numbers.byteLength);
}

export function numbersOf(bytes: Uint8Array): Int32Array {
  const aligned = bytes.byteOffset % 4 === 0 ? bytes : new Uint8Array(bytes);
  return new Int32Array(aligned.buffer, aligned.byteOffset, aligned.length / 4);
}
