import { join } from "node:path";
import { ROOT } from "./cli.ts";

const stored = (name) => join(ROOT, "test/fixtures/format-1", name);
const shops = [stored("shop-a.csv"), stored("shop-b.csv")];
const labels = ["--labels", stored("shops.matches.csv")];
const model = ["--model", stored("shops.model.json")];
const files = ["--out", "matches.csv", "--clusters", "clusters.csv", "--merged", "merged.csv"];

/** Calls that between them write every kind of table and of JSON. */
export const CALLS = {
  match: ["match", stored("people.csv"), ...files],
  train: ["train", ...shops, ...labels, "--out", "model.json"],
  predict: ["predict", ...shops, ...model, ...files],
  explain: ["explain", ...shops, ...model, "--pair", "a6", "b89"],
  compare: ["compare", ...shops, ...labels],
  baseline: ["baseline", ...shops, ...labels, "--out", "matches.csv"],
  "baseline by shared fields": ["baseline", stored("people.csv"), "--method", "shared-fields", "--out", "matches.csv"],
  evaluate: ["evaluate", stored("shops.matches.csv"), ...labels],
  init: ["init", ...shops],
};

/** Every path into a JSON value, with the type at its end. All the items of a list have one path. */
export function pathsIn(value, path = ""): string[] {
  if (typeof value !== "object" || value === null) return [`${path}: ${typeof value}`];
  const inner = (key) => (Array.isArray(value) ? `${path}[]` : `${path}.${key}`);
  return [...new Set(Object.entries(value).flatMap(([key, item]) => pathsIn(item, inner(key))))];
}

/** The flags in a command's help, with whether each takes a value. */
export const flagsIn = (help: string) =>
  Array.from(help.matchAll(/^ {2}((?:-\w, )?--[\w-]+)( <)?/gm), ([, flag, value]) => (value ? `${flag} VALUE` : flag));

/** What a module exports, with the static and the instance members of its classes. */
export function membersOf(module): string[] {
  const own = (object) => Object.getOwnPropertyNames(object ?? {});
  return Object.entries(module).flatMap(([name, value]) => [
    name,
    ...own(value).map((member) => `${name}.${member}`),
    ...own(value.prototype).map((member) => `${name}#${member}`),
  ]);
}

/** Each exported type of a module, and its public members. */
export async function typesOf(file: string): Promise<Record<string, string[]>> {
  const { default: ts } = await import("typescript");
  const options = { module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2023, strict: true, types: [] };
  const program = ts.createProgram([file], options);
  const checker = program.getTypeChecker();
  const isPublic = (member) =>
    !member.name.startsWith("__@") &&
    !member.getJsDocTags().some(({ name }) => name === "internal") &&
    !(member.valueDeclaration && ts.getCombinedModifierFlags(member.valueDeclaration) & ts.ModifierFlags.Private);
  const members = (type) => {
    if (type.isUnion()) return type.types.filter((each) => each.isStringLiteral()).map(({ value }) => value);
    return checker
      .getPropertiesOfType(type)
      .filter(isPublic)
      .map(({ name }) => name);
  };
  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
  return Object.fromEntries(exported.map((symbol) => [symbol.name, members(checker.getDeclaredTypeOfSymbol(symbol))]));
}
