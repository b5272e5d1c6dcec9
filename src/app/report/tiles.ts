import type { Accuracy } from "../../evaluate/accuracy.ts";
import { counted } from "../../wording.ts";
import type { Tile } from "./document.ts";
import { number, percent } from "./wording.ts";

/** Accuracy in plain words, to follow "The matcher" or the like. */
export function findings({ truePositives, falsePositives, falseNegatives }: Accuracy): string {
  const found = `${number(truePositives)} of ${counted(truePositives + falseNegatives, "true pair")}`;
  return `finds ${found}, and wrongly matches ${falsePositives === 0 ? "none" : counted(falsePositives, "other")}`;
}

export function accuracyTiles({ precision, recall, f1 }: Accuracy): Tile[] {
  return [
    { value: percent(precision), name: "precision", meaning: "of its matches are true" },
    { value: percent(recall), name: "recall", meaning: "of the true pairs are found" },
    { value: percent(f1), name: "F1", meaning: "the two in one figure" },
  ];
}

/** What can be said without labels. */
export function countTiles(records: number, matches: number, clusters?: number): Tile[] {
  const things = {
    value: number(clusters ?? 0),
    name: clusters === 1 ? "cluster" : "clusters",
    meaning: "distinct things, after matching",
  };
  return [
    { value: number(records), name: records === 1 ? "record" : "records", meaning: "were compared" },
    { value: number(matches), name: matches === 1 ? "match" : "matches", meaning: "pairs that seem to be one thing" },
    ...(clusters === undefined ? [] : [things]),
  ];
}
