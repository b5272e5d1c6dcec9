/** Starts the driver through spark-submit, and listens to it. */
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { InputError } from "../../errors.ts";
import type { Model } from "../../model/model.ts";
import type { Job, Summary } from "./job.ts";
import { startSparkSubmit } from "./programs.ts";

const bundled = (name: string) => createRequire(import.meta.url).resolve(`#dist/${name}`);

const DRIVER_MODULES = ["spark-driver/selfsame_files.py", "spark-driver/selfsame_stages.py"];

/** Spark splits its lists of files at commas, and expands patterns in them, however they are escaped. */
function asShipped(path: string): string {
  const mark = /[,#*?[\]{}]/.exec(resolve(path))?.[0];
  if (mark === undefined) return pathToFileURL(path).href;
  throw new InputError(`Spark cannot ship ${resolve(path)}, whose path has "${mark}" in it.\nRename it or move it.`);
}

/** YARN deletes "}}" from arguments (SPARK-17814), and Windows' shell reads quotes, so the job has no punctuation. */
const encoded = (job: Job) => gzipSync(JSON.stringify(job)).toString("base64url");

/** A job, and how to start it. */
export interface Submission {
  job: Job;
  /** The paths of the job's `files`. */
  shipped: string[];
  master?: string;
  options?: string[];
}

/** What spark-submit is given. An option may carry its value after a space, as in "--executor-memory 2g". */
export function submitArguments({ job, shipped: paths, master, options = [] }: Submission): string[] {
  const given = options.flatMap((option) => /^(--[\w-]+)[\s=]+(.*)$/s.exec(option.trim())?.slice(1) ?? option);
  const shipped = {
    "--py-files": DRIVER_MODULES.map(bundled),
    "--files": [bundled("spark-worker.mjs"), ...paths],
  };
  // Only the last list of each kind counts, so the user's files join ours.
  const lists = Object.entries(shipped).flatMap(([flag, ours]) => {
    const theirs = given.filter((_, at) => given[at - 1] === flag);
    return [flag, [...ours.map(asShipped), ...theirs].join(",")];
  });
  return [
    ...(master === undefined ? [] : ["--master", master]),
    ...["--name", "selfsame", "--conf", "spark.log.level=WARN"],
    ...given.filter((word, at) => !(word in shipped || given[at - 1] in shipped)),
    ...[...lists, bundled("spark-driver/driver.py"), encoded(job)],
  ];
}

/** What a finished job says. Only `match` has a model. */
export interface Reports {
  summary: Summary;
  model?: Model;
}

/** Errors of the system are reported without a stack trace. */
const failure = (message: string) => Object.assign(new Error(message), { syscall: "spawn" });

/** Runs spark-submit to its end, and gives what the driver was heard to report. */
async function listen(submission: Submission, onLine: (line: string) => void): Promise<Reports | undefined> {
  const child = startSparkSubmit(submitArguments(submission));
  const passOn = (signal: NodeJS.Signals) => child.kill(signal);
  process.on("SIGINT", passOn).on("SIGTERM", passOn);
  const heard: Partial<Reports> & { refusal?: string } = {};
  createInterface(child.stdout).on("line", (line) => {
    const [, kind, json] = /^selfsame: (summary|model|refusal) (.*)$/.exec(line) ?? [];
    if (kind) Object.assign(heard, { [kind]: JSON.parse(json) });
    else onLine(line);
  });
  const [status, signal] = await once(child, "close").finally(() =>
    process.off("SIGINT", passOn).off("SIGTERM", passOn),
  );
  const { summary, model, refusal } = heard;
  if (refusal !== undefined) throw new InputError(refusal);
  if (status === 0) return summary && { summary, model };
  throw failure(`The Spark job failed: spark-submit ended with ${status ?? signal}.\nSpark's own messages are above.`);
}

/**
 * Runs the job, and gives nothing if the options say not to wait for it. A driver inside the cluster cannot be heard,
 * and on Kubernetes spark-submit ends with 0 even if it failed (SPARK-26365), so a second one here reads what it wrote.
 */
export async function submit(submission: Submission, onLine: (line: string) => void): Promise<Reports | undefined> {
  const { options = [] } = submission;
  const job = { ...submission.job, token: randomUUID() };
  const heard = await listen({ ...submission, job }, onLine);
  if (heard || options.some((option) => /\.waitAppCompletion=false\s*$/i.test(option))) return heard;

  // Of two options of one name, the later counts. The others may be needed to reach the file system.
  const here = [...options, "--master local[1]", "--deploy-mode client"];
  const written = await listen({ ...submission, job: { ...job, check: true }, options: here }, onLine);
  if (written) return written;
  throw failure(
    `The Spark job did not finish: spark-submit ended with 0, but ${job.out} has no _SUCCESS of this job.\n` +
      "The driver's log in the cluster says why. To submit without waiting, set waitAppCompletion=false with --spark-option.",
  );
}
