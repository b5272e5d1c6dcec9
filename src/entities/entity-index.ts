import { InputError } from "../errors.ts";
import type { Extensions } from "../extensions.ts";
import type { LabelsInput } from "../labels/labels.ts";
import type { Matcher } from "../matcher.ts";
import type { Model } from "../model/model.ts";
import { checkOptions, type Names } from "../options.ts";
import type { RunOptions } from "../run.ts";
import { withThreads } from "../runtime/threads/threads.ts";
import type { Config } from "../schema/config.ts";
import type { Runner } from "../stage.ts";
import { type TableInput, toSheet } from "../table/table.ts";
import { addTables, isRebuildDue, rebuild, useModel } from "./add.ts";
import type { RecordKey } from "./directory.ts";
import type { Edit } from "./edits.ts";
import { type Change, readChanges } from "./feed.ts";
import type { SourceOptions } from "./input/source.ts";
import type { Incoming } from "./input/store-table.ts";
import { judge, type VerdictChange } from "./judge.ts";
import { type Entity, entityOfRecord, readEntity } from "./read/entities.ts";
import { Lookup, USUAL_LIMIT } from "./read/lookup.ts";
import type { Candidate } from "./read/rank.ts";
import { removeIds } from "./remove.ts";
import { hasModel, type Modelled, rowCount, type Snapshot } from "./state.ts";
import type { Transactions } from "./transactions.ts";
import { listVerdicts, type Verdict } from "./verdicts.ts";

export interface IndexOptions {
  /** The model for a new index. Without one, `add` learns it, and again as rows come. An index that has records keeps its own. */
  matcher?: Matcher;
  /** Your own functions, if the index's model uses any and no `matcher` brings them. */
  extensions?: Extensions;
  /** The file must exist, and nothing can change it. */
  readOnly?: boolean;
  /** How many seconds a write waits for another program's. 10 by default. */
  wait?: number;
  /** @internal Refuse to make the file. */
  mustExist?: boolean;
  /** @internal Leave it to the first add to make the file and to bring the model, so that a failed one leaves nothing. */
  deferred?: boolean;
}

export interface AddOptions extends SourceOptions {
  /** The source is free of duplicates, as a reference list is, so none are sought in it. Its first add settles this. */
  distinct?: boolean;
  /** The rows are the whole of their source, so its records that they lack are removed. */
  snapshot?: boolean;
  /** Go on with a snapshot that removes or replaces most of the source's records, which is otherwise refused. */
  force?: boolean;
  /** Verdicts on pairs of ids, which hold through later changes. A first add with no model also learns from them. */
  labels?: LabelsInput;
  /** The fields to compare, for a first add with no model. Inferred by default. */
  config?: Config;
}

/** What an index holds. */
export interface IndexSummary {
  records: number;
  entities: number;
  /** The feed's latest number, to pass as `since` next time. */
  sequence: number;
  /** Whether it has grown so far past its model that it should be rebuilt. */
  rebuildDue: boolean;
}

/** What one write did. Its changes are those of the feed after `since`, up to `sequence`. */
export interface IndexUpdate extends IndexSummary {
  added: number;
  updated: number;
  unchanged: number;
  removed: number;
  since: number;
}

/** An update, and the records that it was of. */
export interface Edited {
  update: IndexUpdate;
  edits: Edit[];
}

type Done = Partial<IndexUpdate> & { edits?: Edit[] };

const OPEN_OPTIONS: Names<Omit<IndexOptions, "mustExist" | "deferred">> = {
  matcher: true,
  extensions: true,
  readOnly: true,
  wait: true,
};
const SOURCE_OPTIONS: Names<Omit<SourceOptions, "fileName">> = { source: true, id: true, rowIds: true, dryRun: true };
const ADD_OPTIONS: Names<Omit<AddOptions, "fileName">> = {
  ...SOURCE_OPTIONS,
  distinct: true,
  snapshot: true,
  force: true,
  labels: true,
  config: true,
};

/** Blocking keeps no more neighbours than this. */
const MOST_CANDIDATES = 60;

