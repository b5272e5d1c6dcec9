/** What a person would say of two records' values. It is read from the values, so it cannot disagree with them. */
import { fold } from "../text/fold.ts";
import { isTypo, oneEditApart } from "../types/evidence/spelling.ts";
import { FIELD_TYPES } from "../types/index.ts";
import { inWords } from "../wording.ts";
import type { Explanation, Finding } from "./explanation.ts";
import type { Noticed } from "./steps.ts";
import { areSame, type FieldValue, headingOf } from "./values.ts";

type Agreement = Pick<Finding, "agreement" | "detail">;

/** A summary names about this many fields of each kind, and counts the rest. */
const MOST_NAMED = 3;
const MOST_CONFLICTS = 2;
/** In a shorter value, one character is too much of it to be a typo. */
const SHORTEST_WITH_TYPO = 5;
/** Amounts within this share of each other are similar. */
const NEAR = 0.1;

function byAmounts(a: number, b: number): Agreement {
  const share = Math.abs(a - b) / Math.max(Math.abs(a), Math.abs(b));
  if (!(share <= NEAR)) return { agreement: "different", detail: "" };
  return { agreement: "similar", detail: `within ${Math.ceil(100 * share)}%` };
}

/** The words of an exact value are the alternatives that it lists. */
const wordsOf = ({ type, normalised }: FieldValue) =>
  new Set(normalised.split(FIELD_TYPES[type].kind === "exact" ? / / : /[ |-]+/));

function byText(first: FieldValue, second: FieldValue): Agreement {
  const [{ type, normalised: a }, { normalised: b }] = [first, second];
  const { kind } = FIELD_TYPES[type];
  if (kind === "number") return type === "number" ? { agreement: "different", detail: "" } : byAmounts(+a, +b);
  if (Math.min(a.length, b.length) >= SHORTEST_WITH_TYPO && oneEditApart(a, b))
    return { agreement: "similar", detail: "one typo apart" };
  if (kind !== "exact" && areTyposApart(first, second)) return { agreement: "similar", detail: "only typos apart" };
  if (kind === "name" && (a.startsWith(b) || b.startsWith(a)))
    return { agreement: "similar", detail: "one is the start of the other" };
  const [x, y] = [wordsOf(first), wordsOf(second)];
  const [shared, fewest] = [[...x].filter((word) => y.has(word)).length, Math.min(x.size, y.size)];
  if (shared === 0) return { agreement: "different", detail: "" };
  if (kind === "exact") return { agreement: "similar", detail: "one of those listed is in both" };
  const detail =
    shared === fewest
      ? "one has all the words of the other"
      : `${shared} of ${x.size + y.size - shared} words in common`;
  return { agreement: 2 * shared > fewest ? "similar" : "different", detail };
}

/** Whether only typos part two values as written. A normalised one may have lost the word that the other misspells. */
function areTyposApart(...values: FieldValue[]): boolean {
  const [a, b] = values.map(({ written }) => fold(written).split(/[ -]/));
  return a.length === b.length && `${a}` !== `${b}` && a.every((word, i) => word === b[i] || isTypo(word, b[i]));
}

function agreementOf(x: FieldValue, y: FieldValue, noticed: Noticed[]): Agreement {
  const details = (some: Noticed[]) => some.map(({ text }) => text).join("; ");
  if (x.normalised === "" || y.normalised === "")
    return { agreement: x.normalised === y.normalised ? "neither" : "one", detail: details(noticed) };
  if (areSame(x, y)) {
    const detail = x.written === y.written ? "" : "written differently";
    return { agreement: "same", detail: x.written && y.written ? detail : "read from another column" };
  }
  const [own, other] = [x, y].map((value) => [...wordsOf(value)].sort().join(" "));
  if (own === other && FIELD_TYPES[x.type].kind !== "number") return { agreement: "similar", detail: "the same words" };
  const conflicts = noticed.filter(({ isConflict }) => isConflict);
  if (conflicts.length > 0) {
    if (!areTyposApart(x, y)) return { agreement: "different", detail: details(conflicts) };
    return { agreement: "similar", detail: `only typos apart, but counted against them: ${details(conflicts)}` };
  }
  // What was noticed comes in order of weight, and agreements only repeat each other.
  return noticed.length > 0 ? { agreement: "similar", detail: details(noticed.slice(-1)) } : byText(x, y);
}

function sentence(start: string, names: string[]): string[] {
  const rest = names.length - MOST_NAMED;
  const named = rest > 1 ? [...names.slice(0, MOST_NAMED), `${rest} more`] : names;
  return names.length > 0 ? [`${start} ${inWords(named)}.`] : [];
}

function fieldsOf(first: FieldValue[], second: FieldValue[]): Explanation["fields"] {
  return first.map(({ name, written, normalised }, i) => ({
    name,
    written: [written, second[i].written],
    normalised: [normalised, second[i].normalised],
  }));
}

/** Two records' values, a finding for each field, and those in a few sentences. `names` are the records'. */
export function compareValues(
  [first, second]: FieldValue[][],
  names: string[],
  noticed: Noticed[] = [],
): Pick<Explanation, "fields" | "findings" | "summary"> {
  const noticedOf = (name?: string) => noticed.filter(({ field }) => field === name);
  const findings = first.map((value, i) => ({
    heading: headingOf([value, second[i]]),
    ...agreementOf(value, second[i], noticedOf(value.name)),
  }));
  const those = (wanted: Finding["agreement"]) =>
    findings.flatMap(({ heading, agreement, detail }) =>
      agreement !== wanted ? [] : detail && wanted !== "same" ? `${heading} (${detail})` : heading,
    );
  const onlyIn = (values: FieldValue[]) =>
    values.flatMap((value, i) => (findings[i].agreement === "one" && value.normalised ? headingOf([value]) : []));
  const against = noticedOf(undefined).flatMap(({ text, isConflict }) => (isConflict ? text : []));
  const summary = [
    ...sentence("Same", those("same")),
    ...sentence("Similar", those("similar")),
    ...sentence("Different", those("different")),
    ...[first, second].flatMap((values, side) => sentence(`Only ${names[side]} has`, onlyIn(values))),
    ...(against.length > 0 ? [`Counted against them: ${against.slice(0, MOST_CONFLICTS).join("; ")}.`] : []),
  ];
  return { fields: fieldsOf(first, second), findings, summary: summary.join(" ") };
}
