/** Together these bound the service's memory, and how long an accepted request can wait. */
export const LIMITS = {
  /** A full batch of wide records fits. */
  bodyBytes: 1 << 20,
  /** Records, queries or ids in one request: some tenths of a second of work. */
  batch: 1000,
  /** Several times what a pool of clients keeps open, so that only a real overload is refused. */
  reads: 128,
  /** Writes go one at a time, each with a sync of the disk, so a longer queue would only wait longer. */
  writes: 64,
  /** Records that wait to be looked up: a few seconds of work. */
  queuedRecords: 8000,
  /** Each costs memory even while it is idle. */
  connections: 4096,
  /** How long a client may take to send its request, or stall in reading the answer. */
  seconds: 30,
  /** Blocking keeps no more neighbours than this. */
  candidates: 60,
  /** Lines in a page of the feed. */
  changes: 1000,
};
