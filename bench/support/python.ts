import { readFileSync } from "node:fs";
import { join } from "node:path";
import { runProcess } from "./process.ts";
import { cached } from "./scratch.ts";

/** The interpreter of a scratch environment that holds the packages of a requirements file. */
export async function pythonWith(name: string, requirements: string): Promise<string> {
  const folder = await cached(name, readFileSync(requirements, "utf8"), async (empty) => {
    await runProcess(["python3", "-m", "venv", empty]);
    await runProcess([join(empty, "bin/python"), "-m", "pip", "install", "--quiet", "-r", requirements]);
  });
  return join(folder, "bin/python");
}