function checkCount(name: string, count: number, least: number, most = Number.MAX_SAFE_INTEGER): number {
  if (Number.isInteger(count) && count >= least && count <= most) return count;
  const range = most === Number.MAX_SAFE_INTEGER ? "up" : `to ${most}`;
  throw new InputError(`The ${name} must be a whole number from ${least} ${range}, not ${count}.`);
}

export function summaryOf(index: Snapshot): IndexSummary {
  const { state } = index;
  const { entities, last } = state;
  return { records: rowCount(state), entities, sequence: last.change, rebuildDue: isRebuildDue(index) };
}

/** Records and their entities in one SQLite file, which can be looked up and changed while entities keep their ids. */
export class EntityIndex {
  private lookups?: Lookup;

  private constructor(
    /** @internal */ readonly file: Transactions,
    private readonly extensions?: Extensions,
  ) {}

  /** Opens a file, and makes it if it is not there. ":memory:" makes an index that lasts until it is closed. */
  static async open(path: string, options: IndexOptions = {}): Promise<EntityIndex> {
    const { mustExist, deferred, ...given } = options;
    checkOptions(given, OPEN_OPTIONS, { name: "EntityIndex.open", writes: true });
    const { matcher, extensions = matcher?.extensions, readOnly, wait } = given;
    if (typeof path !== "string" || path === "") throw new InputError('An index needs a path, or ":memory:".');
    if (wait !== undefined && !(wait >= 0)) throw new InputError(`The wait must be 0 or more seconds, not ${wait}.`);
    const { Transactions } = await import("./transactions.ts");
    const mode = readOnly ? "read" : mustExist ? "write" : "create";
    const file = new Transactions(path, { mode, seconds: wait, extensions });
    if (deferred) return new EntityIndex(file, extensions);
    try {
      // Each reads the stored model, so that a fault in it shows now.
      if (matcher) await useModel(file, matcher.model, readOnly);
      else await (file.isNew ? file.write({}, async () => {}) : file.read(() => {}));
    } catch (error) {
      await file.close();
      throw error;
    }
    return new EntityIndex(file, extensions);
  }

  /** Adds rows in one transaction. A known source and id is an update, and a row that is there already changes nothing. */
  async add(rows: TableInput, options: AddOptions = {}, run: RunOptions = {}): Promise<IndexUpdate> {
    checkOptions(options, ADD_OPTIONS, { name: "add", run, writes: true });
    const { source, id, rowIds, distinct, snapshot, force, labels, config, dryRun } = options;
    const incoming = { source, id, rowIds, distinct, snapshot, force, table: rows };
    return (await this.addTables([incoming], { labels, config, dryRun }, run)).update;
  }

  /** @internal As `add`, for several tables in one transaction. */
  addTables(tables: Incoming[], options: AddOptions & { model?: Model }, run: RunOptions): Promise<Edited> {
    return this.change(run, (index, runner) => addTables(index, tables, options, runner), options.dryRun);
  }

  /** Removes records, by their ids or by a table that has them, and erases them from the file. */
  async remove(
    ids: readonly (string | number)[] | TableInput,
    options: SourceOptions = {},
    run: RunOptions = {},
  ): Promise<IndexUpdate> {
    checkOptions(options, SOURCE_OPTIONS, { name: "remove", run, writes: true });
    return (await this.removeNamed(ids, options, run)).update;
  }

  /** @internal As `remove`, and says which records went. */
  removeNamed(
    ids: readonly (string | number)[] | TableInput,
    options: SourceOptions,
    run: RunOptions,
  ): Promise<Edited> {
    return this.change(run, (index) => removeIds(index, ids, options, run), options.dryRun);
  }

  /** Resolves everything afresh, with another model if one is given, and keeps the ids that it can. */
  async rebuild(options: { matcher?: Matcher } = {}, run: RunOptions = {}): Promise<IndexUpdate> {
    checkOptions(options, { matcher: true }, { name: "rebuild", run, writes: true });
    return (await this.change(run, (index, runner) => rebuild(index, options.matcher?.model, runner))).update;
  }

  /** Stores verdicts, each in place of any earlier one on its pair, or with a `match` of null withdraws them. Entities follow. */
  async judge(verdicts: readonly VerdictChange[], run: RunOptions = {}): Promise<IndexUpdate> {
    checkOptions(undefined, {}, { name: "judge", run });
    return (await this.change(run, (index, runner) => judge(index, verdicts, runner.run))).update;
  }

