/** Starts the driver through spark-submit, and listens to it. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { InputError } from "../../errors.ts";
import type { Job, Summary } from "./job.ts";

const bundled = (name: string) => createRequire(import.meta.url).resolve(`#dist/${name}`);

const DRIVER_MODULES = ["spark-driver/selfsame_files.py", "spark-driver/selfsame_stages.py"];

/** Spark splits its lists of files at commas, and expands patterns in them, however they are escaped. */
function asShipped(path: string): string {
  const mark = /[,#*?[\]{}]/.exec(resolve(path))?.[0];
  if (mark === undefined) return pathToFileURL(path).href;
  throw new InputError(`Spark cannot ship ${resolve(path)}, whose path has "${mark}" in it.\nRename it or move it.`);
}

/** A program in the `bin` of the installation that a variable names, or else on the PATH. */
function findProgram(name: string, home: string): string | undefined {
  const installation = process.env[home];
  const folders = installation ? [join(installation, "bin")] : (process.env.PATH ?? "").split(delimiter);
  return folders.map((folder) => join(folder, name)).find(existsSync);
}

/** YARN deletes "}}" from arguments (SPARK-17814), and Windows' shell reads quotes, so the job has no punctuation. */
const encoded = (job: Job) => gzipSync(JSON.stringify(job)).toString("base64url");

/** What spark-submit is given. An option may carry its value after a space, as in "--executor-memory 2g". */
export function submitArguments(job: Job, modelPath: string, master?: string, options: string[] = []): string[] {
  const given = options.flatMap((option) => /^(--[\w-]+)[\s=]+(.*)$/s.exec(option.trim())?.slice(1) ?? option);
  const shipped = {
    "--py-files": DRIVER_MODULES.map(bundled),
    "--files": [bundled("spark-worker.mjs"), modelPath],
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

/** The words as one line for a POSIX shell. */
export function shellLine(words: string[]): string {
  return words.map((word) => (/^[\w./:=,@%+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`)).join(" ");
}

function findSparkSubmit(): string {
  const program = findProgram("spark-submit", "SPARK_HOME");
  if (program === undefined) {
    throw new InputError(
      `The Spark engine needs spark-submit, which is not ${process.env.SPARK_HOME ? "in SPARK_HOME" : "on the PATH"}.\n` +
        'Install Spark ("pip install pyspark") or set SPARK_HOME. Without --engine spark, nothing is needed.',
    );
  }
  if (findProgram("java", "JAVA_HOME") === undefined) {
    throw new InputError("Spark needs Java, which was not found.\nInstall Java 17 or later, or set JAVA_HOME.");
  }
  return program;
}

/** Runs the job to its end. A driver that runs inside the cluster cannot be heard, and so gives no summary. */
export async function submit(args: string[], onLine: (line: string) => void): Promise<Summary | undefined> {
  // Python would leave compiled files in the installed package.
  const env = { ...process.env, PYTHONDONTWRITEBYTECODE: "1" };
  const child = spawn(findSparkSubmit(), args, { env, stdio: ["ignore", "pipe", "inherit"] });
  const passOn = (signal: NodeJS.Signals) => child.kill(signal);
  process.on("SIGINT", passOn).on("SIGTERM", passOn);
  const heard = new Map<string, string>();
  createInterface(child.stdout).on("line", (line) => {
    const [, kind, json] = /^selfsame: (summary|refusal) (.*)$/.exec(line) ?? [];
    if (kind) heard.set(kind, json);
    else onLine(line);
  });
  const [status, signal] = await once(child, "close").finally(() =>
    process.off("SIGINT", passOn).off("SIGTERM", passOn),
  );
  const [summary, refusal] = [heard.get("summary"), heard.get("refusal")];
  if (refusal !== undefined) throw new InputError(JSON.parse(refusal));
  if (status === 0) return summary === undefined ? undefined : JSON.parse(summary);
  const message = `The Spark job failed: spark-submit ended with ${status ?? signal}.\nSpark's own messages are above.`;
  // Errors of the system are reported without a stack trace.
  throw Object.assign(new Error(message), { syscall: "spawn" });
}
