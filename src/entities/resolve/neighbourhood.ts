import { NO_ENTITY } from "../../cluster/ids.ts";
import { equalFields, rulesOf } from "../../cluster/rules.ts";
import { LIST } from "../file/sql.ts";
import { type Pair, pairKey, pairsOf } from "../pairs.ts";
import type { PartialStore } from "../partial-store.ts";
import type { Modelled } from "../state.ts";
import { verdictsOf } from "../verdicts.ts";

export type Member = [row: number, record: number, entity: number, source: number];

const membersBy = (column: string) =>
  `SELECT row, record, entity, source FROM members JOIN records USING (record) WHERE members.${column} IN ${LIST}`;

/** The records that agree with any of these on a `matchIfEqual` list, which is one of their exact keys. */
function equalByRule({ model }: Modelled, partial: PartialStore, numbers: number[]): number[] {
  const rules = rulesOf(model.plan);
  if (rules.matchIfEqual.length === 0) return [];
  partial.load(numbers);
  const own = numbers.map((number) => partial.recordOf(number));
  partial.loadNeeds(own);
  const { records, finder } = partial.primitives();
  return own.flatMap((record) =>
    [...finder.candidates(record, partial.partnersOf(record))]
      .filter((other) => equalFields(records, rules, record, other))
      .map((other) => partial.numberOf(other)),
  );
}

/**
 * All that could share an entity with some records, and the pairs among it. It follows pairs that reach `least`, rules,
 * verdicts of a match and the entities of before, as far as they lead.
 */
export function neighbourhood(index: Modelled, partial: PartialStore, seeds: Iterable<number>, least: number) {
  const { db } = index;
  const select = (column: string, values: number[]) => db.all<Member>(membersBy(column), JSON.stringify(values));
  const members = new Map<number, Member>();
  const pairs = new Map<string, Pair>();
  const [reached, entities] = [new Set(seeds), new Set([NO_ENTITY])];
  for (let next = [...reached]; next.length > 0; ) {
    const own = select("record", next);
    for (const member of own) members.set(member[0], member);
    const ownPairs = pairsOf(db, next);
    for (const pair of ownPairs) pairs.set(pairKey(pair), pair);

    const newEntities = own.map(([, , entity]) => entity).filter((entity) => !entities.has(entity));
    for (const entity of newEntities) entities.add(entity);
    const rows = own.map(([row]) => row);
    const judged = verdictsOf(db, rows).flatMap(([a, b, match]) => (match ? [a, b] : []));
    const met = [
      ...ownPairs.flatMap(({ a, b, probability }) => (probability >= least ? [a, b] : [])),
      ...[...select("entity", newEntities), ...select("row", judged)].map(([, record]) => record),
      ...equalByRule(index, partial, next),
    ];
    next = [...new Set(met)].filter((record) => !reached.has(record));
    for (const record of next) reached.add(record);
  }
  const among = [...pairs.values()].filter(({ a, b }) => reached.has(a) && reached.has(b));
  return { members: [...members.values()], pairs: among.sort((x, y) => x.a - y.a || x.b - y.b) };
}
