import { allows, cardinalityOf } from "../cluster/cardinality.ts";
import { where } from "../collections/sorting.ts";
import { firstRow } from "../predict/copies.ts";
import { idReader, sourceOfRow } from "../table/dataset.ts";
import { counted, quoted } from "../wording.ts";
import type { Explanation, Workings } from "./explanation.ts";

type Verdict = Omit<Explanation, "reason">;

const UNSCORED: Partial<Record<Explanation["status"], string>> = {
  "no-candidate": "The pair was never a candidate: blocking did not bring the two together.",
  skipped: "The pair was a candidate, but a quick first look found it too unlike to score.",
  hopeless: "The pair is hopeless: its fields count so heavily against it that its rivals were not weighed.",
};

/** The rule that forbids joining the clusters of two rows, if one does. */
function obstacle({ prepared, dataset, clusterOf, distinct, obeyed = [] }: Workings, rows: number[]) {
  const { copies, records } = prepared;
  const rowOf = (record: number) => firstRow(copies, record);
  const nameOf = (row: number) => quoted(idReader(dataset)(row));
  const placeOf = (record: number) => rows.findIndex((row) => clusterOf[row] === clusterOf[rowOf(record)]);
  const label = obeyed.find(({ a, b, match }) => !match && placeOf(a) >= 0 && placeOf(b) === 1 - placeOf(a));
  if (label) return `the labels keep ${nameOf(rowOf(label.a))} and ${nameOf(rowOf(label.b))} apart`;
  if (!distinct.includes(true)) return undefined;

  const members = where(records.size, (record) => placeOf(record) >= 0);
  const { sourceOf } = records;
  const sizes = distinct.map((_, source) => members.filter((record) => sourceOf[record] === source).length);
  if (allows(distinct, sizes)) return undefined;
  const taken = rows.flatMap((row, place) => {
    const partner = members.find(
      (record) => placeOf(record) === place && sourceOf[record] !== sourceOfRow(dataset, row),
    );
    return partner === undefined ? [] : `${nameOf(row)} is matched with ${nameOf(rowOf(partner))}`;
  });
  const limit = dataset.linking
    ? `linking is ${cardinalityOf(distinct)}`
    : "a table without duplicates gives an entity one record";
  return `${limit}, and ${taken.join(", and ")}`;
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
  const anyway = pairScore === 0 ? ", since its fields count heavily against it" : "";
  if (UNSCORED[status]) return `${UNSCORED[status]} It would have scored ${pairScore}${anyway}.${besides}`;
  if (pairScore < threshold) {
    return `It scores ${score || pairScore}, which is below the threshold of ${threshold}.${besides}`;
  }
  const level = score > 0 ? `${score}, below the threshold of ${threshold}` : "too low to be joined";
  const clusters = `the other records of their two clusters disagree: together they score ${level}`;
  return `By itself it scores ${pairScore}, but ${rule ?? clusters}.`;
}

/** Puts into words the decision on two rows. */
export function reasonFor(verdict: Verdict, workings: Workings, rows: number[]): string {
  const { status, match, score } = verdict;
  if (status === "identical" && score === 1) return "The two records are identical, once normalised.";
  if (status === "labelled") return `The labels say that they ${match ? "match" : "do not match"}, and are obeyed.`;
  return (match ? whyMatch : whyNoMatch)(verdict, workings, rows);
}
