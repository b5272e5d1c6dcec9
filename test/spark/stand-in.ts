/** Follows a job's steps as the driver does, with the worker's own stages, in this process and without Spark. */
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { gunzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import { EVERYONE } from "../../src/runtime/spark/frames.ts";
import { work } from "../../src/runtime/spark/stages/index.ts";

const frame = (channel, body = "") => ({ channel, from: EVERYONE, body: Buffer.from(body) });

/** The job in a call that --print-command printed. */
export const jobIn = (call: string) =>
  JSON.parse(String(gunzipSync(Buffer.from(call.trim().split(" ").at(-1), "base64url"))));

/** For each file of the tables, the frames that one task reads. */
function inputOf(job, folder) {
  return job.sources.flatMap(({ path }, source) => {
    const place = resolve(folder, path);
    const files = statSync(place).isDirectory() ? readdirSync(place).map((name) => join(path, name)) : [path];
    return files.map((file) => [
      frame("input", JSON.stringify({ source, file, start: 0, format: "text" })),
      ...readFileSync(resolve(folder, file), "utf8")
        .match(/[\s\S]{1,262144}/gu)
        .map((chunk) => frame("input", chunk)),
      frame("input"),
    ]);
  });
}

/** The job's tables and shipped files are in the folder. A refusal is thrown. */
export async function runJob(job, folder: string, partitions: number) {
  const files = Object.fromEntries(Object.entries(job.files).map(([role, name]) => [role, resolve(folder, name)]));
  const latest = { input: inputOf(job, folder) };
  const costs = [];
  let notices = [];
  for (const { stage, reads, sends, alone, repeats, given } of job.steps) {
    for (let again = !given || notices.some(({ channel }) => channel === given); again; ) {
      const [sent, heard, bytes] = [Array.from({ length: partitions }, () => []), [], []];

      for (
        let partition = 0;
        partition < (alone ? 1 : reads[0] === "input" ? latest.input.length : partitions);
        partition++
      ) {
        const messages = reads.flatMap((name) => latest[name][partition].filter(({ channel }) => channel === name));
        // Spark promises no order among senders.
        messages.sort((x, y) => y.from - x.from);
        bytes.push(messages.reduce((sum, { body }) => sum + body.length, 0));
        const assignment = frame("assignment", JSON.stringify({ job, stage, partition, partitions, files }));
        const queue = [assignment, ...notices, frame("messages"), ...messages].values();
        await work({
          read() {
            const { value } = queue.next();
            return value && { ...value, body: Buffer.from(value.body) };
          },
          write(to, written) {
            if (to !== EVERYONE && !sends.includes(written.channel))
              throw new Error(`${stage} sent ${written.channel}.`);
            (to === EVERYONE ? heard : sent[to]).push(written);
          },
        });
      }
      const refusal = heard.find(({ channel }) => channel === "refusal");
      if (refusal) throw new Error(String(refusal.body));
      for (const name of sends) latest[name] = sent;
      const lasts = ({ channel }) => channel === "warning" || !heard.some((notice) => notice.channel === channel);
      notices = [...notices.filter(lasts), ...heard];
      costs.push({ stage, bytes });
      again = repeats && heard.some(({ channel }) => channel === "unfinished");
    }
  }

  const text = (frames, name) =>
    String(Buffer.concat(frames.flatMap(({ channel, body }) => (channel === name ? body : []))));
  /** As sortedRows gives them. */
  const rows = (name) => {
    const tables = latest[name].map((frames) => parse(text(frames, name)).map((row) => JSON.stringify(row)));
    return [...new Set(tables.map((lines) => lines[0])), ...tables.flatMap((lines) => lines.slice(1)).sort()];
  };
  return { rows, costs, summary: JSON.parse(text(notices, "summary")), notice: (name) => text(notices, name) };
}
