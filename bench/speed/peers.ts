import { join } from "node:path";
import { runProcess } from "../support/process.ts";
import { pythonWith } from "../support/python.ts";
import { cached, fingerprint, projectPath } from "../support/scratch.ts";

export type Peer = "splink" | "dedupe";

/** The command that runs one of the scripts in bench/peers. */
export async function peerCommand(script: string, ...args: string[]): Promise<string[]> {
  const python = await pythonWith("venv", projectPath("bench/peers/requirements.txt"));
  return [python, projectPath("bench/peers", `${script}.py`), ...args];
}

/** Changes whenever a peer's release, settings or script does. */
export function peerVersion(peer: Peer): string {
  return fingerprint("bench/peers", new RegExp(`${peer}|^(tables|tuning|requirements)\\.`));
}

/** Thrown when a peer passes the time limit. */
export class OverLimit extends Error {}

/** The file of matches that a peer finds in a task's test half, after learning from its training half. */
export async function peerMatches(peer: Peer, task: string, folder: string, limit: number): Promise<string> {
  const [train, test] = [join(folder, "train"), join(folder, "test")];
  const results = await cached(`public/${peer}-${task}`, peerVersion(peer), async (empty) => {
    const [model, out] = [join(empty, "model.json"), join(empty, "found.csv")];
    const steps = {
      splink: [
        ["train", task, train, model],
        ["predict", task, test, model, out],
      ],
      dedupe: [[task, train, test, out]],
    };
    let secondsLeft = limit;
    for (const args of steps[peer]) {
      const run = await runProcess(await peerCommand(`run_${peer}`, ...args), secondsLeft);
      if (run.timedOut) throw new OverLimit();
      secondsLeft -= run.seconds;
    }
  });
  return join(results, "found.csv");
}
