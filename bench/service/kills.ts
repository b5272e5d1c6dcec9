import { setTimeout as sleep } from "node:timers/promises";
import { EntityIndex } from "../../src/index.ts";
import { Random } from "../made-up/random.ts";
import type { Row } from "../made-up/table.ts";
import { dealer } from "./load.ts";
import { startService } from "./service.ts";

const TOKEN = "made-up-token";
const WRITERS = 4;
/** A kill comes within this many times what the first write took, so that others fit in on a machine of any speed. */
const LATEST = 3;

/**
 * Kills a service again and again while clients write to it, each time starting it on what the last one left. Then it
 * reads back every acknowledged record, whose values must be those that were sent.
 */
export async function killWhileWriting(file: string, source: string, rows: Row[], kills: number) {
  const [random, deal] = [new Random(kills), dealer(rows)];
  const acknowledged = new Map<string, Row>();
  let sent = 0;
  for (let kill = 0; kill < kills; kill++) {
    const service = await startService(file, ["--write"], TOKEN);
    async function write(): Promise<boolean> {
      const [id, [row]] = [`k${sent++}`, deal(1)];
      const answer = await service.call(`/records/${source}/${id}`, { method: "PUT", body: row }).catch(() => {});
      if (answer && answer.status !== 200) throw new Error(`The service answered ${answer.status}: ${answer.text}`);
      if (answer) acknowledged.set(id, row);
      return answer !== undefined;
    }
    const started = performance.now();
    await write();
    const delay = random.next() * LATEST * (performance.now() - started);
    const writers = Array.from({ length: WRITERS }, async () => {
      while (await write());
    });
    await Promise.all([...writers, sleep(delay).then(() => service.stop("SIGKILL"))]);
  }

  const index = await EntityIndex.open(file, { readOnly: true });
  let lost = 0;
  for (const [id, row] of acknowledged) {
    const entityId = await index.entityOf({ source, id });
    const entity = entityId === undefined ? undefined : await index.entity(entityId);
    const stored = entity?.records.find((record) => record.id === id)?.record;
    if (!Object.entries(row).every(([column, value]) => stored?.[column] === value)) lost++;
  }
  await index.close();
  return { acknowledged: acknowledged.size, lost };
}
