import { cardinalityOf } from "../labels/cardinality.ts";
import { firstRow } from "../store/copies.ts";
import { mayMatch, sourceNameOf, sourceOfRow } from "../table/dataset.ts";
import { nameReader } from "../table/id-pairs.ts";
import { counted, listed, quoted } from "../wording.ts";
import type { Explanation, Workings } from "./explanation.ts";
import { clusterRecords, type Ruling } from "./rules.ts";

type Verdict = Omit<Explanation, "reason">;

const UNSCORED: Partial<Record<Explanation["status"], string>> = {
  "no-candidate": "The pair was never a candidate: the two share too little that is rare to be compared.",
  skipped: "The pair was a candidate, but at a first look it was too unlike to score in full.",
  hopeless: "The pair is hopeless: its values count so heavily against it that nothing else was weighed.",
};

/** The label or the limit that forbids joining the clusters of two rows, if one does. */
function obstacle(workings: Workings, rows: number[]) {
  const { prepared, dataset, clusterOf, distinct, obeyed = [] } = workings;
  const { copies, records } = prepared;
  const rowOf = (record: number) => firstRow(copies, record);
  const nameOf = (row: number) => quoted(nameReader(dataset)(row));
  const placeOf = (record: number) => rows.findIndex((row) => clusterOf[row] === clusterOf[rowOf(record)]);
  const label = obeyed.find(({ a, b, match }) => !match && placeOf(a) >= 0 && placeOf(b) === 1 - placeOf(a));
  if (label) return `the labels keep ${nameOf(rowOf(label.a))} and ${nameOf(rowOf(label.b))} apart`;
  if (!distinct.includes(true)) return undefined;

  const { sourceOf } = records;
  const clusters = rows.map((row) => clusterRecords(workings, row));
  const recordsOf = (source: number) =>
    clusters.map((members) => members.find((record) => sourceOf[record] === source));
  const full = [...distinct.keys()].filter((source) => distinct[source] && !recordsOf(source).includes(undefined));
  if (full.length === 0) return undefined;
  const taken = rows.flatMap((row, place) => {
    const source = full.find((other) => other !== sourceOfRow(dataset, row));
    const partner = source === undefined ? undefined : recordsOf(source)[place];
    return partner === undefined ? [] : `${nameOf(row)} is matched with ${nameOf(rowOf(partner))}`;
  });
  const limit = dataset.linking
    ? `linking is ${cardinalityOf(distinct)}`
    : `${quoted(dataset.sources[full[0]].name)} is taken to have no duplicates, so it gives an entity one record`;
  return [limit, ...taken].join(", and ");
}

function whyRuled({ status, pairScore }: Verdict, { dataset }: Workings, { rule, rows }: Ruling): string {
  const alone = `The model by itself gives the pair ${pairScore}.`;
  const fields = listed(rule.fields);
  if (rule.kind === "matchIfEqual") return `The rule matchIfEqual joins them, since they agree on ${fields}. ${alone}`;
  const differ = rule.kind === "apartIfFurther" ? "are too far apart" : "differ";
  if (status === "ruled") return `The rule ${rule.kind} keeps them apart, since they ${differ} in ${fields}. ${alone}`;
  const names = rows.map((row) => quoted(nameReader(dataset)(row))).join(" and ");
  return `The rule ${rule.kind} keeps their clusters apart, since ${names} ${differ} in ${fields}. ${alone}`;
}

function whyMatch({ status, score, pairScore, threshold }: Verdict, { clusterOf }: Workings, rows: number[]): string {
  const unscored = UNSCORED[status];
  if (!unscored && pairScore >= threshold) return `Its score of ${score} reaches the threshold of ${threshold}.`;
  const size = clusterOf.reduce((count, cluster) => count + Number(cluster === clusterOf[rows[0]]), 0);
  const alone = `By itself it ${unscored ? "would have scored" : "scores"} ${pairScore}`;
  const joined = `other pairs put both records in one cluster of ${counted(size, "record")}, at a score of ${score}`;
  return `${unscored ?? ""} ${alone}, and ${joined}.`.trim();
}

function whyNoMatch({ status, score, pairScore, threshold }: Verdict, workings: Workings, rows: number[]): string {
  const rule = obstacle(workings, rows);
  const besides = rule ? ` Besides, ${rule}.` : "";
  if (status === "hopeless") return `${UNSCORED[status]}${besides}`;
  const anyway = pairScore === 0 ? ", since its values count heavily against it" : "";
  if (UNSCORED[status]) return `${UNSCORED[status]} It would have scored ${pairScore}${anyway}.${besides}`;
  if (pairScore < threshold) {
    return `It scores ${score || pairScore}, which is below the threshold of ${threshold}.${besides}`;
  }
  const level = score > 0 ? `${score}, below the threshold of ${threshold}` : "too low to be joined";
  const clusters = `the other records of their two clusters disagree: together they score ${level}`;
  return `By itself it scores ${pairScore}, but ${rule ?? clusters}.`;
}

/** Puts into words the decision on two rows. */
export function reasonFor(
  verdict: Verdict,
  workings: Workings,
  rows: number[],
  { ruling, label }: { ruling?: Ruling; label?: boolean },
): string {
  const { status, match, score } = verdict;
  const { dataset } = workings;
  if (!mayMatch(dataset, rows[0], rows[1])) {
    const joined = match ? "Other tables' records put them in one cluster, but" : "Without --within,";
    return `Both are of ${quoted(sourceNameOf(dataset, rows[0]))}. ${joined} no pair is sought inside a table.`;
  }
  if (ruling) return whyRuled(verdict, workings, ruling);
  if (status === "identical" && score === 1) return "The two records are identical, once normalised.";
  if (label === false && workings.whole)
    return "The labels stand for all the true matches, and this pair is not among them.";
  if (label === match) return `The labels say that they ${match ? "match" : "do not match"}, and are obeyed.`;
  if (label) return `The labels say that they match, but ${obstacle(workings, rows)}, and a non-match is obeyed first.`;
  return (match ? whyMatch : whyNoMatch)(verdict, workings, rows);
}
