import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Prior } from "../../src/model/prior.ts";
import { scratchFolder } from "../support/scratch.ts";

/** Tasks that share a source, a kind of record or a way of labelling. Each family is left out as a whole. */
export const FAMILIES: string[][] = [
  ["abt-buy", "amazon-google", "walmart-amazon"],
  ["altosight-x4", "notebooks-x2", "notebooks-x3", "cameras"],
  [
    ...["names-agencies", "names-buildings", "names-devices", "names-politicians", "names-artworks"],
    ...["names-bishops", "names-elections", "names-leagues", "names-railways"],
  ],
  ["shop-titles"],
  ["febrl3", "historical-people", "footballers"],
  ["dblp-acm", "references"],
  ["chicago-sites"],
  ["places-pittsburgh", "airports"],
  ["payments"],
  ["imdb-tmdb", "tmdb-tvdb"],
  ["musicbrainz", "discs"],
  ["computers"],
  ["registry"],
];

export const familyOf = (task: string): number => FAMILIES.findIndex((names) => names.includes(task));

/** To save time, families are left out a few at once, which can only make the figures worse. */
export const LEFT_OUT: string[][] = [0, 1, 2, 3].map((group) =>
  FAMILIES.filter((_, family) => family % 4 === group).flat(),
);

/** The command that trains a kind of prior, and so its name. */
type Kind = "prior" | "prior:join";

export const heldOutPath = (family: string[], kind: Kind = "prior"): string =>
  join(scratchFolder("priors"), `${kind === "prior" ? "" : "join-"}without-${family[0]}.json`);

/** The prior to measure a public task with: one that saw nothing of its family. */
export function priorWithout(task: string, kind: Kind = "prior"): Prior {
  const path = heldOutPath(LEFT_OUT.find((family) => family.includes(task)) ?? [task], kind);
  if (!existsSync(path))
    throw new Error(`There is no prior without ${task}. Run "npm run ${kind} -- --held-out" first.`);
  return JSON.parse(readFileSync(path, "utf8"));
}

export const reseededPath = (): string => join(scratchFolder("priors"), "reseeded.json");

/** The prior that was trained as the shipped one, but from another seed. */
export function reseededPrior(): Prior {
  if (!existsSync(reseededPath()))
    throw new Error('There is no prior of another seed. Run "npm run prior -- --seed 1".');
  return JSON.parse(readFileSync(reseededPath(), "utf8"));
}
