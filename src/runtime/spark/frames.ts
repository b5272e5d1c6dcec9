/** The bytes between the driver and a worker: frames, each a header and a body. selfsame_stages.py reads the header too. */
import { readSync, writeSync } from "node:fs";

export interface Frame {
  channel: string;
  /** The partition that sent it. */
  from: number;
  body: Buffer;
}

/** Where a task's frames come from and go to. */
export interface Port {
  /** Gives nothing once the input has ended. */
  read(): Frame | undefined;
  write(to: number, frame: Frame): void;
}

/** In place of a partition: the driver, which shows the frame to every later task. */
export const EVERYONE = -1;

const [TO, FROM, LENGTH, CHANNEL, HEADER_BYTES] = [0, 4, 8, 12, 28];
const [STANDARD_INPUT, STANDARD_OUTPUT] = [0, 1];

function read(length: number): Buffer {
  const bytes = Buffer.allocUnsafeSlow(length);
  for (let at = 0; at < length; ) {
    const count = readSync(STANDARD_INPUT, bytes, at, length - at, null);
    if (count === 0) throw new Error("The worker's input was cut short.");
    at += count;
  }
  return bytes;
}

function write(bytes: Buffer): void {
  for (let at = 0; at < bytes.length; ) at += writeSync(STANDARD_OUTPUT, bytes, at);
}

/** The next frame, or nothing at the frame that marks the end. Input that ends without that mark is an error. */
function readFrame(): Frame | undefined {
  const header = read(HEADER_BYTES);
  const channel = header.toString("latin1", CHANNEL).replace(/\0+$/, "");
  if (channel === "end") return undefined;
  return { channel, from: header.readInt32LE(FROM), body: read(header.readUInt32LE(LENGTH)) };
}

function writeFrame(to: number, { channel, from, body }: Frame): void {
  const header = Buffer.alloc(HEADER_BYTES);
  header.writeInt32LE(to, TO);
  header.writeInt32LE(from, FROM);
  header.writeUInt32LE(body.length, LENGTH);
  header.write(channel, CHANNEL, "latin1");
  write(header);
  write(body);
}

export const STANDARD_STREAMS: Port = { read: readFrame, write: writeFrame };
