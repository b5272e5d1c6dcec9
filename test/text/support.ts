import { range } from "../support/property.ts";

/** The distinct trigrams of some texts, each padded with spaces and read without its hyphens. */
export function trigramsOf(texts) {
  const padded = texts.map((text) => ` ${text.replaceAll("-", "")} `);
  return [...new Set(padded.flatMap((text) => range(text.length - 2).map((at) => text.slice(at, at + 3))))];
}
