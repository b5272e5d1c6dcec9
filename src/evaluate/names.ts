/** With no tables at hand, matches and labels can only be checked against each other's names. */
import { Labels, type PairInput } from "../labels/labels.ts";
import { type RunOptions, warn } from "../run.ts";
import { plainId } from "../table/formula.ts";
import { KEEP_AS_TEXT, MOST_IDS_TRIED, mangling } from "../table/mangled-ids.ts";
import { findOriginal } from "../table/source-names.ts";
import { listed, quoted } from "../wording.ts";

const idsOf = (pairs: Iterable<PairInput>) =>
  new Set([...pairs].flatMap(({ left, right }) => [plainId(String(left)), plainId(String(right))]));

const sourcesOf = (pairs: Iterable<PairInput>) => [
  ...new Set([...pairs].flatMap(({ leftSource, rightSource }) => [leftSource ?? [], rightSource ?? []].flat())),
];

/** Warns where the two lists seem to name the same records differently, which would count as mistakes. */
export function warnOfOtherIds(matches: PairInput[], labels: Labels, run: RunOptions): void {
  const [found, known] = [idsOf(matches), idsOf(labels)];
  const lists = [
    { name: labels.name, own: known, otherName: "the list of matches", other: found },
    { name: "The list of matches", own: found, otherName: labels.name, other: known },
  ];
  for (const { name, own, otherName, other } of lists) {
    for (const id of [...own].filter((each) => !other.has(each)).slice(0, MOST_IDS_TRIED)) {
      const how = mangling(id, (form) => other.has(form) && !own.has(form), otherName);
      if (!how) continue;
      warn(run, `${name} has the id ${quoted(id)}, ${how}, so the figures may be too low. ${KEEP_AS_TEXT}`);
      return;
    }
  }
  if (known.size > 0 && found.size > 0 && ![...found].some((id) => known.has(id))) {
    warn(run, `No id of the matches is in ${labels.name}. Check that both go by the same id column.`);
  }
}

/** The matches with their sources spelt as the labels spell them. */
export function inLabelsSources(matches: PairInput[], labels: Labels, run: RunOptions): PairInput[] {
  const [own, theirs] = [sourcesOf(matches), sourcesOf(labels)];
  const unclaimed = theirs.filter((name) => !own.includes(name));
  const spelt = new Map(
    own.map((name) => [name, theirs.includes(name) ? name : (unclaimed[findOriginal(unclaimed, name)] ?? name)]),
  );
  const strays = [
    unclaimed.filter((name) => ![...spelt.values()].includes(name)),
    own.filter((name) => !theirs.includes(spelt.get(name) ?? name)),
  ];
  if (strays.every(({ length }) => length > 0)) {
    warn(
      run,
      `${labels.name} names the sources ${listed(strays[0])}, where the matches have ${listed(strays[1])}. If those are the same, rename them.`,
    );
  }
  return matches.map((pair) => ({
    ...pair,
    leftSource: spelt.get(pair.leftSource ?? ""),
    rightSource: spelt.get(pair.rightSource ?? ""),
  }));
}

/** The same labels by their ids alone, with those of one source on the left throughout. */
export function withoutSources(labels: Labels): Labels {
  const bare = Object.assign(new Labels(labels.name, labels.complete), {
    header: ["left", "right"],
    places: labels.places,
  });
  for (const { left, right, leftSource, rightSource, match } of labels) {
    const isTurned = leftSource !== rightSource && rightSource === labels.leftSource[0];
    bare.add(isTurned ? { left: right, right: left } : { left, right }, match);
  }
  return bare;
}
