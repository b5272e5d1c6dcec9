import { deserialize, serialize } from "node:v8";
import { Growing, joined, type Numbers, type NumbersType } from "../../collections/memory.ts";
import type { Model } from "../../matcher/model.ts";
import type { RunOptions } from "../../run.ts";
import { EVERYONE, type Frame, readFrame, writeFrame } from "./frames.ts";
import type { Job } from "./job.ts";
import { type Letters, LISTS, type List, type ListName, type Notices } from "./mail.ts";

const MOST_WARNINGS = 10;

/** One stage's work on one partition: what it was sent, and what it sends on. */
export class Task {
  readonly linking: boolean;
  readonly run: RunOptions;
  /** Frames that were read while looking for others. */
  private readonly waiting = new Map<string, Frame[]>();
  private ended = false;
  private readonly unsent: (() => void)[] = [];

  constructor(
    readonly job: Job,
    readonly model: Model,
    readonly partition: number,
    readonly partitions: number,
  ) {
    this.linking = job.sources.length === 2;
    let warnings = 0;
    const onWarning = (warning: string) => warnings++ < MOST_WARNINGS && this.announce("tally", { warning });
    this.run = { threads: 1, onWarning };
  }

  get threshold(): number {
    return this.job.threshold ?? this.model.summary.threshold;
  }

  /** The frames of a channel as they arrive, which is in no fixed order. */
  *frames(channel: string): Generator<Frame> {
    for (;;) {
      const frame = this.waiting.get(channel)?.shift();
      if (frame) yield frame;
      else if (!this.readOn()) return;
    }
  }

  /** Letters one at a time, for work whose result does not depend on their order. */
  *stream<Name extends keyof Letters>(channel: Name): Generator<{ from: number; letter: Letters[Name] }> {
    for (const { from, body } of this.frames(channel)) yield { from, letter: deserialize(body) };
  }

  /** All the letters of a channel, in order of sender. */
  letters<Name extends keyof Letters>(channel: Name): Letters[Name][] {
    return [...this.stream(channel)].sort((x, y) => x.from - y.from).map(({ letter }) => letter);
  }

  /** The letter that this partition sent itself in an earlier stage. */
  kept<Name extends keyof Letters>(channel: Name): Letters[Name] {
    const { done, value } = this.stream(channel).next();
    if (done) throw new Error(`Partition ${this.partition} did not get its ${channel} back.`);
    return value.letter;
  }

  /** In order of sender. Notices come first, up to a frame named "mail", so asking for them reads no letter. */
  notices<Name extends keyof Notices>(channel: Name): Notices[Name][] {
    while (!this.waiting.has("mail") && this.readOn());
    return (this.waiting.get(channel) ?? []).toSorted((x, y) => x.from - y.from).map(({ body }) => deserialize(body));
  }

  /** All the rows of a list that were sent here, in order of sender and then as they were added. */
  gather<Name extends ListName>(channel: Name): List<Name> {
    const frames = [...this.frames(channel)].sort((x, y) => x.from - y.from);
    const parts = frames.map(({ body }): Numbers[] => deserialize(body));
    const columns = Object.entries<NumbersType<Numbers>>(LISTS[channel]).map(([name, Type], column) => {
      const pieces = parts.map((part) => part[column]);
      return [name, joined(Type, pieces)];
    });
    const senders = frames.map(({ from }, i) => new Int32Array(parts[i][0].length).fill(from));
    const from = joined(Int32Array, senders);
    return { ...Object.fromEntries(columns), from, length: from.length };
  }

  send<Name extends keyof Letters>(channel: Name, to: number, letter: Letters[Name]): void {
    this.write(channel, to, serialize(letter));
  }

  /** Sends a letter to this same partition, for a later stage. */
  keep<Name extends keyof Letters>(channel: Name, letter: Letters[Name]): void {
    this.send(channel, this.partition, letter);
  }

  announce<Name extends keyof Notices>(channel: Name, notice: Notices[Name]): void {
    this.write(channel, EVERYONE, serialize(notice));
  }

  /** Gives the function that adds a row to a list, for some partition. The rows leave when the task finishes. */
  scatter(channel: ListName): (to: number, ...row: number[]) => void {
    const types = Object.values<NumbersType<Numbers>>(LISTS[channel]);
    const boxes = new Array<Growing<Numbers>[]>(this.partitions);
    this.unsent.push(() =>
      boxes.forEach((box, to) => {
        this.write(channel, to, serialize(box.map(({ items, length }) => items.subarray(0, length))));
      }),
    );
    return (to, ...row) => {
      boxes[to] ??= types.map((Type) => new Growing(Type, 16));
      const box = boxes[to];
      for (let i = 0; i < row.length; i++) box[i].push(row[i]);
    };
  }

  /** Sends bytes as they are, for the driver itself to use. */
  write(channel: string, to: number, body: Buffer): void {
    writeFrame(to, { channel, from: this.partition, body });
  }

  finish(): void {
    for (const send of this.unsent) send();
    while (this.readOn());
  }

  private readOn(): boolean {
    const frame = this.ended ? undefined : readFrame();
    this.ended = frame === undefined;
    if (!frame) return false;
    const queue = this.waiting.get(frame.channel);
    if (queue) queue.push(frame);
    else this.waiting.set(frame.channel, [frame]);
    return true;
  }
}
