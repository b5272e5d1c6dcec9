/** Labelled tables as the two tables of a join. */
import { chance, hashText } from "../../src/collections/hash.ts";
import { reshaped } from "../prior/resample.ts";
import type { Half, Pair, Row } from "../support/tasks.ts";

/** Rows on the left, and their reference on the right. */
export type JoinHalf = Required<Half>;

const turned = ({ left, right, matches }: JoinHalf): JoinHalf => ({
  left: right,
  right: left,
  matches: matches.map(([a, b]): Pair => [b, a]),
});

/** The reference is the table in which fewer rows have several partners. One table is cut into a row of each entity and the rest. */
export function asJoin(half: Half): JoinHalf {
  const { left, right = [], matches } = (half.right ? half : reshaped(half, 1)) ?? half;
  const partnered = (side: number) => new Set(matches.map((pair) => pair[side])).size;
  const isTurned = !half.right || partnered(1) > partnered(0);
  return isTurned ? turned({ left, right, matches }) : { left, right, matches };
}

/** With at most `rows` rows, and without the reference rows of all but a share `matched` of those that have one. */
export function cutJoin({ left, right, matches }: JoinHalf, rows: number, matched = 1): JoinHalf {
  const draw = ({ id }: Row, seed: number) => chance(hashText(id), seed);
  const some = left.filter((row) => draw(row, 1) * left.length < rows);
  const partners = new Set(matches.map(([, id]) => id));
  const reference = right.filter((row) => !partners.has(row.id) || draw(row, 2) < matched);
  const [a, b] = [some, reference].map((kept) => new Set(kept.map(({ id }) => id)));
  return { left: some, right: reference, matches: matches.filter((pair) => a.has(pair[0]) && b.has(pair[1])) };
}
