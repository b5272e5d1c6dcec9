/** The input or the call is wrong. The message names the file, the place and the remedy. */
export class InputError extends Error {
  override name = "InputError";
}
