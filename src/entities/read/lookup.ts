import { equalFields, partingRule, type Rules, rulesOf } from "../../cluster/rules.ts";
import { InputError } from "../../errors.ts";
import { HOPELESS } from "../../features/rivals.ts";
import { columnsOf } from "../../model/sides.ts";
import { identical } from "../../records/records.ts";
import { pace, type RunOptions } from "../../run.ts";
import { planFor } from "../../schema/sources.ts";
import type { Sheet } from "../../table/sheet.ts";
import { listed } from "../../wording.ts";
import { PartialStore } from "../partial-store.ts";
import type { Values } from "../records.ts";
import { columnsOfModel, readerFor } from "../sides.ts";
import type { Modelled } from "../state.ts";
import { warnOfUnknownColumns } from "./query-columns.ts";
import { type Candidate, ranker, type Scored } from "./rank.ts";

export const USUAL_LIMIT = 5;
const QUERIES_AT_ONCE = 64;
/** What is loaded is kept for later lookups, up to these bounds, which come to about 20 megabytes. */
const ROOM = { records: 20_000, values: 60_000, words: 120_000, chars: 1_000_000 };
const MOST_IN_BUCKETS = 500_000;
/** An entity may take several of a query's places, so it gets this many more than it asks for. */
const SPARE_PLACES = 1;

const OF_ITS_ENTITY = "SELECT record FROM members WHERE entity = (SELECT entity FROM members WHERE record = ?)";

/** The queries have no column that the model reads. */
export class NothingToCompare extends InputError {}

/** Gives the function from a row of queries to its values. Columns that it lacks are missing values. */
function queryReader(index: Modelled, sheet: Sheet, run: RunOptions): (row: number) => Values {
  const { model, state } = index;
  const plan = planFor(model.plan, [{ name: "", sheet }], { partial: true });
  if (columnsOf(plan, 0).length === 0) {
    const names = listed(columnsOfModel(model));
    throw new NothingToCompare(
      `${sheet.name} has none of the columns that the index compares.\nGive some of ${names}.`,
    );
  }
  warnOfUnknownColumns(index, plan, sheet, run);
  return readerFor(index, { plan, source: 0, sheet, known: state.sources }, run).read;
}

/** Looks records up in one state of an index. */
export class Lookup {
  private partial?: PartialStore;
  private readonly rules: Rules;
  private readonly rank: ReturnType<typeof ranker>;

  constructor(readonly index: Modelled) {
    this.rules = rulesOf(index.model.plan);
    this.rank = ranker(index);
  }

  /** Hands over the candidates of each query in turn. */
  async find(queries: Sheet, limit: number, run: RunOptions, take: (candidates: Candidate[], query: number) => void) {
    if (queries.size === 0) return;
    const read = queryReader(this.index, queries, run);
    const step = pace(run, "looking up", queries.size);
    for (let from = 0; from < queries.size; from += QUERIES_AT_ONCE) {
      if (from > 0) await step(from);
      const some = Array.from({ length: Math.min(QUERIES_AT_ONCE, queries.size - from) }, (_, i) => read(from + i));
      const scored = this.score(this.storeFor(Math.max(limit, USUAL_LIMIT) + SPARE_PLACES), some);
      for (const [i, found] of this.rank(scored, limit).entries()) take(found, from + i);
    }
  }

  private storeFor(neighbours: number): PartialStore {
    const { partial } = this;
    const serves = partial?.neighbours === neighbours && !partial.isFull;
    this.partial = serves ? partial : new PartialStore(this.index, neighbours, ROOM);
    this.partial.limitBuckets(MOST_IN_BUCKETS);
    return this.partial;
  }

  private score(partial: PartialStore, queries: Values[]): Scored[][] {
    const { store } = partial;
    const sources = [...this.index.state.sources.keys()];
    const own = queries.map((values) => store.add(partial.querySource, values));
    partial.loadNeeds(own, () => sources);
    const { finder } = partial.primitives();
    const found = own.map((query) =>
      Array.from(finder.candidates(query, sources), (record) => ({
        record,
        similarity: finder.similarity(query, record),
      })),
    );
    // Rules load more records, after which the primitives may be others.
    const barred = found.map((some, i) =>
      some.map(({ record }) => this.isBarred(partial, own[i], partial.numberOf(record))),
    );
    const { records, scorer } = partial.primitives();
    return own.map((query, i) =>
      found[i].map(({ record, similarity }, at) => ({
        number: partial.numberOf(record),
        source: records.sourceOf[record],
        logOdds: barred[i][at] ? HOPELESS : scorer.score(query, record),
        similarity,
        isSure:
          !barred[i][at] && (identical(records, query, record) || !!equalFields(records, this.rules, query, record)),
      })),
    );
  }

  /** Whether a rule keeps the query from any record of this one's entity. */
  private isBarred(partial: PartialStore, query: number, number: number): boolean {
    if (this.rules.apart.length === 0) return false;
    const members = this.index.db.all<[number]>(OF_ITS_ENTITY, number).flat();
    partial.load(members);
    const { records } = partial.store;
    return members.some((member) => partingRule(records, this.rules, query, partial.recordOf(member)) !== undefined);
  }
}
