import { deserialize, serialize } from "node:v8";
import { joined, type Numbers, type NumbersType } from "../../collections/memory.ts";
import { groupBy, membersOf } from "../../collections/sorting.ts";
import type { Model } from "../../model/model.ts";
import type { RunOptions } from "../../run.ts";
import type { Plan } from "../../schema/field.ts";
import { layoutOf } from "../../table/dataset.ts";
import { EVERYONE, type Frame, type Port } from "./frames.ts";
import type { Job } from "./job.ts";
import { LISTS, type List, type ListName, type Messages, type Notices } from "./messages.ts";
import { Numbering, pick } from "./numbering.ts";

/** Of one task. A fault in every row would otherwise flood the driver. */
const MOST_WARNINGS = 10;

/** Low, so that a group holds the matches that a draft is unsure of, and the look-alikes to learn from. */
const DRAFT_THRESHOLD = 0.1;

/** What a worker is told first. */
export interface Assignment {
  job: Job;
  stage: string;
  partition: number;
  partitions: number;
  /** Where the files that were shipped with the job lie on this machine. */
  files: Job["files"];
}

/** One stage's work on one partition: what it was sent, and what it sends on. */
export class Task {
  readonly job: Job;
  readonly partition: number;
  readonly partitions: number;
  readonly files: Job["files"];
  readonly run: RunOptions;
  /** Frames that were read while looking for others. */
  private readonly waiting = new Map<string, Frame[]>();
  private ended = false;
  private knownNumbering?: Numbering;

  constructor(
    { job, partition, partitions, files }: Assignment,
    private knownModel: Model | undefined,
    private readonly port: Port,
  ) {
    [this.job, this.partition, this.partitions, this.files] = [job, partition, partitions, files];
    let warnings = 0;
    const onWarning = (warning: string) => warnings++ < MOST_WARNINGS && this.announce("warning", warning);
    this.run = { threads: 1, onWarning };
  }

  /** The one that was shipped, or else the latest that the job has trained. */
  get model(): Model {
    this.knownModel ??= this.notices("trained")[0].model;
    return this.knownModel;
  }

  /** The model's, with its columns listed for the job's tables. */
  get plan(): Plan {
    return this.notices("survey")[0].plan;
  }

  /** Whether this pass only serves to sample the tables. */
  get isDraft(): boolean {
    return this.notices("trained").at(0)?.isDraft ?? false;
  }

  get threshold(): number {
    return this.isDraft ? DRAFT_THRESHOLD : (this.job.threshold ?? this.model.summary.threshold);
  }

  /** For each source, whether its records may match each other. */
  get within(): boolean[] {
    return layoutOf(this.job.sources.length, this.job.within).within;
  }

  /** Of the records, once they are stored. */
  get numbering(): Numbering {
    this.knownNumbering ??= new Numbering(this.notices("sizes"));
    return this.knownNumbering;
  }

  /** The frames of a channel as they arrive, which is in no fixed order. */
  *frames(channel: string): Generator<Frame> {
    for (;;) {
      const frame = this.waiting.get(channel)?.shift();
      if (frame) yield frame;
      else if (!this.readOn()) return;
    }
  }

  /** All the messages of a channel, in order of sender. */
  receive<Name extends keyof Messages>(channel: Name): (Messages[Name] & { from: number })[] {
    return this.inOrder(channel).map(({ from, body }) => ({ ...deserialize(body), from }));
  }

  /** The message that this partition sent itself in an earlier stage. */
  kept<Name extends keyof Messages>(channel: Name): Messages[Name] {
    const [message] = this.receive(channel);
    if (!message) throw new Error(`Partition ${this.partition} did not get its ${channel} back.`);
    return message;
  }

  /** In order of sender. Notices come first, up to a frame named "messages", so asking for them reads no message. */
  notices<Name extends keyof Notices>(channel: Name): Notices[Name][] {
    while (!this.waiting.has("messages") && this.readOn());
    return (this.waiting.get(channel) ?? []).toSorted((x, y) => x.from - y.from).map(({ body }) => deserialize(body));
  }

  /** All the rows of a list that were sent here, each with its sender, in order of sender and then as they were sent. */
  gather<Name extends ListName>(channel: Name): List<Name> & { from: Int32Array; length: number } {
    const frames = this.inOrder(channel);
    const parts = frames.map(({ body }): Numbers[] => deserialize(body));
    const columns = Object.entries<NumbersType<Numbers>>(LISTS[channel]).map(([name, Type], column) => {
      const pieces = parts.map((part) => part[column]);
      return [name, joined(Type, pieces)];
    });
    const senders = frames.map(({ from }, i) => new Int32Array(parts[i][0].length).fill(from));
    const from = joined(Int32Array, senders);
    return { ...Object.fromEntries(columns), from, length: from.length };
  }

  send<Name extends keyof Messages>(channel: Name, to: number, message: Messages[Name]): void {
    this.write(channel, to, serialize(message));
  }

  /** Sends a message to this same partition, for a later stage. */
  keep<Name extends keyof Messages>(channel: Name, message: Messages[Name]): void {
    this.send(channel, this.partition, message);
  }

  announce<Name extends keyof Notices>(channel: Name, notice: Notices[Name]): void {
    this.write(channel, EVERYONE, serialize(notice));
  }

  /** The numbers 0..count by partition, leaving out the partitions that get none. An item for -1 goes nowhere. */
  *split(count: number, partitionOf: (item: number) => number): Generator<{ to: number; items: Int32Array }> {
    const grouped = groupBy(count, this.partitions, partitionOf);
    for (let to = 0; to < this.partitions; to++) {
      const items = membersOf(grouped, to);
      if (items.length > 0) yield { to, items };
    }
  }

  /** Sends each row of a list to its own partition. */
  scatter<Name extends ListName>(channel: Name, list: List<Name>, partitionOf: (row: number) => number): void {
    const [first] = Object.keys(LISTS[channel]);
    const { length } = (list as Record<string, Numbers>)[first];
    for (const { to, items } of this.split(length, partitionOf)) this.sendRows(channel, to, list, items);
  }

  sendRows<Name extends ListName>(channel: Name, to: number, list: List<Name>, rows: Int32Array): void {
    if (rows.length === 0) return;
    const columns = Object.keys(LISTS[channel]).map((name) => pick((list as Record<string, Numbers>)[name], rows));
    this.write(channel, to, serialize(columns));
  }

  /** The sum of what the partitions counted. */
  total(channel: "cutCount" | "candidateCount" | "matchCount" | "doubtfulCount"): number {
    return this.notices(channel).reduce((sum, count) => sum + count, 0);
  }

  /** Sends bytes as they are, for the driver itself to use. */
  write(channel: string, to: number, body: Buffer): void {
    this.port.write(to, { channel, from: this.partition, body });
  }

  /** Reads what is left, since input that was cut short must fail the task. */
  finish(): void {
    while (this.readOn());
  }

  private inOrder(channel: string): Frame[] {
    return [...this.frames(channel)].sort((x, y) => x.from - y.from);
  }

  private readOn(): boolean {
    const frame = this.ended ? undefined : this.port.read();
    this.ended = frame === undefined;
    if (!frame) return false;
    const queue = this.waiting.get(frame.channel);
    if (queue) queue.push(frame);
    else this.waiting.set(frame.channel, [frame]);
    return true;
  }
}
