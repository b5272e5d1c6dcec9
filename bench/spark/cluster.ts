/** Real Spark on this machine, on loopback only, for the benchmark and the integration tests. */
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { pythonWith } from "../support/python.ts";
import { projectPath, scratchFolder } from "../support/scratch.ts";

const LOOPBACK = "127.0.0.1";

/** Installs pyspark into a scratch environment, and sets the variables by which child processes find it. */
export async function installSpark(): Promise<void> {
  const python = await pythonWith("spark-venv", projectPath("bench/spark/requirements.txt"));
  const home = execFileSync(python, ["-c", "import pyspark; print(pyspark.__path__[0])"], { encoding: "utf8" }).trim();
  Object.assign(process.env, { SPARK_HOME: home, PYSPARK_PYTHON: python, SPARK_LOCAL_IP: LOOPBACK });
}

/** The flags that make `selfsame predict` run on this master, with these Spark settings. */
export function sparkFlags(master: string, settings: Record<string, string> = {}): string[] {
  const all = { "spark.ui.enabled": "false", "spark.driver.host": LOOPBACK, ...settings };
  const options = Object.entries(all).flatMap(([name, value]) => ["--spark-option", `--conf ${name}=${value}`]);
  return ["--engine", "spark", "--master", master, ...options];
}

export interface Standalone {
  master: string;
  /** The running processes that its workers started, directly or not. */
  processes(): { pid: number; command: string }[];
  stop(): Promise<void>;
}

/** Starts a master and two workers of one core each. */
export async function startStandalone(): Promise<Standalone> {
  const folder = mkdtempSync(join(scratchFolder("spark"), "cluster-"));
  const env = {
    ...process.env,
    SPARK_DAEMON_MEMORY: "256m",
    SPARK_DAEMON_JAVA_OPTS: "-Dspark.master.rest.enabled=false -XX:TieredStopAtLevel=1",
    SPARK_LOCAL_DIRS: folder,
  };
  const daemons: ReturnType<typeof spawn>[] = [];

  /** Resolves, once the daemon's log says that it is ready, with the master's address. */
  function start(name: string, ready: RegExp, ...args: string[]): Promise<string> {
    const words = [`org.apache.spark.deploy.${name}`, "--host", LOOPBACK, "--port", "0", "--webui-port", "0", ...args];
    const program = join(process.env.SPARK_HOME ?? "", "bin/spark-class");
    const daemon = spawn(program, words, { env, stdio: ["ignore", "ignore", "pipe"] });
    daemons.push(daemon);
    return new Promise((resolve, reject) => {
      createInterface(daemon.stderr).on("line", (line) => ready.test(line) && resolve(line.replace(/.* /, "")));
      daemon.on("error", reject).on("exit", (status) => reject(new Error(`Spark's ${name} ended with ${status}.`)));
    });
  }

  async function stop(): Promise<void> {
    const running = daemons.filter((daemon) => daemon.exitCode === null && daemon.kill());
    await Promise.all(running.map((daemon) => once(daemon, "exit")));
    rmSync(folder, { recursive: true, force: true });
  }

  function processes() {
    const lines = execFileSync("ps", ["-Awwo", "pid=,ppid=,args="], { encoding: "utf8" }).trim().split("\n");
    const all = lines.map((line) => {
      const [pid, parent, ...words] = line.trim().split(/\s+/);
      return { pid: Number(pid), parent: Number(parent), command: words.join(" ") };
    });
    const below = (pid?: number): typeof all =>
      all.filter(({ parent }) => parent === pid).flatMap((child) => [child, ...below(child.pid)]);
    return daemons.flatMap(({ pid }) => below(pid));
  }

  try {
    const master = await start("master.Master", /Starting Spark master at/);
    const worker = (name: string) =>
      start(
        "worker.Worker",
        /registered with master/,
        "--cores",
        "1",
        "--memory",
        "1g",
        "-d",
        join(folder, name),
        master,
      );
    await Promise.all([worker("first"), worker("second")]);
    return { master, processes, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
