/** Finds and starts spark-submit, on any platform. */
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { InputError } from "../../errors.ts";
import { quoted } from "../../wording.ts";

/** A program in the `bin` of the installation that a variable names, or else on the PATH. */
function findProgram(name: string, home: string): string | undefined {
  const installation = process.env[home];
  const folders = installation ? [join(installation, "bin")] : (process.env.PATH ?? "").split(delimiter);
  // Windows lets a folder of the PATH stand in quotes.
  return folders.map((folder) => join(folder.replace(/^"(.*)"$/, "$1"), name)).find(existsSync);
}

function findSparkSubmit(onWindows: boolean): string {
  const program = findProgram(onWindows ? "spark-submit.cmd" : "spark-submit", "SPARK_HOME");
  if (program === undefined) {
    throw new InputError(
      `The Spark engine needs spark-submit, which is not ${process.env.SPARK_HOME ? "in SPARK_HOME" : "on the PATH"}.\n` +
        'Install Spark ("pip install pyspark") or set SPARK_HOME. Without --engine spark, nothing is needed.',
    );
  }
  if (findProgram(onWindows ? "java.exe" : "java", "JAVA_HOME") === undefined) {
    throw new InputError("Spark needs Java, which was not found.\nInstall Java 17 or later, or set JAVA_HOME.");
  }
  return program;
}

/** Spark's own batch files pass a word through cmd.exe again, inside quotes and out, so no escape would last. */
function cmdWord(word: string): string {
  const variable = [...word.matchAll(/%(?=(\w+)[%:])/g)].find(([, name]) => process.env[name] !== undefined);
  const mark = /["!^&|<>\r\n]/.exec(word)?.[0] ?? variable?.[0];
  // Java would take a backslash before the closing quote for its escape.
  if (mark === undefined) return `"${word.replace(/\\+$/, "$&$&")}"`;
  throw new InputError(
    `On Windows, spark-submit cannot be given ${quoted(word)}, which has ${quoted(mark)} in it.\n` +
      "Rename the file, or put the setting in spark-defaults.conf.",
  );
}

/** The program to start, and its arguments. On Windows spark-submit is a batch file, which only cmd.exe can run. */
export function sparkSubmitCall(args: string[], platform = process.platform): [string, string[]] {
  const program = findSparkSubmit(platform === "win32");
  if (platform !== "win32") return [program, args];
  return [process.env.ComSpec ?? "cmd.exe", ["/d", "/s", "/c", `"${[program, ...args].map(cmdWord).join(" ")}"`]];
}

export function startSparkSubmit(args: string[]) {
  // Python would leave compiled files in the installed package.
  const env = { ...process.env, PYTHONDONTWRITEBYTECODE: "1" };
  return spawn(...sparkSubmitCall(args), { env, stdio: ["ignore", "pipe", "inherit"], windowsVerbatimArguments: true });
}
