import { InputError } from "./errors.ts";
import { type RunOptions, warn } from "./run.ts";
import { misspelt, suggest } from "./suggest.ts";
import { quoted } from "./wording.ts";

/** The names of a type's options. The compiler sees to it that none is missing. */
export type Names<Options> = Record<keyof Options, true>;

export const RUN_OPTIONS: Names<RunOptions> = { onProgress: true, onWarning: true, signal: true, threads: true };

export interface Call {
  /** The function, as the manual names it. */
  name: string;
  run?: RunOptions;
  /** A mistake could change stored records, so a misspelt option is refused. */
  writes?: boolean;
}

function unknownKeys(options: unknown, names: string[], call: string): string[] {
  // A function that is given to `map` gets a place for its options.
  if (options === undefined || typeof options === "number") return [];
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw new InputError(`${call} takes its options as an object.\nPass one such as { ${names[0]} }.`);
  }
  return Object.entries(options).flatMap(([key, value]) => (value === undefined || names.includes(key) ? [] : key));
}

/** Warns of each option that a function does not have. A run may be a listener with members of its own. */
export function checkOptions(given: object | undefined, known: object, { name, run = {}, writes }: Call): void {
  const [names, ofRun] = [Object.keys(known), Object.keys(RUN_OPTIONS)];
  const [own, running] = [unknownKeys(given, names, name), unknownKeys(run, ofRun, name)];
  const report = (key: string, remedy: string, isGrave: boolean) => {
    const unknown = `${name} has no option ${quoted(key)}${running.includes(key) ? " in its last argument" : ""}`;
    if (writes && isGrave) throw new InputError(`${unknown}.\n${remedy}`);
    warn(run, `${unknown}, so it went unused. ${remedy}`);
  };
  for (const key of own) {
    const remedy = ofRun.includes(key) ? "It belongs in the last argument." : suggest(key, names);
    report(key, remedy, misspelt(key, names) !== undefined);
  }
  for (const key of running) {
    if (names.includes(key)) report(key, "It belongs in the one before.", true);
    else if (misspelt(key, ofRun)) report(key, suggest(key, ofRun), false);
  }
}
