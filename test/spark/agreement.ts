import { expect } from "vitest";
import { sortedRows } from "../../bench/spark/agreement.ts";
import { jobIn, runJob } from "./stand-in.ts";

export function csv(rows, delimiter = ",", lineEnd = "\n") {
  const line = (cells) => cells.map((cell) => `"${String(cell).replaceAll('"', '""')}"`).join(delimiter) + lineEnd;
  return line(Object.keys(rows[0])) + rows.map((row) => line(Object.values(row))).join("");
}

export function jobOf(here, ...words) {
  const job = jobIn(
    here.ok(...words, "--engine", "spark", "--out", "out", "--merged", "merged", "--print-command").stdout,
  );
  // Nothing is shipped here, so the files are read where they lie.
  for (const role of Object.keys(job.files)) job.files[role] = words[words.indexOf(`--${role}`) + 1];
  return job;
}

/** Runs the command on one machine and in partitions, and expects the same files and figures. */
export async function expectAgreement(here, partitionCounts: number[], ...words: string[]) {
  const { stdout, stderr } = here.ok(
    ...words,
    "--json",
    "--out",
    "matches.csv",
    "--clusters",
    "clusters.csv",
    "--merged",
    "merged.csv",
  );
  const figures = JSON.parse(stdout);
  expect(figures.matches).toBeGreaterThan(30);
  const job = jobOf(here, ...words);
  const results = [];
  for (const partitions of partitionCounts) {
    const result = await runJob(job, here.folder, partitions);
    results.push(result);
    for (const name of ["matches", "clusters", "merged"]) {
      expect(result.rows(name)).toEqual(sortedRows([here.path(`${name}.csv`)]));
    }
    expect(result.summary).toMatchObject(figures);
  }
  return { ...results.at(-1), stderr };
}
