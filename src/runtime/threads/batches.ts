/** A stage's items, in batches that each thread takes for itself, so that none waits for another to hand them out. */
export interface Batches {
  items: number;
  /** Items to a batch. */
  batch: number;
  /** One shared number: how many batches have been taken. */
  taken: Int32Array;
}

export function nextBatch({ items, batch, taken }: Batches) {
  const index = Atomics.add(taken, 0, 1);
  const from = index * batch;
  return from < items ? { index, from, to: Math.min(items, from + batch) } : undefined;
}
