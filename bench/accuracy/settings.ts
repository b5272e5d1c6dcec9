import { chance, hashText } from "../../src/collections/hash.ts";
import { type Half, type Pair, pairKey, type Row, truePairs } from "../support/tasks.ts";

const draw = (id: string) => chance(hashText(id), 0);

/** Three in four groups of matches are cut down to one record, so that most records have no match. */
export function sparse(half: Half): Half {
  const groupOf = new Map<string, Set<string>>();
  for (const pair of half.matches) {
    const group = new Set(pair.flatMap((id) => [...(groupOf.get(id) ?? [id])]));
    for (const id of group) groupOf.set(id, group);
  }
  const dropped = new Set<string>();
  for (const group of new Set(groupOf.values())) {
    const [survivor, ...rest] = [...group].sort((x, y) => draw(x) - draw(y));
    if (draw(`group of ${survivor}`) >= 0.25) for (const id of rest) dropped.add(id);
  }
  const kept = (rows: Row[]) => rows.filter(({ id }) => !dropped.has(id));
  const matches = half.matches.filter((pair) => !pair.some((id) => dropped.has(id)));
  return { left: kept(half.left), right: half.right && kept(half.right), matches };
}

/** Both halves together, of which only the test half's pairs count. */
export function full(train: Half, test: Half): Half {
  return {
    left: [...test.left, ...train.left],
    right: test.right && [...test.right, ...(train.right ?? [])],
    matches: test.matches,
  };
}

/** 150 matches drawn at random, and the closest non-match by rare words of up to 450 records. */
export function fewPairs(half: Half): { left: string; right: string; match: boolean }[] {
  const wordsOf = ({ id: _, ...row }: Row) =>
    new Set(Object.values(row).join(" ").toLowerCase().split(/\s+/).filter(Boolean));
  const holders = new Map<string, string[]>();
  for (const row of half.right ?? half.left) {
    for (const word of wordsOf(row)) holders.get(word)?.push(row.id) ?? holders.set(word, [row.id]);
  }
  const truth = truePairs(half);
  const lookAlikes = half.left
    .toSorted((x, y) => draw(x.id) - draw(y.id))
    .slice(0, 450)
    .flatMap((row) => {
      const weights = new Map<string, number>();
      for (const ids of [...wordsOf(row)].map((word) => holders.get(word) ?? [])) {
        for (const id of ids) weights.set(id, (weights.get(id) ?? 0) + 1 / ids.length);
      }
      const others = [...weights].filter(([id]) => id !== row.id && !truth.has(pairKey(row.id, id)));
      return others
        .sort((x, y) => y[1] - x[1])
        .slice(0, 5)
        .map(([id], rank) => ({ rank, pair: [row.id, id] as Pair }));
    });
  const distinct = new Map(lookAlikes.sort((x, y) => x.rank - y.rank).map(({ pair }) => [pairKey(...pair), pair]));
  const matches = half.matches.toSorted((x, y) => draw(x.join()) - draw(y.join())).slice(0, 150);
  return [
    ...matches.map(([left, right]) => ({ left, right, match: true })),
    ...[...distinct.values()].slice(0, 450).map(([left, right]) => ({ left, right, match: false })),
  ];
}