  /** Every verdict that is stored. */
  verdicts(): Promise<Verdict[]> {
    return this.file.read(listVerdicts);
  }

  /** Up to `limit` entities (5 by default) that a record may belong to, the best first. It may have only some columns. */
  async lookup(query: object, options: { limit?: number } = {}, run: RunOptions = {}): Promise<Candidate[]> {
    return (await this.lookupAll([query], options, run))[0];
  }

  /** As `lookup`, for each of many records. */
  async lookupAll(queries: TableInput, options: { limit?: number } = {}, run: RunOptions = {}): Promise<Candidate[][]> {
    checkOptions(options, { limit: true }, { name: "A lookup", run });
    const results: Candidate[][] = [];
    await this.eachLookup(queries, options.limit, run, (candidates) => results.push(candidates));
    return results;
  }

  /** @internal Hands over the candidates of each query in turn, and keeps none. */
  async eachLookup(
    queries: TableInput,
    limit = USUAL_LIMIT,
    run: RunOptions,
    take: (found: Candidate[], query: number) => void,
  ) {
    checkCount("limit", limit, 1, MOST_CANDIDATES);
    const sheet = toSheet(queries, "the query");
    await this.file.read(async (index) => {
      if (!hasModel(index) || rowCount(index.state) === 0) {
        for (let query = 0; query < sheet.size; query++) take([], query);
        return;
      }
      if (this.lookups?.index !== index) this.lookups = new Lookup(index);
      await this.lookups.find(sheet, limit, run, take);
    });
  }

  /** An entity with its records. An id that was merged away gives the entity that it went into. */
  entity(id: number): Promise<Entity | undefined> {
    return this.withModel((index) => readEntity(index, Number(id)));
  }

  /** The id of the entity that a record is in. */
  entityOf(record: RecordKey): Promise<number | undefined> {
    return this.file.read((index) => entityOfRecord(index, record));
  }

  /** A page of the feed: up to `limit` changes (1,000 by default) after the sequence number `since`. */
  async changes(options: { since?: number; limit?: number } = {}): Promise<Change[]> {
    checkOptions(options, { since: true, limit: true }, { name: "changes" });
    const { since = 0, limit = 1000 } = options;
    return this.file.read((index) =>
      readChanges(index, checkCount("sequence number", since, 0), checkCount("limit", limit, 1)),
    );
  }

  summary(): Promise<IndexSummary> {
    return this.file.read(summaryOf);
  }

  /** @internal The sources, and the fields that the model compares, with the columns that feed each. */
  describe() {
    return this.file.read(({ state, model }) => ({
      threshold: model?.summary.threshold,
      sources: state.sources.map(({ name, within, idColumn, columns, rows }) => ({
        name,
        distinct: !within,
        idColumn,
        columns: columns.map((column) => column.name),
        records: rows,
      })),
      fields: (model?.plan.fields ?? []).map(({ name, type, part }, field) => {
        const read = state.sources.flatMap(({ reading }) => reading?.[field].columns ?? []);
        return { name, type, part, columns: [...new Set(read.map(({ column }) => column))] };
      }),
      /** The fields that could name a record, from the likeliest. */
      titles: model?.plan.titles ?? [],
    }));
  }

  /** Lets the work in hand finish, and frees the file. */
  async close(): Promise<void> {
    await this.file.close();
    this.lookups = undefined;
  }

  private withModel<T>(use: (index: Modelled) => T): Promise<T | undefined> {
    return this.file.read((index) => (hasModel(index) ? use(index) : undefined));
  }

  /** @internal One transaction. */
  change(run: RunOptions, work: (index: Snapshot, runner: Runner) => Promise<Done>, dryRun?: boolean) {
    const write = async (index: Snapshot): Promise<Edited> => {
      const since = index.state.last.change;
      const { edits = [], ...done } = await withThreads(run, this.extensions, (runner) => work(index, runner));
      return { edits, update: { added: 0, updated: 0, unchanged: 0, removed: 0, ...done, since, ...summaryOf(index) } };
    };
    return this.file.write(run, write, dryRun);
  }
}
